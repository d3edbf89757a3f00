import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def backward(
    later: _Floats,
    rule: _Floats | None,
    neighbours: NDArray[np.int32],
    gain: _Floats,
    chance: _Floats,
    survival: _Floats,
    effort: _Floats,
    cost: _Floats,
    speed: _Floats,
    top_speed: _Floats,
    spawning: _Floats,
    fecundity: _Floats,
    threads: int,
) -> tuple[_Floats, NDArray[np.uint8]]: ...
def forward(
    numbers: _Floats,
    choices: NDArray[np.uint8],
    rule: _Floats | None,
    size: _Floats,
    neighbours: NDArray[np.int32],
    gain: _Floats,
    chance: _Floats,
    survival: _Floats,
    effort: _Floats,
    cost: _Floats,
    speed: _Floats,
    top_speed: _Floats,
    spawning: _Floats,
    fecundity: _Floats,
    threads: int,
) -> tuple[_Floats, _Floats, _Floats, _Floats]: ...
