"""Grids on a map projection, with true cell sizes, true north and a bottom."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ParameterError, UnitError
from mallotus.coupler._basics.grid import Grid, Recipe, check_size, largest_body, with_recipe
from mallotus.coupler.arrays import Array, ratio

_SOUNDINGS = 5  # along each side of a cell


def cell_size(resolution: float | str) -> float:
    """A resolution, in km unless it says otherwise, in metres."""
    try:
        size = 1000 * float(units.magnitude(resolution, "km"))
    except (UnitError, TypeError) as error:
        raise ParameterError(f"The resolution {resolution!r} is not a length: {error}") from None
    if not 0 < size < np.inf:
        raise ParameterError(f"The resolution is {resolution!r}. Give a positive number of km.")
    return size


def projected_grid(
    crs: str,
    extent: tuple[float, float, float, float],
    resolution: float | str,
    depth_at: Callable[[Array, Array], Array],
    *,
    name: str,
) -> Grid:
    """A grid of cells that are square on the map.

    A cell is sea if most of it is. Only the largest body of water is kept, so no pond is cut off.

    Args:
        crs: A conformal projection in metres, in any form that pyproj reads.
        extent: The least and greatest x, then y; it is widened to a whole number of cells.
        resolution: The side of a cell on the map, in km unless it says otherwise.
        depth_at: Gives the depth (m; 0 or less on land) at longitudes and latitudes.
        name: What to call the grid.
    """
    import pyproj  # slow to import

    size, projection = cell_size(resolution), pyproj.Proj(crs)
    spans = extent[2:], extent[:2]
    rows, columns = (int(np.ceil((high - low) / size - 1e-9)) for low, high in spans)
    check_size((rows, columns))
    y, x = (
        (low + high) / 2 + (np.arange(count) - (count - 1) / 2) * size
        for (low, high), count in zip(spans, (rows, columns), strict=True)
    )
    east, north = np.meshgrid(x, y)
    lon, lat = projection(east, north, inverse=True)

    in_sea, summed = np.zeros((2, rows, columns))
    for across, up in (np.array(list(np.ndindex(_SOUNDINGS, _SOUNDINGS))) + 0.5) / _SOUNDINGS - 0.5:
        depth = depth_at(*projection(east + across * size, north + up * size, inverse=True))
        in_sea += depth > 0
        summed += np.where(depth > 0, depth, 0)
    wet = largest_body(in_sea > _SOUNDINGS**2 / 2)

    factors = projection.get_factors(lon, lat)
    side = size / np.sqrt(factors.areal_scale)
    grid = Grid(
        name=name, x=x, y=y, lon=lon, lat=lat, wet=wet, dx=side, dy=side,
        angle=np.degrees(np.arctan2(factors.dx_dphi, factors.dy_dphi)),
        depth=ratio(summed, in_sea) * wet, crs=crs,
    )  # fmt: skip
    make = partial(projected_grid, crs, depth_at=depth_at)
    return with_recipe(grid, Recipe(extent, size, make, portable=_is_built_in(depth_at)))


def _is_built_in(function: object) -> bool:
    """Whether it is at the top of one of our modules, and so holds no file's depths."""
    module, name = (str(getattr(function, key, "")) for key in ("__module__", "__qualname__"))
    return module.startswith("mallotus.") and name.isidentifier()
