"""The horizontal grid: an Arakawa C-grid whose cells need be neither equal nor aligned north.

Values at cell centres are shaped (y, x). A vector on faces is one array shaped (2, y + 1, x + 1):
`[0, j, i]` crosses the face on the low-x side of cell (j, i) and `[1, j, i]` that on its low-y
side. The last row of `[0]` and the last column of `[1]` are padding.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units
from mallotus.coupler._basics.division import halves, interpolated, repeated
from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler.arrays import Array, Mask, filled, ratio, read_only
from mallotus.cython_kernels import sensing, sums

EARTH_RADIUS = 6_371_000.0  # m
MAX_CELLS = 1_000_000  # the Barents Sea at 10 km has some tens of thousands
_MAPS = ("lon", "lat", "wet", "dx", "dy", "angle", "depth")
_RECIPE = "_recipe"  # kept beside a grid's fields, so that no altered copy inherits it


def check_size(shape: tuple[int, int]) -> None:
    """Refuse a grid of (y, x) cells that is empty or too large. Call it before allocating."""
    rows, columns = (int(count) for count in shape)
    if min(rows, columns) < 1:
        raise ParameterError(f"A grid needs at least one cell each way, not {rows} x {columns}.")
    if rows * columns > MAX_CELLS:
        raise ParameterError(
            f"A grid of {rows:,} x {columns:,} cells is over the limit of {MAX_CELLS:,} cells. "
            "Use larger cells or a smaller area."
        )


def largest_body(sea: Mask) -> Mask:
    """The largest body of water whose cells are joined by faces, as transport is."""
    import networkx as nx  # a model needs it anyway, while scipy.ndimage would double a start-up

    cell, waters = (
        np.arange(sea.size).reshape(sea.shape),
        nx.empty_graph(np.flatnonzero(sea).tolist()),
    )
    for step, joined in ((1, sea[:, :-1] & sea[:, 1:]), (sea.shape[1], sea[:-1] & sea[1:])):
        waters.add_edges_from((n, n + step) for n in cell[np.nonzero(joined)].tolist())
    return np.isin(cell, list(max(nx.connected_components(waters), key=len, default=())))


def _floats(values: ArrayLike) -> Array:
    return read_only(np.array(values, dtype=np.float64, order="C"))


def _flags(values: ArrayLike) -> Mask:
    return read_only(np.array(values, dtype=np.bool_, order="C"))


@attrs.frozen(eq=False, repr=False, kw_only=True, slots=False)
class Grid:
    """Cells, their sizes and their places. Lengths are in metres and angles in degrees."""

    name: str
    x: Array = attrs.field(converter=_floats)
    y: Array = attrs.field(converter=_floats)
    lon: Array = attrs.field(converter=_floats)
    lat: Array = attrs.field(converter=_floats)
    wet: Mask = attrs.field(converter=_flags)
    dx: Array = attrs.field(converter=_floats)  # each cell's true size along x
    dy: Array = attrs.field(converter=_floats)
    angle: Array = attrs.field(converter=_floats)  # of the x axis, anticlockwise from east
    closed: bool = False  # whether the edge of the grid is a wall
    depth: Array | None = attrs.field(default=None, converter=attrs.converters.optional(_floats))
    crs: str | None = None  # the projection of x and y, if they are on one

    def __attrs_post_init__(self) -> None:
        check_size(self.shape)
        for name in _MAPS:
            if (values := getattr(self, name)) is None:
                continue
            if values.shape != self.shape or not np.isfinite(values).all():
                raise ParameterError(
                    f"The grid's {name} must be finite and shaped (y, x) = {self.shape}; "
                    f"it is shaped {values.shape}."
                )
        if not self.wet.any() or min(self.dx.min(), self.dy.min()) <= 0:
            raise ParameterError("A grid needs at least one wet cell, and cells of positive size.")

    @classmethod
    def box(
        cls,
        shape: tuple[int, int],
        cell: float | str = "42 km",
        *,
        wet: ArrayLike = True,
        corner: tuple[float, float] = (20.0, 70.0),
        closed: bool = False,
        name: str = "box",
    ) -> "Grid":
        """Equal square cells, with y north and the south-west corner at `corner` (lon, lat)."""
        check_size(shape)
        size = float(units.magnitude(cell, "m"))
        y, x = ((np.arange(count) + 0.5) * size for count in shape)
        lat = filled(corner[1] + np.degrees(y / EARTH_RADIUS)[:, None], shape)
        lon = corner[0] + np.degrees(x / (EARTH_RADIUS * np.cos(np.radians(lat))))
        sizes = np.full(shape, size)
        return cls(
            name=name, x=x, y=y, lon=lon, lat=lat, wet=np.broadcast_to(wet, shape),
            dx=sizes, dy=sizes, angle=np.zeros(shape), closed=closed,
        )  # fmt: skip

    def window(self, rows: slice, columns: slice, *, name: str) -> "Grid":
        """A part of the grid, without the waters that its edges cut off."""
        maps = {key: getattr(self, key) for key in _MAPS}
        part: dict[str, Any] = {key: a[rows, columns] for key, a in maps.items() if a is not None}
        part["wet"] = largest_body(part["wet"])
        window = attrs.evolve(self, name=name, x=self.x[columns], y=self.y[rows], **part)
        is_whole = {rows.step, columns.step} <= {None, 1}
        return with_recipe(window, recipe_of(self) if is_whole else None)

    def halved(self) -> "Grid":
        """The same area in cells of half the size, so twice as many each way.

        A grid from `projected_grid`, or a window on one, is made anew from its depths, and gets a
        finer coast. Any other keeps its coast; its places, angles and depths are interpolated.
        """
        check_size((2 * self.shape[0], 2 * self.shape[1]))
        if recipe := recipe_of(self):
            x, y = (halves(centres, recipe.size) for centres in (self.x, self.y))
            return recipe.grid(x, y, recipe.size / 2, self.name)
        return _subdivided(self)

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The shape of a value at cell centres."""
        return len(self.y), len(self.x)

    @cached_property
    def face_shape(self) -> tuple[int, int, int]:
        """The shape of a vector on faces."""
        return 2, len(self.y) + 1, len(self.x) + 1

    @cached_property
    def area(self) -> Array:
        """Each cell's area, m2."""
        return read_only(self.dx * self.dy)

    @cached_property
    def face_length(self) -> Array:
        """The open length of each face, m: 0 next to land and in a wall."""
        is_open = self.to_faces(self.wet, self.wet) == 1
        if self.closed:
            is_open[0, :, [0, -1]] = is_open[1, [0, -1], :] = False
        return _floats(self.to_faces(self.dy, self.dx) * is_open)

    @cached_property
    def exchange(self) -> Array:
        """On faces, the inverse distance (m-1) between the centres; 0 on the edge of the grid."""
        inverse = ratio(1, self.to_faces(self.dx, self.dy))
        inverse[0, :, [0, -1]] = inverse[1, [0, -1], :] = 0
        return read_only(inverse)

    @cached_property
    def north(self) -> Array:
        """The unit vector towards true north along the grid's axes, (2, y, x)."""
        angle = np.radians(self.angle)
        return read_only(np.stack([np.sin(angle), np.cos(angle)]))

    @cached_property
    def coastal(self) -> Mask:
        """The wet cells that share a face with land."""
        land = np.pad(~self.wet, 1)
        beside = land[:-2, 1:-1] | land[2:, 1:-1] | land[1:-1, :-2] | land[1:-1, 2:]
        return read_only(self.wet & beside)

    def to_faces(self, along_x: ArrayLike, along_y: ArrayLike) -> Array:
        """A vector given at cell centres, averaged onto faces."""
        u = np.pad(filled(along_x, self.shape), ((0, 0), (1, 1)), mode="edge")
        v = np.pad(filled(along_y, self.shape), ((1, 1), (0, 0)), mode="edge")
        faces = np.zeros(self.face_shape)
        faces[0, :-1] = (u[:, :-1] + u[:, 1:]) / 2
        faces[1, :, :-1] = (v[:-1] + v[1:]) / 2
        return faces

    def to_centres(self, faces: Array) -> Array:
        """A vector given on faces, averaged onto cell centres: (2, y, x)."""
        u, v = faces[0, :-1], faces[1, :, :-1]
        return np.array([u[:, :-1] + u[:, 1:], v[:-1] + v[1:]]) / 2

    def gradient(self, fields: Array) -> Array:
        """The slope per metre of (..., y, x) fields, from wet cells only: (2, ..., y, x)."""
        shape = fields.shape[:-2] + self.shape
        flat = filled(fields, shape).reshape(-1, self.wet.size)
        return sensing.slopes(flat, self._per_metre, 1).reshape(2, *shape)

    @cached_property
    def _per_metre(self) -> Array:
        """Half the inverse distance to the next centre along x and y, and 0 if either is land."""
        wet, half = self.wet, np.zeros((2, *self.shape))
        half[0, :, :-1] = (wet[:, 1:] & wet[:, :-1]) / (self.dx[:, 1:] + self.dx[:, :-1])
        half[1, :-1] = (wet[1:] & wet[:-1]) / (self.dy[1:] + self.dy[:-1])
        return half

    def total(self, density: ArrayLike) -> float:
        """The integral over the sea of an amount per m2."""
        maps = filled(density, np.shape(density)[:-2] + self.shape).reshape(-1, self.wet.size)
        return sum(sums.integrate(maps, self._sea, 1).tolist(), 0.0)

    @cached_property
    def _sea(self) -> Array:
        return (self.area * self.wet).ravel()

    def from_compass(self, east: ArrayLike, north: ArrayLike) -> Array:
        """A vector given towards true east and north, along the grid's axes: (2, y, x)."""
        sine, cosine = self.north
        return np.stack([east * cosine + north * sine, north * cosine - east * sine])

    def to_compass(self, along_x: ArrayLike, along_y: ArrayLike) -> Array:
        """The reverse: eastward and northward parts, (2, y, x)."""
        sine, cosine = self.north
        return np.stack([along_x * cosine - along_y * sine, along_y * cosine + along_x * sine])

    def sample(self, field: Array, lon: ArrayLike, lat: ArrayLike) -> Array:
        """A (y, x) field at places, from the wet cells round each; NaN on land or off the grid."""
        import pyproj  # slow to import, as is scipy, and seldom needed
        from scipy.ndimage import map_coordinates

        if self.crs is None:
            raise ParameterError(f"The grid {self.name!r} has no projection to find places by.")
        x, y = pyproj.Proj(self.crs)(np.atleast_1d(lon), np.atleast_1d(lat))
        place = [
            (y - self.y[0]) / (self.y[1] - self.y[0]),
            (x - self.x[0]) / (self.x[1] - self.x[0]),
        ]
        summed, weight = (
            map_coordinates(np.where(self.wet, values, 0.0), place, order=1, mode="grid-constant")
            for values in (field, 1)
        )
        return np.where(weight > 0, ratio(summed, weight), np.nan)

    def distance_from(self, lon: float, lat: float) -> Array:
        """The great-circle distance from a place to each cell's centre, m."""
        here, there = np.radians(self.lat), np.radians(lat)
        haversine = (
            np.sin((here - there) / 2) ** 2
            + np.cos(here) * np.cos(there) * np.sin(np.radians(self.lon - lon) / 2) ** 2
        )
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine)))

    def __repr__(self) -> str:
        side = np.sqrt(self.area[self.wet].mean())
        size = f"{side / 1000:.0f} km" if side >= 9950 else f"{side / 1000:.2g} km"
        size = size if side >= 999.5 else f"{side:.3g} m"
        rows, columns = self.shape
        return f"{self.name}: {rows} x {columns} cells of {size}, {self.wet.sum()} wet"


