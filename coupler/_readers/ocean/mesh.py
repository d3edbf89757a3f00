"""Where places lie among a file's grid points, as fractional rows and columns."""

from functools import cached_property
from typing import NamedTuple, Protocol

import attrs
import numpy as np
from scipy.spatial import KDTree

from mallotus.coupler.arrays import Array, Indices, Mask, ratio

_GAP = 3  # a step in longitude this many times its neighbours is the outside of the file
_NEWTON_STEPS = 8
_CONVERGED = 1e-3  # cells


class Corners(NamedTuple):
    """The four grid points round each place, and their bilinear weights: each (4, place)."""

    rows: Indices
    columns: Indices
    weights: Array


class Mesh(Protocol):
    """A file's horizontal grid."""

    def locate(self, lon: Array, lat: Array, margin: float) -> tuple[Array, Array]:
        """Rows and columns; NaN more than `margin` cells beyond the outermost points."""

    def corners(self, row: Array, column: Array) -> Corners:
        """The points round places that `locate` found."""

    def x_axis(self, corners: Corners, lon: Array, lat: Array) -> Array:
        """The direction of the grid's x axis, in radians anticlockwise from east."""

    def outline(self) -> tuple[Array, Array]:
        """The longitudes and latitudes of points that span the grid."""


def on_sphere(lon: Array, lat: Array) -> Array:
    """Places as unit vectors, (..., 3), which know no seam and no pole."""
    lon, lat = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def bilinear(row: Array, column: Array, shape: tuple[int, ...]) -> Corners:
    """The corners on a grid of this shape. Beyond the outermost points, those hold."""
    (j, down), (i, across) = _between(row, shape[0]), _between(column, shape[1])
    return Corners(j[[0, 0, 1, 1]], i[[0, 1, 0, 1]], down[[0, 0, 1, 1]] * across[[0, 1, 0, 1]])


def _between(index: Array, count: int) -> tuple[Indices, Array]:
    index = np.clip(index, 0, count - 1)
    low = index.astype(np.intp)
    return np.stack([low, np.minimum(low + 1, count - 1)]), np.stack([1 - index + low, index - low])


def _along(axis: Array, values: Array, margin: float) -> Array:
    """Fractional indices on a rising axis."""
    last = len(axis) - 1
    ends = axis[0] - margin * (axis[1] - axis[0]), axis[-1] + margin * (axis[-1] - axis[-2])
    indices = np.r_[-margin, np.arange(last + 1), last + margin]
    return np.asarray(np.interp(values, np.r_[ends[0], axis, ends[1]], indices, np.nan, np.nan))


def _spread(count: int) -> Indices:
    return np.linspace(0, count - 1, min(count, 100)).round().astype(np.intp)


def _compass(lon: Array, lat: Array) -> tuple[Array, Array]:
    """The unit vectors towards east and north."""
    return on_sphere(lon + 90, np.zeros_like(lat)), on_sphere(lon, lat + 90)


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("...k,...k", a, b))


class Regular:
    """Rows of one latitude and columns of one longitude, in any order and across any seam."""

    def __init__(self, lon: Array, lat: Array) -> None:
        self._lat, self._rows = np.unique(lat, return_index=True)
        east, columns = np.unique(np.round(lon % 360, 9) % 360, return_index=True)
        steps = np.diff(east, append=east[0] + 360)
        widest = int(steps.argmax())
        beside = max(steps[widest - 1], steps[(widest + 1) % len(steps)])
        round_the_world = steps[widest] < _GAP * beside
        order = (widest + 1 + np.arange(len(east) + round_the_world)) % len(east)
        self._lon = east[order[0]] + np.r_[0, np.cumsum(steps[order[:-1]])]
        self._columns = columns[order]

    def locate(self, lon: Array, lat: Array, margin: float) -> tuple[Array, Array]:
        west = (self._lon[0] + self._lon[-1]) / 2 - 180
        return _along(self._lat, lat, margin), _along(self._lon, west + (lon - west) % 360, margin)

    def corners(self, row: Array, column: Array) -> Corners:
        rows, columns, weights = bilinear(row, column, (len(self._lat), len(self._lon)))
        return Corners(self._rows[rows], self._columns[columns], weights)

    def x_axis(self, corners: Corners, lon: Array, lat: Array) -> Array:
        return np.zeros_like(lon)

    def outline(self) -> tuple[Array, Array]:
        lon, lat = np.meshgrid(*(axis[_spread(len(axis))] for axis in (self._lon, self._lat)))
        return lon.ravel(), lat.ravel()


