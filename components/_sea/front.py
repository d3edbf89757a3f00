"""What the atlas smooths away: the polar front, the cold banks and the warm slope current."""

from functools import lru_cache

import attrs
import numpy as np

from mallotus.components._sea import atlas
from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array


@attrs.frozen
class Front:
    """Fitted by validation/climatology.py to IMR's stations (Fall et al. 2018)."""

    offset: float = 165.0  # km from the atlas's March ice edge back to the front, on a level floor
    steering: float = 2.23  # km that the front moves out for each metre that the floor rises
    width: float = 109.0  # km, half that of the front
    arctic: float = 0.604  # share of the way from the atlas to pure Arctic water, behind the front
    atlantic: float = 0.0972  # and to pure Atlantic water, before it
    slope: float = 0.284  # and to pure Atlantic water, at the shelf break
    slope_width: float = 50.3  # km


FITTED = Front()
BOTTOM_COOLING = 1.03  # degC, of the dense water under the Atlantic; fitted to the same stations

# Assumed.
_ARCTIC, _ATLANTIC = -1.0, 6.0  # degC, of the pure water masses
_CORE = 100.0  # m: the level at which the atlas is compared with them
_LATE_WINTER = 75.0  # day of the year
_SLOPE_CORE = 200.0  # m: the slope current fades as the atlas cools at this level,
_SLOPE_FADES = (0.0, 2.0)  # degC: from all of it at the second to none at the first


def sharpening(grid: Grid, front: Front = FITTED) -> Array:
    """What to add to the atlas to unmix its water masses, degC."""
    core = _guides(grid)[0]
    arctic, atlantic, slope = _water_masses(grid, front)
    cooling = front.arctic * arctic * (_ARCTIC - core)
    return cooling + (front.atlantic * atlantic + front.slope * slope) * (_ATLANTIC - core)


def under_atlantic(grid: Grid) -> Array:
    """Where dense water from the banks lies under the Atlantic water on the shelf, 0 to 1."""
    on_shelf = _guides(grid)[-1] > 0
    return np.asarray(_water_masses(grid, FITTED)[1] * on_shelf)


def _water_masses(grid: Grid, front: Front) -> tuple[Array, Array, Array]:
    """How far each cell is in Arctic water, Atlantic water and the slope current; 1 together."""
    _, deep, inside_ice, relief, inshore = _guides(grid)
    behind = inside_ice - front.offset - front.steering * relief
    arctic = (1 + np.tanh(behind / front.width)) / 2
    slope = np.exp(-((inshore / front.slope_width) ** 2)) * np.interp(deep, _SLOPE_FADES, (0, 1))
    return arctic * (1 - slope), (1 - arctic) * (1 - slope), slope


@lru_cache(maxsize=8)
def _guides(grid: Grid) -> tuple[Array, ...]:
    mean = atlas.load("hydrography").temperature.isel(term=0)
    core, deep = atlas.on_grid(mean.sel(level=[_CORE, _SLOPE_CORE]), grid)
    inside_ice = atlas.on_day(atlas.on_grid(atlas.load("ice").inside, grid), _LATE_WINTER)
    floor = atlas.load("topography")
    relief, inshore = (atlas.on_grid(field, grid) for field in (floor.relief, floor.inshore))
    return core, deep, inside_ice, relief, inshore
