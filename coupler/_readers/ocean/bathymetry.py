"""A model grid for any sea, from a bathymetry or an ocean model's file."""

from collections.abc import Callable

import numpy as np
import pyproj

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._basics.grid import EARTH_RADIUS, Grid
from mallotus.coupler._basics.projection import cell_size, projected_grid
from mallotus.coupler._readers.ocean.dates import dates_of
from mallotus.coupler._readers.ocean.glance import Glance
from mallotus.coupler._readers.ocean.horizontal import Horizontal, horizontal_of, unplaced
from mallotus.coupler._readers.ocean.mesh import Mesh, on_sphere
from mallotus.coupler._readers.ocean.quantities import ICE, recognise
from mallotus.coupler._readers.ocean.source import PathLike, Source, local_path, opened
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler._readers.ocean.vertical import levels_of
from mallotus.coupler.arrays import Array, Mask, ratio

_BELOW = ("geoid", "sea_level", "mean_sea_level", "sea_surface", "reference_ellipsoid")
_DEPTHS = (
    [f"sea_floor_depth_below_{level}" for level in _BELOW] + ["sea_floor_depth"],
    ["h", "deptho", "depth", "bathymetry", "bathy", "bathy_metry", "model_depth", "depth_ocean"],
)
_HEIGHTS = (
    ["height_above_mean_sea_level", "height_above_reference_ellipsoid", "bedrock_altitude"],
    ["elevation", "z", "topo", "topography", "altitude", "height", "rose", "band1"],
)
_ROWS_AT_ONCE = 256
_DEEPEST = 12_000  # m
_WIDEST = 50  # degrees of arc from the centre; there the map's scale is off by half
_TRIALS = 160  # points along each side, in the search for a rectangle inside the file
_POLAR = 85  # degrees of latitude
_ASKEW = 1  # degrees


def grid_from_file(
    path: PathLike, resolution: float | str = 20, *, name: str | None = None
) -> Grid:
    """The largest rectangle of square cells inside the area that a file covers.

    Args:
        path: A NetCDF file or Zarr store with depth or elevation, or a model's fields by depth.
        resolution: The side of a cell, in km unless it says otherwise.
        name: What to call the grid; by default, as the file.
    """
    size, file = cell_size(resolution), local_path(path)
    with opened(file) as source:
        variable = _telling_depth(source)
        if (grid := horizontal_of(source, variable)) is None:
            raise unplaced(source, variable)
        mesh, sea = grid.mesh(source), grid.sea(source)
        grid.check_true(source, mesh.outline()[1])
        crs = _projection(mesh, variable)  # first, as it refuses a file of the whole globe
        read = _bottom if _is_map(variable) else _deepest_level
        depth = np.nan_to_num(read(source, variable.measured(), grid), copy=False)
    if sea is not None:
        depth *= sea
    if not 0 < depth.max() < _DEEPEST:
        raise variable.fault(
            f"gives a greatest depth of {depth.max():.5g} m. "
            "Correct its 'units', or set its 'positive' attribute to 'up' or 'down'."
        )
    extent = _extent(mesh, pyproj.Proj(crs), size, variable)
    return projected_grid(crs, extent, resolution, _sounder(mesh, depth), name=name or file.stem)


def _is_map(variable: Variable) -> bool:
    return sum(count > 1 for count in variable.sizes.values()) == 2


def _telling_depth(source: Source) -> Variable:
    """A depth, an elevation, or else a field whose levels end at the bottom."""
    maps = filter(_is_map, (*source.find(*_DEPTHS), *source.find(*_HEIGHTS)))
    fields = (v for key, (v, _) in recognise(source, {}).items() if key != ICE and not _is_map(v))
    if found := next(maps, None) or next(fields, None):
        return found
    raise DataError(
        f"{source.path} has no variable of depth or elevation, such as 'h', 'deptho' or "
        f"'elevation'; its variables are {', '.join(source.variables)}. "
        "Give the right one the standard name 'sea_floor_depth_below_geoid'."
    )


def _bottom(source: Source, variable: Variable, grid: Horizontal) -> Array:
    """The depth in metres, positive in the sea."""
    to_metres, values = variable.conversion("m", "m"), np.empty(grid.shape)
    for row in range(0, len(values), _ROWS_AT_ONCE):
        rows = slice(row, row + _ROWS_AT_ONCE)
        values[rows] = to_metres(variable.read(grid.dims, {grid.dims[0]: rows}))
    if positive := variable.text("positive").lower():
        down = positive == "down"
    else:  # some call an elevation "bathymetry" or "depth"
        down = variable.name in [v.name for v in source.find(*_DEPTHS)] and bool(
            np.nansum(values) > 0
        )
    return values if down else np.negative(values, out=values)


