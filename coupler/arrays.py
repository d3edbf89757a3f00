"""Array types and small helpers used throughout."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Array", "Indices", "Mask", "filled", "nearest", "ratio", "read_only"]

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

_AnyArray = TypeVar("_AnyArray", bound=NDArray[Any])


def read_only(array: _AnyArray) -> _AnyArray:
    """A view that follows the array but cannot change it."""
    view = array.view()
    view.setflags(write=False)
    return view


def filled(values: ArrayLike, shape: tuple[int, ...]) -> Array:
    """The values broadcast to a contiguous float array; not a copy if they already are one."""
    array = np.asarray(values, dtype=np.float64)
    if array.shape == shape and array.flags.c_contiguous:
        return array
    out = np.empty(shape)
    out[...] = array
    return out


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Array:
    """The quotient, and 0 where there is nothing to divide by."""
    top, bottom = np.asarray(numerator), np.asarray(denominator)
    if np.count_nonzero(bottom) == bottom.size:  # a masked division is far slower
        return np.asarray(top / bottom, dtype=np.float64)
    out = np.zeros(np.broadcast(top, bottom).shape)
    np.divide(top, bottom, out=out, where=bottom != 0)
    return out


def nearest(field: Array) -> Array:
    """A field with each NaN replaced by the nearest value."""
    from scipy.ndimage import distance_transform_edt  # slow to import

    index = distance_transform_edt(np.isnan(field), return_distances=False, return_indices=True)
    return np.asarray(field[tuple(index)])
