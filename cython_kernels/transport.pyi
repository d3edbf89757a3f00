import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intp]

def drift(
    content: _Floats,
    classes: _Indices,
    current: _Floats,
    swimming: _Floats,
    swimming_of: _Indices,
    outside: _Floats | None,
    exchange: _Floats | None,
    face_length: _Floats,
    area: _Floats,
    duration: float,
    threads: int,
    second_order: bool = False,
) -> tuple[_Floats, _Floats]: ...
def relocate(
    content: _Floats,
    classes: _Indices,
    origins: _Indices,
    destinations: _Indices,
    area: _Floats,
    threads: int,
) -> None: ...
