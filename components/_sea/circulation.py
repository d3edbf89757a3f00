"""The built-in currents, on any grid within the Barents Sea.

They are worked out on the finest grid, and every other grid samples that streamfunction. So the
transport between two places is much the same at every resolution. The solution is kept in a file,
since each process would spend a second and much memory on it.
"""

from functools import cache, lru_cache
from typing import Literal, NamedTuple

import numpy as np
import scipy

from mallotus.components._sea import steering, streamfunction
from mallotus.components._sea.barents import COARSEST, DATA, EXTENT, FINEST, barents_grid
from mallotus.components._shared.home_sea import CRS
from mallotus.coupler import DataError, Grid
from mallotus.coupler.arrays import Array, Indices, Mask, read_only


@lru_cache(maxsize=8)
def currents(grid: Grid) -> tuple[Array, Array]:
    """The steady currents of the top 200 m and of the surface, on faces in m s-1.

    They have no divergence and cross no coast. The arrays are read-only.
    """
    corners = _corners(grid)
    upper, surface = (read_only(_sampled(grid, corners, stream)) for stream in _finest().streams)
    return upper, surface


class Solution(NamedTuple):
    """On the finest grid: two streamfunctions and the open water at its corners, and its sea."""

    streams: Array
    afloat: Mask
    wet: Mask


def solved() -> Solution:
    """What `make climatology` stores."""
    fine = barents_grid(FINEST / 1000)
    corners = fine.face_shape[1:]
    afloat = ~streamfunction.ashore(streamfunction.shores(fine)).reshape(corners)
    return Solution(np.reshape(steering.streams(fine), (2, *corners)), afloat, fine.wet)


@cache
def _finest() -> Solution:
    import netCDF4  # slow to import, though far quicker than xarray

    with netCDF4.Dataset(DATA / "currents.nc") as file:
        streams, afloat, wet = (np.asarray(file[name][:]) for name in Solution._fields)
    return Solution(streams, afloat > 0, wet > 0)


@cache
def _nearest_land() -> tuple[Array, Indices]:
    """From each corner of the finest grid: how far land is, in cells, and its row and column."""
    distance, nearest = scipy.ndimage.distance_transform_edt(_finest().afloat, return_indices=True)
    return distance, nearest.astype(np.intp)


def _corners(grid: Grid) -> Array:
    """Where a grid's corners lie, as rows and columns of the finest grid's: (2, y + 1, x + 1)."""
    import pyproj  # slow to import

    if min(grid.shape) < 2:
        raise DataError(
            f"The grid {grid.name!r} is one cell wide. The built-in currents need two each way."
        )
    x, y = pyproj.Proj(CRS)(grid.lon, grid.lat)
    west, east, south, north = EXTENT
    centres = np.stack([y - south, x - west]) / FINEST
    covered = (west <= x) & (x <= east) & (south <= y) & (y <= north)
    inland = scipy.ndimage.distance_transform_edt(~_finest().wet) * FINEST
    covered[covered] = _at(inland, centres[:, covered] - 0.5) <= COARSEST
    if (missed := grid.wet & ~covered).any():
        raise DataError(
            f"The built-in currents cover the Barents Sea only, and {missed.sum():,} of the "
            f"{grid.wet.sum():,} wet cells of the grid {grid.name!r} lie outside it, such as at "
            f"latitude {grid.lat[missed][0]:.1f}, longitude {grid.lon[missed][0]:.1f}. Use "
            "barents_grid() or a part of it, or give currents from an ocean model's files."
        )
    ring = np.pad(centres, ((0, 0), (1, 1), (1, 1)), mode="reflect", reflect_type="odd")
    return streamfunction.to_corners(ring)


def _at(field: Array, places: Array, order: Literal[0, 1] = 1) -> Array:
    return np.asarray(scipy.ndimage.map_coordinates(field, places, order=order, mode="nearest"))


def _sampled(grid: Grid, corners: Array, fine: Array) -> Array:
    """The current of the finest grid's streamfunction, made to follow another grid's coasts."""
    up, across = corners[:, 1, 0] - corners[:, 0, 0], corners[:, 0, 1] - corners[:, 0, 0]
    handedness = np.sign(across[1] * up[0] - across[0] * up[1])
    shore = streamfunction.shores(grid)
    ashore, places = streamfunction.ashore(shore), corners.reshape(2, -1)

    # A coarse coast takes the value of the true one, so that the coastal current is kept whole.
    stream = _at(fine, places)
    distance, nearest = _nearest_land()
    coast = ashore & (_at(distance, places) <= np.hypot(*across))
    stream[coast] = _at(fine[*nearest], places[:, coast], order=0)

    # Where this grid closes a strait, its flow is spread smoothly over the other ways round.
    if ashore.any():
        masses, mass = np.unique(shore[ashore], return_inverse=True)
        level = np.asarray(scipy.ndimage.median(stream, shore, masses))[mass]
        change = np.full(shore.size, np.nan)
        change[ashore] = level - stream[ashore]
        along = streamfunction.rise(grid)
        stream += streamfunction.solve(along.T @ along, 0 * stream, np.arange(shore.size), change)
        stream[ashore] = level
    return streamfunction.velocity(grid, handedness * stream)
