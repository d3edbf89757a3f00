"""Sea ice in the idealised climatology: an edge that moves with the season and the warmth."""

from functools import lru_cache

import attrs
import numpy as np

from mallotus.components._sea import atlas, front
from mallotus.components._shared.conversions import DAYS_IN_YEAR
from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array


@attrs.frozen
class _Edge:
    """Fitted by validation/climatology.py to NSIDC's Sea Ice Index for 1979-2008."""

    offset: float = 113.0  # km from the atlas's edge back to half cover, in a normal winter
    summer: float = 139.0  # km more at the height of summer
    retreat: float = 137.0  # km per degC of the Kola anomaly


_FITTED = _Edge()
_MIDSUMMER = 213.0  # day of the year, 1 August; assumed
_MARGIN = 150.0  # km from open water to full cover; assumed
_STEERING = 50.0  # km of retreat per degC that the sharpened front adds; assumed


def ice(grid: Grid, day_of_year: float, anomaly: float = 0.0) -> Array:
    """The share of each cell under ice, 0 to 1. A warm Kola anomaly (degC) moves the edge back."""
    atlas.check_finite(day_of_year, anomaly)
    return _cover(grid, day_of_year, anomaly, _FITTED)


def _cover(grid: Grid, day_of_year: float, anomaly: float, edge: _Edge) -> Array:
    summer = (1 + np.cos(2 * np.pi * (day_of_year - _MIDSUMMER) / DAYS_IN_YEAR)) / 2
    back = edge.offset + edge.summer * summer + edge.retreat * anomaly
    inside = atlas.on_day(_inside(grid), day_of_year) - back
    across = np.clip(0.5 + inside / _MARGIN, 0, 1)
    return np.asarray(across * across * (3 - 2 * across))


@lru_cache(maxsize=8)
def _inside(grid: Grid) -> Array:
    """The distance into the ice, km, as a mean and harmonics."""
    cycle = atlas.on_grid(atlas.load("ice").inside, grid)
    cycle[0] -= _STEERING * front.sharpening(grid)
    return cycle
