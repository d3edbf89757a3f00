"""How schools sense, swim and keep together (Reed & Balchen 1982, 3.4 d and 5)."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array, Indices, Mask, filled
from mallotus.cython_kernels import sensing

_DEVIATIONS = 4  # where the bell is cut off


def sensed(fields: Array, grid: Grid, deviation: float) -> Array:
    """Fields averaged over the wet cells under a bell of some deviation (m), and scaled to 0-1."""
    return sensing.sense(fields, grid.wet, *_bells(grid, deviation), 1)


def along_pull(x: Array, y: Array, speed: ArrayLike, threads: int) -> Array:
    """The velocity, (x or y, ...), that nears a speed as a pull grows: 71% of it at 1."""
    shape = np.broadcast(x, y, speed).shape
    x, y, speed = (filled(part, shape).ravel() for part in (x, y, speed))
    return sensing.follow(x, y, speed, threads).reshape(2, *shape)


def stragglers(density: Array, threshold: float, wet: Mask) -> tuple[Indices, Indices]:
    """The cells below a density, sparsest first, and the denser neighbour that each joins."""
    return sensing.join_neighbours(
        filled(density, wet.shape), np.ascontiguousarray(wet), threshold, 1
    )


@lru_cache(maxsize=8)
def _bells(grid: Grid, deviation: float) -> tuple[Array, Array]:
    def bell(cells: float, most: int) -> Array:
        reach = min(int(_DEVIATIONS * cells + 0.5), most)
        return np.exp(-((np.arange(reach + 1) / cells) ** 2) / 2)

    rows, columns = grid.shape
    return bell(deviation / grid.dy.mean(), rows), bell(deviation / grid.dx.mean(), columns)
