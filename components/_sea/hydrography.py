"""Temperature in the idealised climatology, and its warm and cold years."""

import datetime as dt
from functools import lru_cache

import numpy as np

from mallotus.components._observations.temperatures import Temperatures
from mallotus.components._sea import atlas, front
from mallotus.components._sea.blending import Layer
from mallotus.components._sea.ice_cover import ice
from mallotus.coupler import DataError, Grid, ParameterError
from mallotus.coupler.arrays import Array

FREEZING = -1.8  # degC, at a salinity of 33
# The Kola section's monthly means for 1951-1980 (PINRO), degC: about the years behind the atlases.
KOLA_NORMAL = (3.80, 3.34, 3.04, 2.83, 2.98, 3.46, 4.09, 4.57, 4.85, 4.81, 4.62, 4.23)

# Profiles as depths (m) and shares, linear between them. All are assumed.
_ATLANTIC_LAYER = (400, 800), (1, 0)  # of the anomaly and the sharpening
_BOTTOM_WATER = (200, 300), (0, 1)  # of the cooling by dense water from the banks
_UNDER_ICE = (20, 75), (1, 0)  # of the way to freezing, under full cover


def temperature(grid: Grid, layer: Layer, day_of_year: float, anomaly: float = 0.0) -> Array:
    """The temperature in each cell, degC; never below freezing.

    Args:
        grid: A grid with depths, within the climatology's bounds.
        layer: The top and bottom of a layer to average, m; equal for one depth. Both are cut at
            the sea floor, so `(inf, inf)` is the bottom.
        day_of_year: 1.0 as 1 January begins.
        anomaly: That of the Kola section, degC. It is added everywhere down to 400 m and fades out
            by 800 m. It also moves the ice, which holds the water just beneath it at freezing.
    """
    cover = ice(grid, day_of_year, anomaly)
    cycle, response = _layer(grid, *layer)
    open_water, lost_to_ice = atlas.on_day(cycle, day_of_year) + anomaly * response
    return np.asarray(np.maximum(open_water - cover * lost_to_ice, FREEZING))


def kola_anomaly(series: Temperatures, date: dt.date) -> float:
    """The Kola section's departure from its 1951-1980 normal, degC, linear between mid-months."""
    month = 12 * date.year + date.month - 1
    start, end = (dt.datetime(count // 12, count % 12 + 1, 1) for count in (month, month + 1))
    past_middle = (dt.datetime(*date.timetuple()[:6]) - start) / (end - start) - 0.5
    other = end if past_middle > 0 else start - dt.timedelta(days=1)
    # The half of a month that has no neighbour keeps its own value.
    near = other if series.has(other.year, other.month) else date
    here, there = (series.at(d.year, d.month) - KOLA_NORMAL[d.month - 1] for d in (date, near))
    return float(here + abs(past_middle) * (there - here))


@lru_cache(maxsize=32)
def _layer(grid: Grid, top: float, bottom: float) -> tuple[Array, Array]:
    """A layer's seasons, (term, 2, y, x), and its response to the anomaly, (2, y, x).

    The pair is the temperature in open water, and what full ice cover takes from it.
    """
    table = atlas.load("hydrography").temperature
    levels = table.level.values
    weights = _weights(grid, levels, top, bottom)
    reach, dense, chill = (
        np.interp(levels, *profile)[:, None, None]
        for profile in (_ATLANTIC_LAYER, _BOTTOM_WATER, _UNDER_ICE)
    )
    profiles = atlas.on_grid(table, grid)
    cooling = dense * front.BOTTOM_COOLING * front.under_atlantic(grid)
    profiles[:, 0] += reach * (front.sharpening(grid) - cooling)
    pair = np.stack([weights, weights * chill])
    cycle = np.einsum("pzyx,ztyx->tpyx", pair, profiles, order="C")
    cycle[0, 1] -= FREEZING * pair[1].sum(axis=0)
    return cycle, (pair * reach).sum(axis=1)


def depths(grid: Grid) -> Array:
    """The grid's depths (m), without which there is no climatology."""
    if grid.depth is None:
        raise DataError(
            f"The grid {grid.name!r} has no depths, which the built-in climatology needs. "
            "Use barents_grid(), or give the grid a depth."
        )
    return grid.depth


def _weights(grid: Grid, levels: Array, top: float, bottom: float) -> Array:
    """Each level's share in a layer's mean, (level, y, x), for a profile linear between levels."""
    if not 0 <= top <= bottom:
        raise ParameterError(
            f"The layer runs from {top:g} to {bottom:g} m. Give its top and then its bottom, "
            "in metres below the surface, such as (50, 200)."
        )
    upper, lower = (np.minimum(depth, depths(grid)) for depth in (top, bottom))
    # The trapezoidal rule is exact when the levels within the layer are among its nodes.
    nodes = np.stack([upper, *(np.clip(level, upper, lower) for level in levels), lower])
    thickness, thin = np.diff(nodes, axis=0), lower == upper
    weights = []
    for unit in np.eye(len(levels)):
        share = np.interp(nodes, levels, unit)
        summed = (thickness * (share[1:] + share[:-1]) / 2).sum(axis=0)
        weights.append(np.where(thin, share[0], summed / np.where(thin, 1, lower - upper)))
    return np.stack(weights)
