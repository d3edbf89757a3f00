"""The built-in climatology's files, read at the cells of a grid."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import scipy

from mallotus.components._sea.barents import DATA
from mallotus.components._shared.conversions import DAYS_IN_YEAR
from mallotus.coupler import DataError, Grid, ParameterError
from mallotus.coupler.arrays import Array

if TYPE_CHECKING:
    import xarray as xr

MID_MONTHS = 1 + (np.arange(12) + 0.5) * DAYS_IN_YEAR / 12  # day 1.0 is the start of 1 January
WEST, EAST, SOUTH, NORTH = -21, 88, 65, 84.5


@cache
def load(file: str) -> "xr.Dataset":
    """One of the files."""
    import xarray as xr  # slow to import

    return xr.load_dataset(DATA / f"{file}.nc")


def on_grid(field: "xr.DataArray", grid: Grid) -> Array:
    """A (..., lat, lon) field at the cells' centres: (..., y, x)."""
    lon, lat = (grid.lon + 180) % 360 - 180, grid.lat
    outside = (lon < WEST) | (lon > EAST) | (lat < SOUTH) | (lat > NORTH)
    if (outside & grid.wet).any():
        raise DataError(
            f"The built-in climatology covers {-WEST} W to {EAST} E and {SOUTH} to {NORTH} N, but "
            f"{(outside & grid.wet).sum():,} sea cells of the grid {grid.name!r} lie outside. "
            "Use a grid within those bounds, or ocean files that cover this one."
        )
    values = np.moveaxis(field.values, (-2, -1), (0, 1))
    nodes = field.lat.values, field.lon.values
    interpolate = scipy.interpolate.RegularGridInterpolator(nodes, values)
    places = lat.clip(SOUTH, NORTH), lon.clip(WEST, EAST)  # moves land cells only
    return np.ascontiguousarray(np.moveaxis(interpolate(places), (0, 1), (-2, -1)))


def seasons(day_of_year: float, terms: int) -> Array:
    """1, then the cosine and sine of each harmonic of the year."""
    phases = 2 * np.pi * day_of_year / DAYS_IN_YEAR * np.arange(1, terms // 2 + 1)
    return np.concatenate([[1], np.column_stack([np.cos(phases), np.sin(phases)]).ravel()])


def on_day(cycle: Array, day_of_year: float) -> Array:
    """The value of a mean and its harmonics, which lie along the first axis."""
    return np.asarray(np.einsum("t,t...->...", seasons(day_of_year, len(cycle)), cycle))


def check_finite(day_of_year: float, anomaly: float) -> None:
    """Refuse a day or an anomaly that would turn every cell into NaN."""
    if not np.isfinite(day_of_year + anomaly):
        raise ParameterError(
            f"The day of the year is {day_of_year} and the temperature anomaly {anomaly} degC. "
            "Give a finite number for each."
        )
