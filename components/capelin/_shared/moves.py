"""The choices open to an animal on a grid: nine moves, and spawning."""

import numpy as np
from numpy.typing import NDArray

from mallotus.coupler import Grid
from mallotus.coupler.arrays import Mask, read_only

Neighbours = NDArray[np.int32]

# Steps along (y, x). Ties go to the first, so staying leads and the diagonals come last.
MOVES = read_only(
    np.array([(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, -1), (-1, 1)])
)
STAY = 0
SPAWN = len(MOVES)


def neighbours_of(wet: Mask) -> Neighbours:
    """The cell that each move reaches, (move, cell), with cells numbered as in `field[wet]`.

    It is -1 where the move would leave the grid, end on land or cut a corner of land.
    """
    rows, columns = np.nonzero(np.pad(wet, 1))
    number = np.full(np.add(wet.shape, 2), -1, np.int32)
    number[rows, columns] = np.arange(len(rows))
    to_row, to_column = rows + MOVES[:, :1], columns + MOVES[:, 1:]
    is_open = (number[to_row, columns] >= 0) & (number[rows, to_column] >= 0)
    return np.ascontiguousarray(np.where(is_open, number[to_row, to_column], -1), np.int32)


def mean_cell(grid: Grid) -> float:
    """The side of a mean wet cell, in metres."""
    return float(np.sqrt(grid.area[grid.wet].mean()))