@attrs.frozen
class Recipe:
    """How a grid with cells of `size` metres on the map was made, so that others can be."""

    extent: tuple[float, float, float, float]  # of the whole, if the grid is a window
    size: float
    make: Callable[..., Grid]  # from an extent, a resolution and a name, as `projected_grid`
    portable: bool  # whether any process can unpickle `make`, and cheaply

    def grid(self, x: Array, y: Array, size: float, name: str) -> Grid:
        """The grid whose cells have these centres and this size."""
        extent = x[0] - size / 2, x[-1] + size / 2, y[0] - size / 2, y[-1] + size / 2
        return self.make(extent, size / 1000, name=name)

    def __reduce__(self) -> tuple[Any, ...]:
        return (Recipe, attrs.astuple(self, recurse=False)) if self.portable else (type(None), ())


def with_recipe(grid: Grid, recipe: Recipe | None) -> Grid:
    """A grid that has just been built, remembering how."""
    vars(grid)[_RECIPE] = recipe
    return grid


def recipe_of(grid: Grid) -> Recipe | None:
    """How a grid was made, if it can be made anew."""
    return vars(grid).get(_RECIPE)


def _subdivided(grid: Grid) -> Grid:
    wet, dx, dy = repeated(grid.wet), repeated(grid.dx) / 2, repeated(grid.dy) / 2
    lon, lat, angle = (interpolated(a, degrees=True) for a in (grid.lon, grid.lat, grid.angle))
    # Along an axis of one cell there is nothing to interpolate between, so go by the cell's size.
    rows, columns = grid.shape
    along_x = dx * ([-0.5, 0.5] if columns == 1 else 0)
    along_y = dy * ([[-0.5], [0.5]] if rows == 1 else 0)
    arc = (along_x + 1j * along_y) * np.exp(1j * np.radians(angle)) * np.degrees(1 / EARTH_RADIUS)
    depth = grid.depth
    if depth is not None:  # from wet cells only
        depth = ratio(interpolated(depth * grid.wet), interpolated(_floats(grid.wet))) * wet
    return attrs.evolve(
        grid, x=halves(grid.x, grid.dx.mean()), y=halves(grid.y, grid.dy.mean()),
        lon=lon + arc.real / np.cos(np.radians(lat)), lat=lat + arc.imag,
        wet=wet, dx=dx, dy=dy, angle=angle, depth=depth,
    )  # fmt: skip