def _deepest_level(source: Source, variable: Variable, grid: Horizontal) -> Array:
    others = [dim for dim in variable.dims if dim not in grid.dims]
    time_dim = dates_of(source, variable, others).dim
    levels = levels_of(source, variable, [dim for dim in others if dim != time_dim])
    if levels.form or len(levels.values) < 2:
        raise variable.fault("does not show the depth of the sea. Give a file with a bathymetry.")
    depth = np.zeros(grid.shape)
    zeros_are_rock = grid.is_nemo or Glance.at(source, variable, grid, levels, {}).zeros_are_rock
    for index, floor in enumerate(levels.floors()):
        values = variable.read(grid.dims, levels.level(index))
        depth[np.isfinite(values) & ((values != 0) | (not zeros_are_rock))] = floor
    return depth


def _projection(mesh: Mesh, variable: Variable) -> str:
    """A conformal map centred on the data, with its axes along the file's own."""
    points = on_sphere(*mesh.outline())
    x, y, z = middle = points.mean(axis=0)
    if (points @ middle).min() <= np.cos(np.radians(_WIDEST)) * np.linalg.norm(middle):
        raise variable.fault("covers too much of the globe for one map. Cut it to your sea first.")
    lon, lat = np.degrees([[np.arctan2(y, x)], [np.arctan2(z, np.hypot(x, y))]])
    row, column = mesh.locate(lon, lat, 0)
    turn = 0.0
    if np.isfinite(row + column).all():
        turn = (np.degrees(mesh.x_axis(mesh.corners(row, column), lon, lat)[0]) + 45) % 90 - 45
    east, north, earth = lon[0], lat[0], f"+R={EARTH_RADIUS:.0f} +units=m"
    if abs(north) > _POLAR:
        pole = np.sign(north)
        return f"+proj=stere +lat_0={90 * pole:.0f} +lon_0={east + pole * turn:.3f} {earth}"
    if abs(turn) < _ASKEW:
        return f"+proj=stere +lat_0={north:.3f} +lon_0={east:.3f} {earth}"
    return f"+proj=omerc +lat_0={north:.3f} +lonc={east:.3f} +alpha={-turn:.3f} +gamma=0 {earth}"


def _extent(
    mesh: Mesh, projection: pyproj.Proj, size: float, variable: Variable
) -> tuple[float, float, float, float]:
    """Whole cells inside the file: beyond it would be land, and would close the sea."""
    x, y = (np.linspace(v.min(), v.max(), _TRIALS) for v in projection(*mesh.outline()))
    east, north = np.meshgrid(x, y)
    lon, lat = projection(east.ravel(), north.ravel(), inverse=True)
    row, column = mesh.locate(lon, lat, 0.25)
    rows, columns = _largest_rectangle(np.isfinite(row + column).reshape(east.shape))
    ends = []
    for low, high in (x[columns], y[rows]):
        if (cells := (high - low) // size) < 2:
            raise variable.fault(
                f"covers an area only {(high - low) / 1000:.3g} km across, too little for cells "
                f"of {size / 1000:g} km. Use a finer resolution."
            )
        ends += [float(low + high + side * cells * size) / 2 for side in (-1, 1)]
    return ends[0], ends[1], ends[2], ends[3]


def _largest_rectangle(inside: Mask) -> tuple[list[int], list[int]]:
    """The first and last row, and column, of the largest block that is all true."""
    best, found = 0, ([0, 0], [0, 0])
    columns = np.arange(inside.shape[1])
    for top in range(len(inside)):
        whole = np.logical_and.accumulate(inside[top:])
        widths = columns - np.maximum.accumulate(np.where(whole, -1, columns), axis=1)
        areas = widths * np.arange(1, len(whole) + 1)[:, None]
        down, right = divmod(int(areas.argmax()), len(columns))
        if areas[down, right] > best:
            best = areas[down, right]
            found = [top, top + down], [right + 1 - int(widths[down, right]), right]
    return found


def _sounder(mesh: Mesh, depth: Array) -> Callable[[Array, Array], Array]:
    def depth_at(lon: Array, lat: Array) -> Array:
        """From the wet points round a place, if they outweigh the dry."""
        row, column = mesh.locate(lon.ravel(), lat.ravel(), 1)
        inside = np.isfinite(row + column)
        rows, columns, weights = mesh.corners(row[inside], column[inside])
        weights = weights * (depth[rows, columns] > 0)
        wet, found = weights.sum(axis=0), np.zeros(lon.size)
        found[inside] = ratio((weights * depth[rows, columns]).sum(axis=0), wet) * (wet >= 0.5)
        return found.reshape(lon.shape)

    return depth_at
