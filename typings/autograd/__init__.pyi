from collections.abc import Callable

from numpy import float64
from numpy.typing import NDArray

_Floats = NDArray[float64]

def make_vjp(
    function: Callable[[_Floats], _Floats],
) -> Callable[[_Floats], tuple[Callable[[_Floats], _Floats], _Floats]]: ...
