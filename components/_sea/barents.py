"""The real Barents Sea as a grid, and the files that describe it."""

from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from mallotus.components._shared.home_sea import CRS
from mallotus.coupler import Grid, ParameterError, cell_size, projected_grid
from mallotus.coupler.arrays import Array, Indices

DATA = Path(__file__).parent / "data"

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
    """The depth (m; negative on land) by ETOPO5, bilinear within the built-in window."""
    lats, lons, depth = _relief()
    (row, north), (column, east) = _between(lats, lat), _between(lons, lon)
    return (
        depth[row, column] * (1 - north) * (1 - east)
        + depth[row, column + 1] * (1 - north) * east
        + depth[row + 1, column] * north * (1 - east)
        + depth[row + 1, column + 1] * north * east
    )


def _between(nodes: Array, places: Array) -> tuple[Indices, Array]:
    """The node below each place, and the share of the way to the next."""
    if not np.all((nodes[0] <= places) & (places <= nodes[-1])):
        raise ValueError(f"The depths reach from {nodes[0]:g} to {nodes[-1]:g} degrees only.")
    below = np.searchsorted(nodes[1:-1], places, side="right")
    return below, (places - nodes[below]) / (nodes[below + 1] - nodes[below])


@lru_cache(maxsize=4)
def _grid(size: float) -> Grid:
    return projected_grid(CRS, EXTENT, size / 1000, depth_at, name="Barents Sea")


@cache
def _relief() -> tuple[Array, ...]:
    import netCDF4  # slow to import, though far quicker than xarray

    with netCDF4.Dataset(DATA / "depth.nc") as file:
        return tuple(np.asarray(file[name][:], float) for name in ("lat", "lon", "depth"))
