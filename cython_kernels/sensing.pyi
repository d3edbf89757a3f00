import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intp]
_Mask = NDArray[np.bool_]

def sense(
    fields: _Floats, wet: _Mask, along_y: _Floats, along_x: _Floats, threads: int
) -> _Floats: ...
def slopes(fields: _Floats, per_metre: _Floats, threads: int) -> _Floats: ...
def follow(x: _Floats, y: _Floats, speed: _Floats, threads: int) -> _Floats: ...
def join_neighbours(
    density: _Floats, wet: _Mask, threshold: float, threads: int
) -> tuple[_Indices, _Indices]: ...
