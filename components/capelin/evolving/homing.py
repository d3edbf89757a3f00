"""Predictive movement: the shortest way by sea to each fish's own spawning area (Huse 1998)."""

from functools import lru_cache

import numpy as np
import scipy

from mallotus.components.capelin.evolving import network
from mallotus.coupler import Grid
from mallotus.coupler.arrays import Indices, Mask

RADIUS = 4  # cells on each side of an area's middle (Table 2)


def arrived(shape: tuple[int, int], cells: Indices, area: Indices, radius: int = RADIUS) -> Mask:
    """Whether each cell is in the square round the cell `area`. Both are numbered row by row."""
    (row, column), (middle_row, middle_column) = divmod(cells, shape[1]), divmod(area, shape[1])
    return np.asarray((abs(row - middle_row) <= radius) & (abs(column - middle_column) <= radius))


def moves(grid: Grid, cells: Indices, area: Indices, radius: int = RADIUS) -> Indices:
    """Each fish's next move. It stays once it has arrived, and where there is no way by sea."""
    return _routes(grid, radius).moves(cells, area)


class _Routes:
    """The best move from every cell, worked out for an area when a fish first heads there."""

    def __init__(self, grid: Grid, radius: int) -> None:
        self.grid, self.radius = grid, radius
        size, reach = grid.wet.size, network.reach(grid)
        self.reach = reach[:, 1:].astype(np.intp)
        self.length = np.where(self.reach < 0, np.inf, network.distance(grid)[:, 1:])
        start, move = np.nonzero(self.reach >= 0)
        # Edges point backwards, as the search starts from the area.
        edges = self.reach[start, move], start
        self.graph = scipy.sparse.csr_array((self.length[start, move], edges), shape=(size, size))
        self.table = np.empty((0, size), np.uint8)
        self.row_of = np.full(size, -1)
        self.rows = 0

    def moves(self, cells: Indices, area: Indices) -> Indices:
        for new in np.unique(area[self.row_of[area] < 0]):
            if self.rows == len(self.table):
                more = min(self.rows + 16, len(self.row_of) - self.rows)
                self.table = np.pad(self.table, ((0, more), (0, 0)))
            self.table[self.rows], self.row_of[new] = self.towards(new), self.rows
            self.rows += 1
        return np.asarray(self.table[self.row_of[area], cells], np.intp)

    def towards(self, area: Indices) -> Indices:
        cells = np.arange(self.grid.wet.size)
        goals = arrived(self.grid.shape, cells, area, self.radius) & self.grid.wet.ravel()
        if not goals.any():
            return np.zeros_like(cells)
        left = scipy.sparse.csgraph.dijkstra(self.graph, indices=cells[goals], min_only=True)
        best = (self.length + left[self.reach]).argmin(axis=1)
        return np.where(goals | np.isinf(left), 0, best + 1)


_routes = lru_cache(maxsize=4)(_Routes)
