from collections.abc import Callable
from typing import TypeVar

_Function = TypeVar("_Function")

def primitive(function: _Function) -> _Function: ...
def defvjp(function: object, *makers: Callable[..., object]) -> None: ...
