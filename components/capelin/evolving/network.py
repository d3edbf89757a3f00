"""Reactive movement: a network from six senses to nine moves (Huse 1998, Eqs 1-3)."""

from functools import lru_cache

import attrs
import numpy as np

from mallotus.components.capelin._shared.moves import MOVES, Neighbours, neighbours_of
from mallotus.components.capelin.evolving import genome
from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array, Indices, read_only
from mallotus.cython_kernels.network import decide

THRESHOLD = 0.87  # V_t


@attrs.frozen
class Senses:
    """The typical sizes that the inputs are divided by, so that each can be heard.

    They are fitted: about the root mean squares in the first year of huse-1998.
    """

    growth: float = 0.0075  # d-1, as a share of the body
    temperature: float = 2.5  # degC
    risk: float = 0.005  # d-1

    def inputs(self, *sensed: Array) -> Array:
        """Inputs (6, fish) from growth, temperature and risk now, then the same a step before."""
        inputs = np.array(sensed, dtype=np.float64)
        inputs *= 1 / np.array(2 * [self.growth, self.temperature, self.risk])[:, None]
        return inputs


@lru_cache(maxsize=8)
def reach(grid: Grid) -> Neighbours:
    """The cell that each move reaches, (cell, move), numbered row by row; -1 if it is barred."""
    wet, neighbours = np.flatnonzero(grid.wet), neighbours_of(grid.wet).T
    cells = np.full((grid.wet.size, len(MOVES)), -1, np.int32)
    cells[wet] = np.where(neighbours < 0, -1, wet[neighbours])
    cells[:, 0] = np.arange(grid.wet.size)
    cells.flags.writeable = False
    return cells


@lru_cache(maxsize=8)
def distance(grid: Grid) -> Array:
    """The length of each move, (cell, move), in metres."""
    dx, dy = grid.dx.reshape(-1, 1), grid.dy.reshape(-1, 1)
    return read_only(np.asarray(np.hypot(dy * MOVES[:, 0], dx * MOVES[:, 1])))


def choose(
    grid: Grid,
    pool: Array,
    slots: Indices,
    cells: Indices,
    inputs: Array,
    threads: int,
    threshold: float = THRESHOLD,
) -> Indices:
    """Each fish's move: the open one with the highest output. If no node fires, it stays."""
    return decide(pool, genome.TRAITS, slots, inputs, cells, reach(grid), threshold, threads)
