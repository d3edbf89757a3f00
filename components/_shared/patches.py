"""Animals that are spread round a place."""

import numpy as np

from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array


def round_patch(grid: Grid, centre: tuple[float, float], radius: float) -> Array:
    """A relative density that is normal about a place (lon, lat), with a deviation in m.

    It is 1 in the nearest wet cell, so that a patch far inland does not round to nothing.
    """
    distance = grid.distance_from(*centre) / radius
    return np.asarray(np.exp((distance[grid.wet].min() ** 2 - distance**2) / 2 * grid.wet))
