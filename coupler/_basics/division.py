"""Maps and flows carried over to smaller cells."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array, ratio


def repeated(maps: ArrayLike, parts: int = 2) -> Array:
    """Maps (..., y, x) with each cell's value in all of its `parts` x `parts`."""
    return np.asarray(maps, dtype=float).repeat(parts, axis=-2).repeat(parts, axis=-1)


def same_flow(faces: Array, lengths: Array, finer: Array) -> Array:
    """A vector on faces of some lengths, for finer ones. It gains no divergence."""
    rows, columns = (size - 1 for size in lengths.shape[-2:])
    parts = (finer.shape[-1] - 1) // columns

    def across(flux: Array, cells: int) -> Array:
        places = np.arange(cells * parts + 1) / parts
        between = np.apply_along_axis(lambda f: np.interp(places, range(cells + 1), f), -1, flux)
        return np.asarray(between.repeat(parts, axis=-2) / parts)

    flux = faces * lengths
    spread = np.zeros((*flux.shape[:-3], *finer.shape))
    spread[..., 0, :-1, :] = across(flux[..., 0, :-1, :], columns)
    spread[..., 1, :, :-1] = across(flux[..., 1, :, :-1].swapaxes(-1, -2), rows).swapaxes(-1, -2)
    return ratio(spread, finer)


def halves(centres: Array, size: float) -> Array:
    """The centres of the halves of a row of cells; `size` serves if there is only one."""
    quarter = (np.gradient(centres) if len(centres) > 1 else size) / 4
    return np.column_stack([centres - quarter, centres + quarter]).ravel()


def interpolated(values: Array, degrees: bool = False) -> Array:
    """A map at the centres of its cells' quarters, bilinearly.

    Degrees go the short way round, and keep their slope beyond the outermost centres.
    """
    for _ in "yx":
        rise = np.diff(values, axis=0)
        if degrees and len(rise):
            rise = np.pad((rise + 180) % 360 - 180, ((1, 1), (0, 0)), mode="edge")
        else:
            rise = np.pad(rise, ((1, 1), (0, 0)))
        halves = np.stack([values - rise[:-1] / 4, values + rise[1:] / 4], axis=1)
        values = halves.reshape(2 * len(values), -1).T
    return values
