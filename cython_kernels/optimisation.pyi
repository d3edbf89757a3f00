import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def backward(
    later: _Floats,
    rule: _Floats | None,
    neighbours: NDArray[np.int32],
    given: object,
    threads: int,
) -> tuple[_Floats, NDArray[np.uint8]]: ...
def forward(
    numbers: _Floats,
    choices: NDArray[np.uint8],
    size: _Floats,
    neighbours: NDArray[np.int32],
    given: object,
    threads: int,
) -> tuple[_Floats, _Floats, _Floats, _Floats]: ...
