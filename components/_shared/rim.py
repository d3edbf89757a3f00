"""A band of some width along the edge of the grid, whatever the size of its cells."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array


def rim_share(grid: Grid, width: float, *, southern_coast: bool = False) -> Array:
    """The share of each cell within `width` (m) of the edge, or north of the first row of sea."""
    south, north = _band(grid.dy, width), _band(grid.dy[::-1], width)[::-1]
    west, east = _band(grid.dx.T, width).T, _band(grid.dx.T[::-1], width)[::-1].T
    if southern_coast:
        south = np.maximum(south, _band(grid.dy, width, grid.wet.cumsum(axis=0) > 0))
    inside = np.maximum(1 - south - north, 0) * np.maximum(1 - west - east, 0)
    return np.asarray(1 - inside)


def _band(sizes: Array, width: float, counted: ArrayLike = True) -> Array:
    """The share of each cell within `width` of where the counted ones begin, on the first axis."""
    lengths = sizes * np.asarray(counted)
    before = lengths.cumsum(axis=0) - lengths
    return np.asarray(np.clip(width - before, 0, lengths) / sizes)
