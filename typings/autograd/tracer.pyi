from typing import TypeVar

_Value = TypeVar("_Value")

def getval(traced: _Value) -> _Value: ...
