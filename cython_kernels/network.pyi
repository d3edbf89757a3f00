import numpy as np
from numpy.typing import NDArray

def decide(
    pool: NDArray[np.float64],
    first: int,
    slots: NDArray[np.intp],
    inputs: NDArray[np.float64],
    cells: NDArray[np.intp],
    reach: NDArray[np.int32],
    threshold: float,
    threads: int,
) -> NDArray[np.intp]: ...
