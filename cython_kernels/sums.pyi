import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intp]

def all_finite(values: _Floats, threads: int) -> bool: ...
def integrate(maps: _Floats, area: _Floats, threads: int) -> _Floats: ...
def totals(
    content: _Floats, classes: _Indices, area: _Floats, threads: int
) -> tuple[_Floats, _Floats, _Floats, NDArray[np.bool_]]: ...
def gather(
    layer: _Floats,
    classes: _Indices,
    weight: _Floats,
    group_of: _Indices,
    groups: int,
    threads: int,
) -> _Floats: ...
