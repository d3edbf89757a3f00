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