@attrs.frozen(eq=False, slots=False)
class Curvilinear:
    """A longitude and a latitude for each point, (y, x); NaN where a point has none."""

    lon: Array
    lat: Array
    x_falls: bool = False  # whether the columns run against the x axis

    @cached_property
    def _tree(self) -> "tuple[KDTree, Indices]":
        known = np.flatnonzero(np.isfinite(self.lon + self.lat))
        points = on_sphere(self.lon.ravel()[known], self.lat.ravel()[known])
        return KDTree(points, balanced_tree=False, compact_nodes=False), known

    def _point(self, rows: Indices, columns: Indices) -> Array:
        return on_sphere(self.lon[rows, columns], self.lat[rows, columns])

    def locate(self, lon: Array, lat: Array, margin: float) -> tuple[Array, Array]:
        """From the nearest point, by Newton's method on the plane that touches each place."""
        tree, known = self._tree
        places, (east, north) = on_sphere(lon, lat), _compass(lon, lat)
        nearest = known[tree.query(places, eps=0.5)[1]]
        at = np.array(np.unravel_index(nearest, self.lon.shape), dtype=np.float64)
        last = np.array(self.lon.shape)[:, None] - 1
        found = np.full_like(at, np.nan)
        todo = np.arange(len(lon))
        for _ in range(_NEWTON_STEPS):
            j, i = cell = np.clip(at, 0, last - 1).astype(np.intp)
            points = self._point(np.stack([j, j, j + 1, j + 1]), np.stack([i, i + 1, i, i + 1]))
            a, b, c, d = _dot(points, east[todo]) + 1j * _dot(points, north[todo])
            down, across = at - cell
            twist = a - b - c + d
            by_row, by_column = c - a + twist * across, b - a + twist * down
            miss = a + (b - a) * across + by_row * down
            area = (by_row.conj() * by_column).imag
            step = ratio([(miss.conj() * by_column).imag, (by_row.conj() * miss).imag], area)
            at = at - step
            sound = (np.abs(area) > 0) & (_dot(points[0], places[todo]) > 0)
            done = sound & (np.abs(step).max(axis=0) < _CONVERGED)
            found[:, todo[done]] = at[:, done]
            todo, at = todo[sound & ~done], at[:, sound & ~done]
        inside = ((found >= -margin) & (found <= last + margin)).all(axis=0)
        row, column = np.where(inside, found, np.nan)
        return row, column

    def corners(self, row: Array, column: Array) -> Corners:
        return bilinear(row, column, self.lon.shape)

    def x_axis(self, corners: Corners, lon: Array, lat: Array) -> Array:
        rows, columns, weights = corners
        ahead = self._point(rows, np.minimum(columns + 1, self.lon.shape[1] - 1))
        behind = self._point(rows, np.maximum(columns - 1, 0))
        along = np.nansum((ahead - behind) * weights[..., None], axis=0)
        east, north = _compass(lon, lat)
        return np.asarray(np.arctan2(_dot(along, north), _dot(along, east)) + np.pi * self.x_falls)

    def outline(self) -> tuple[Array, Array]:
        some = np.ix_(*map(_spread, self.lon.shape))
        known: Mask = np.isfinite(self.lon[some] + self.lat[some])
        return self.lon[some][known], self.lat[some][known]
