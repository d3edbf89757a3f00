import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def forage(
    cells: NDArray[np.intp],
    siblings: _Floats,
    mass: _Floats,
    speed: _Floats,
    found: _Floats,
    stomach: float,
    threads: int,
) -> tuple[_Floats, _Floats]: ...
def allocate(
    mass: _Floats,
    energy: _Floats,
    ration: _Floats,
    temperature: _Floats,
    speed: _Floats,
    to_gonads: _Floats,
    constants: dict[str, float],
    days: float,
    threads: int,
) -> tuple[_Floats, _Floats, _Floats, _Floats]: ...
