"""Takes values from a file's grid to a set of places, over wet points only."""

import numpy as np

from mallotus.coupler._readers.ocean.horizontal import Horizontal
from mallotus.coupler._readers.ocean.levels import Levels
from mallotus.coupler._readers.ocean.masks import is_water
from mallotus.coupler._readers.ocean.mesh import Corners, Mesh, bilinear
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable, Where
from mallotus.coupler.arrays import Array, Indices, Mask, ratio

_MARGIN = 0.5  # cells: the outermost points stand for their whole cells
_WET_ENOUGH = 0.25 - 1e-9  # the nearest of four points never weighs less
_SKIP = 64  # unused columns worth a second read, as across a seam
_SLAB = 2_000_000  # values read at a time


class Window:
    """The part of a grid that holds some corners, and their weights."""

    def __init__(self, corners: Corners, dims: tuple[str, str], wet: Mask | None) -> None:
        rows, columns, weights = corners
        self.weights = weights if wet is None else weights * wet[rows, columns]
        self.dims = dims
        self._rows = slice(int(rows.min()), int(rows.max()) + 1)
        used = np.unique(columns)
        gaps = np.diff(used, prepend=used[0])
        runs = np.split(used, [gaps.argmax()]) if gaps.max() > _SKIP else [used]
        self._columns = [slice(int(run[0]), int(run[-1]) + 1) for run in runs]
        read = np.concatenate([np.arange(run.start, run.stop) for run in self._columns])
        self._index: Indices = (rows - rows.min()) * len(read) + np.searchsorted(read, columns)
        self.size = (self._rows.stop - self._rows.start) * len(read)

    def gather(self, variable: Variable, where: Where, level_dim: str | None = None) -> Array:
        """The values at the corners, (level, 4, place); NaN at those that do not count."""
        y, x = self.dims
        order = (level_dim, y, x) if level_dim else (y, x)
        parts = [variable.packed({**where, y: self._rows, x: run}, order) for run in self._columns]
        packed = np.concatenate(parts, axis=-1).reshape(-1, self.size)
        return np.where(self.weights > 0, variable.unpack(packed[:, self._index]), np.nan)

    def mean(self, values: Array, least: float = _WET_ENOUGH) -> Array:
        """The weighted mean of the corners that have a value; NaN if they weigh too little."""
        known = np.isfinite(values)
        weight = (known * self.weights).sum(axis=-2)
        total = (np.where(known, values, 0) * self.weights).sum(axis=-2)
        return np.where(weight > least, ratio(total, weight), np.nan)


class Stencil:
    """The weights from one grid to those of the places that it covers."""

    def __init__(
        self, source: Source, grid: Horizontal, levels: Levels, mesh: Mesh, lon: Array, lat: Array
    ) -> None:
        self.levels = levels
        self.known_sea: Mask | bool = False  # corners at which another variable has values
        row, column = mesh.locate(lon, lat, _MARGIN)
        self.covered = np.flatnonzero(np.isfinite(row + column))
        grid.check_true(source, lat[self.covered])
        if (sea := grid.sea(source)) is not None:
            rows, columns, weights = mesh.corners(row[self.covered], column[self.covered])
            self.covered = self.covered[(weights * sea[rows, columns]).sum(axis=0) > _WET_ENOUGH]
        if not self.covered.size:
            return
        row, column, lon, lat = (values[self.covered] for values in (row, column, lon, lat))
        corners = mesh.corners(row, column)
        self.centres = self.window = Window(corners, grid.centres, sea)
        self._on_faces = any(grid.shift) and sea is not None
        if grid.dims != grid.centres:
            self.window = _faces(source, grid, row, column, sea)
        if (angle := grid.angle(source)) is None:
            self.x_axis = np.exp(1j * mesh.x_axis(corners, lon, lat))
        else:
            turns = np.exp(1j * angle[corners.rows, corners.columns]) * corners.weights
            self.x_axis = np.exp(1j * np.angle(np.nansum(turns, axis=0)))
        self.floor = np.full(len(row), np.inf)
        if levels.form:
            floor = source.variables[levels.floor]
            depth = floor.conversion("m", "m")(self.centres.gather(floor.measured(False), {}))
            self.floor = self.centres.mean(np.where(depth > 0, depth, np.nan))[0]

    def depths(self, source: Source, when: Where) -> Array:
        """Metres below the surface, (level, place)."""
        height = np.zeros_like(self.floor)
        if surface := source.variables.get(self.levels.surface):
            heights = surface.conversion("m", "m")(
                self.centres.gather(surface.measured(False), when)
            )
            height = np.nan_to_num(self.centres.mean(heights)[0])
        return self.levels.depths(self.floor, height)

    def slabs(self, start: int, stop: int) -> list[tuple[int, int]]:
        """A range of levels in parts that are small enough to read at once."""
        step = max(1, _SLAB // max(self.window.size, 4 * self.window.weights.size))
        return [(level, min(level + step, stop)) for level in range(start, stop, step)]

    def gather(self, variable: Variable, when: Where, start: int, stop: int) -> Array:
        """Some levels at the corners, from the surface down: (level, 4, place)."""
        dim = self.levels.dim
        where = {**when, dim: self.levels.stored(start, stop)} if dim else when
        values = self.window.gather(variable, where, dim)
        return values[::-1] if self.levels.upwards else values

    def wet(self, mask: Variable, count: int, when: Where, start: int, stop: int) -> Mask | bool:
        """Which corners a mask by date or by level leaves wet, for a variable of so many levels."""
        others = [dim for dim in mask.dims if dim not in (*self.window.dims, *when)]
        by_level = next((dim for dim in others if mask.sizes[dim] == count > 1), None)
        if by_level is None and (others or not when):
            return True
        where = {**when, by_level: self.levels.stored(start, stop)} if by_level else when
        wet = is_water(mask, self.window.gather(mask, where, by_level))
        return wet[::-1] if self.levels.upwards else wet

    def dry(self, source: Source, when: Where) -> Mask | bool:
        """The places that have fallen dry."""
        mask = source.variables.get("wetdry_mask_rho")
        if mask is None or not set(self.centres.dims) <= set(mask.dims):
            return False
        wet = is_water(mask, self.centres.gather(mask, when))[0]
        return np.asarray((wet * self.centres.weights).sum(axis=0) <= _WET_ENOUGH)

    def mean(self, values: Array) -> Array:
        """Values at the corners as values at the places."""
        if not self._on_faces:
            return self.window.mean(values)
        # Nothing flows across a channel one cell wide: both faces are walls.
        return np.where(self.window.weights.any(axis=0), self.window.mean(values, 0), 0)


def _faces(source: Source, grid: Horizontal, row: Array, column: Array, sea: Mask | None) -> Window:
    """A face is open if the cells on both sides are sea."""
    sizes = {dim: n for v in source.variables.values() for dim, n in v.sizes.items()}
    shape = tuple(sizes[dim] for dim in grid.dims)
    corners = bilinear(row - grid.shift[0], column - grid.shift[1], shape)
    return Window(corners, grid.dims, None if sea is None else grid.open_faces(source, sea))
