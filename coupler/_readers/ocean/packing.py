"""Stored values as numbers, by section 2.5.1 of the CF conventions.

xarray's decoding ignores valid ranges. netCDF4's masks good packed values by an unpacked one.
"""

from collections.abc import Mapping
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from mallotus.coupler.arrays import Array, Mask

_NO_VALUE = 1e19  # models fill with 1e20 and more, and do not always declare it
_ROUNDING = 1e-6  # of a range's end, which is often stored in single precision

Attributes = Mapping[str, Any]


def numbers_in(attributes: Attributes, name: str) -> NDArray[Any]:
    """An attribute's numbers, even if they are written as text; none if it has none."""
    found = np.ravel(attributes.get(name, []))
    if found.dtype.kind in "biuf":
        return found
    try:
        words = " ".join(map(str, found)).replace(",", " ").split()
        return np.array([word.rstrip("bsf") for word in words], np.float64)  # as CDL types them
    except ValueError:
        return np.empty(0)


def unpack(packed: NDArray[Any], attributes: Attributes, *, measured: bool, ranged: bool) -> Array:
    """Numbers, with NaN for the missing.

    Args:
        packed: The values as stored.
        attributes: Their variable's.
        measured: Whether they are no mask or coordinate, so that a flag marks a lack of a value.
        ranged: Whether the valid range is to be heeded.
    """
    marks = ["_FillValue", "missing_value", *["flag_values"] * measured]
    marked = [numbers_in(attributes, name) for name in marks]
    if measured and "_FillValue" not in attributes and packed.itemsize > 1:
        marked.append(np.ravel(netCDF4.default_fillvals.get(packed.dtype.str[1:], [])))
    with np.errstate(all="ignore"):
        values = _unsigned(packed, packed, attributes)
        missing = ~(np.abs(values) < _NO_VALUE)
        for each in marked:
            each = each[np.abs(each.astype(np.float64)) < _NO_VALUE]
            each = each.astype(packed.dtype) if packed.dtype.kind == "f" else each
            missing |= np.isin(values, _unsigned(each, packed, attributes))
        scale, offset = (
            float(np.append(numbers_in(attributes, name), usual)[0])
            for name, usual in (("scale_factor", 1), ("add_offset", 0))
        )
        unpacked = values * scale + offset
        if ranged:
            missing |= _outside(packed, values, unpacked, attributes)
    return np.where(missing, np.nan, unpacked)


def _unsigned(numbers: NDArray[Any], packed: NDArray[Any], attributes: Attributes) -> Array:
    values = numbers.astype(np.float64)
    is_unsigned = packed.dtype.kind == "u" or str(attributes.get("_Unsigned")).lower() == "true"
    if is_unsigned and packed.dtype.kind in "iu" and numbers.dtype.kind == "i":
        return np.where(values < 0, values + 256.0**packed.itemsize, values)
    return values


def _outside(packed: NDArray[Any], values: Array, unpacked: Array, attributes: Attributes) -> Mask:
    both, outside = numbers_in(attributes, "valid_range"), np.zeros(values.shape, bool)
    for sign, name, end in ((-1, "valid_min", both[:1]), (1, "valid_max", both[1:2])):
        end = end if len(both) == 2 else numbers_in(attributes, name)[:1]
        was_packed = end.dtype.kind in "iu" and end.itemsize <= 2 and packed.dtype.kind == "f"
        if end.size and not was_packed:  # xarray keeps the range of what it has unpacked
            own = unpacked if end.dtype.kind == "f" and packed.dtype.kind != "f" else values
            limit = _unsigned(end, packed, attributes)[0]
            outside |= sign * (own - limit) > _ROUNDING * abs(limit)
    return outside
