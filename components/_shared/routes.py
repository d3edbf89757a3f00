"""The shortest way by sea to a place."""

from functools import lru_cache

import numpy as np
import scipy

from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array, ratio, read_only


def distance_by_sea(grid: Grid, lon: float, lat: float) -> Array:
    """Metres from each cell to a place, by the wet cells round it; infinite if there is no way."""
    direct = np.where(grid.wet, grid.distance_from(lon, lat), np.inf)
    near = direct <= direct.min() + np.hypot(grid.dx, grid.dy).flat[direct.argmin()]
    return distance_from_cells(grid, np.where(near, direct, np.inf))


def distance_from_cells(grid: Grid, known: Array) -> Array:
    """The same to anything, given the metres to it from some cells, and infinity for the rest."""
    cell = np.arange(grid.wet.size).reshape(grid.shape)
    low, high, every = slice(-1), slice(1, None), slice(None)
    # A diagonal step needs all four cells wet, so that it cuts no corner of land.
    block = grid.wet[low, low] & grid.wet[low, high] & grid.wet[high, low] & grid.wet[high, high]
    diagonal = np.hypot(grid.dx, grid.dy)
    steps = []
    for here, there, size, is_open in (
        ((every, low), (every, high), grid.dx, grid.wet[:, low] & grid.wet[:, high]),
        ((low, every), (high, every), grid.dy, grid.wet[low] & grid.wet[high]),
        ((low, low), (high, high), diagonal, block),
        ((low, high), (high, low), diagonal, block),
    ):
        length = (size[here] + size[there]) / 2
        steps.append((length[is_open], cell[here][is_open], cell[there][is_open]))
    goals = cell[np.isfinite(known)]  # all lead to one more node, by a way that is never 0 long
    steps.append((known.flat[goals] + 1, goals, np.full(len(goals), cell.size)))
    lengths, starts, ends = map(np.concatenate, zip(*steps, strict=True))
    graph = scipy.sparse.coo_array((lengths, (starts, ends)), shape=(cell.size + 1, cell.size + 1))
    way = scipy.sparse.csgraph.dijkstra(graph, directed=False, indices=[cell.size])
    return np.asarray(way[0, :-1] - 1).reshape(grid.shape)


@lru_cache(maxsize=8)
def way_to(grid: Grid, place: tuple[float, float], near: float) -> Array:
    """Unit vectors (2, y, x) along the shortest way to a place (lon, lat), never towards land.

    They are zero within `near` metres of it by sea, and where there is no way.
    """
    distance = distance_by_sea(grid, *place)
    travelling = np.isfinite(distance) & (distance > near)
    here, around = np.where(travelling, distance, 0), np.pad(distance, 1, constant_values=np.inf)
    parts = []
    for behind, ahead, size in (
        (around[1:-1, :-2], around[1:-1, 2:], grid.dx),
        (around[:-2, 1:-1], around[2:, 1:-1], grid.dy),
    ):
        gain = np.maximum(here - np.minimum(behind, ahead), 0)
        parts.append(np.where(ahead < behind, gain, -gain) / size)
    return read_only(ratio(parts, np.hypot(*parts)))
