"""The real Barents Sea as a grid, and the files that describe it."""

from functools import cache, lru_cache
from pathlib import Path

import xarray as xr
from scipy.interpolate import RegularGridInterpolator

from mallotus.coupler import Grid, ParameterError
from mallotus.coupler._basics.projection import cell_size, projected_grid
from mallotus.coupler.arrays import Array

DATA = Path(__file__).parent / "data"

CRS = "+proj=stere +lat_0=90 +lat_ts=75 +lon_0=30 +ellps=WGS84 +units=m"
# From Lofoten to Franz Josef Land, and from Svalbard to Novaya Zemlya: x, then y, in metres.
EXTENT = (-800e3, 1040e3, -2480e3, -720e3)
FINEST, COARSEST = 10e3, 80e3  # m


def barents_grid(resolution: float | str = 20) -> Grid:
    """The Barents Sea on a polar stereographic grid, with cells of 10 to 80 km."""
    size = cell_size(resolution)
    if not FINEST <= size <= COARSEST:
        raise ParameterError(
            f"The resolution is {size / 1000:g} km. Give one from {FINEST / 1000:g} to "
            f"{COARSEST / 1000:g} km."
        )
    return _grid(size)


def depth_at(lon: Array, lat: Array) -> Array:
    """The depth (m; negative on land) by ETOPO5, within the built-in window."""
    return _relief()((lat, lon))


@lru_cache(maxsize=4)
def _grid(size: float) -> Grid:
    return projected_grid(CRS, EXTENT, size / 1000, depth_at, name="Barents Sea")


@cache
def _relief() -> "RegularGridInterpolator":
    relief = xr.load_dataset(DATA / "depth.nc")
    return RegularGridInterpolator(
        (relief.lat.values, relief.lon.values), relief.depth.values.astype(float)
    )
