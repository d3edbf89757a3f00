import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intp]

def scale(
    content: _Floats,
    classes: _Indices,
    change: _Floats,
    change_of: _Indices,
    area: _Floats,
    threads: int,
) -> _Floats: ...
def withdraw(
    content: _Floats,
    classes: _Indices,
    fraction: _Floats,
    fraction_of: _Indices,
    place_of: _Indices,
    places: int,
    area: _Floats,
    threads: int,
) -> tuple[_Floats, _Floats]: ...
def deposit(
    layer: _Floats,
    classes: _Indices,
    gain: _Floats,
    gain_of: _Indices,
    share: _Floats,
    area: _Floats,
    threads: int,
) -> float: ...
