"""The same sea in smaller cells, and fields carried over to it."""

import attrs
import numpy as np

from mallotus.coupler._basics.grid import Grid
from mallotus.coupler.arrays import Array, ratio


def divided(grid: Grid, parts: int) -> Grid:
    """The grid with each cell cut into `parts` x `parts`. Its coasts and depths stay."""
    offsets = (np.arange(parts) + 0.5) / parts - 0.5

    def along(values: Array, axis: int) -> Array:
        centres = np.moveaxis(values, axis, -1)
        slope = np.gradient(centres, axis=-1) if centres.shape[-1] > 1 else 0 * centres
        finer = centres[..., None] + slope[..., None] * offsets
        return np.moveaxis(finer.reshape(*centres.shape[:-1], -1), -1, axis)

    lon = np.unwrap(np.unwrap(grid.lon, period=360), axis=0, period=360)
    return attrs.evolve(
        grid,
        x=along(grid.x, 0),
        y=along(grid.y, 0),
        lon=along(along(lon, 0), 1),
        lat=along(along(grid.lat, 0), 1),
        wet=repeated(grid.wet, parts),
        dx=repeated(grid.dx, parts) / parts,
        dy=repeated(grid.dy, parts) / parts,
        angle=repeated(grid.angle, parts),
        depth=None if grid.depth is None else repeated(grid.depth, parts),
    )


def repeated(maps: np.ndarray, parts: int) -> Array:
    """Maps (..., y, x) with each cell's value in all of its parts."""
    return maps.repeat(parts, axis=-2).repeat(parts, axis=-1)


def same_flow(faces: Array, grid: Grid, finer: Grid) -> Array:
    """A vector on faces that carries as much through each cell, so it gains no divergence."""
    (rows, columns), parts = grid.shape, finer.shape[0] // grid.shape[0]

    def across(flux: Array, cells: int) -> Array:
        places = np.arange(cells * parts + 1) / parts
        between = np.apply_along_axis(lambda f: np.interp(places, range(cells + 1), f), -1, flux)
        return np.asarray(between.repeat(parts, axis=-2) / parts)

    flux = faces * grid.face_length
    spread = np.zeros((*faces.shape[:-3], *finer.face_shape))
    spread[..., 0, :-1, :] = across(flux[..., 0, :-1, :], columns)
    spread[..., 1, :, :-1] = across(flux[..., 1, :, :-1].swapaxes(-1, -2), rows).swapaxes(-1, -2)
    return ratio(spread, finer.face_length)
