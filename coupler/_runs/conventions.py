"""What CF asks of a file besides the results themselves: bounds of sums, and depths.

They are left out of an opened Dataset, where xarray would hang each depth on every variable.
"""

import json
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array

CONVENTIONS = "CF-1.11"
DEPTHS = "depth_range"  # the attribute of a variable that says which water it is of, in m
TIME_BOUNDS = "time_bounds"
_ENDS = "ends"  # the dimension of all bounds
_HELPERS = "mallotus_cf"  # lists the variables that `for_file` added
_NANOSECOND_YEARS = range(1678, 2262)


def summed_since(times: ArrayLike, turns: ArrayLike) -> Array:
    """For times in the run, the bounds of a sum that starts anew at each turn of the year."""
    starts = np.union1d([0.0], np.asarray(turns, float))
    before = starts[np.maximum(np.searchsorted(starts, times) - 1, 0)]
    return np.stack([before, np.asarray(times, float)], axis=-1)


def for_file(
    frame: xr.Dataset, variables: Mapping[Any, xr.Variable], floor: Array | None
) -> tuple[xr.Dataset, dict[Hashable, str]]:
    """A frame of undecoded dates with all that is added, and each variable's `coordinates`."""
    frame, added, listed = frame.copy(), {}, {}
    if "time" in frame.coords and "date" in frame:
        years = frame["year"].values
        for name, bounds in (
            ("time", summed_since(frame["time"], frame["date"])),
            ("year", np.stack([years - 1, years], axis=-1)),
        ):
            frame[name].attrs["bounds"] = f"{name}_bounds"
            added[f"{name}_bounds"] = xr.Variable((name, _ENDS), bounds)
    for name, variable in variables.items():
        dims = {*variable.dims, *{"member"} & {*frame.dims}}  # an ensemble gives one member's
        own = [n for n, c in frame.coords.items() if n not in frame.dims and set(c.dims) <= dims]
        depths = _depths(f"{name}_depth", variable, floor) if {"y", "x"} <= dims else {}
        added |= depths
        if names := [*sorted(map(str, own)), *list(depths)[:1]]:
            listed[name] = " ".join(names)
    for variable in added.values():
        variable.encoding["_FillValue"] = variable.encoding["coordinates"] = None
    return frame.assign(added).assign_attrs({_HELPERS: " ".join(added)}), listed


def _depths(name: str, variable: xr.Variable, floor: Array | None) -> dict[str, xr.Variable]:
    """A variable's coordinate of depth, and then that one's bounds."""
    if DEPTHS not in variable.attrs:
        return {}
    top, bottom = variable.attrs[DEPTHS]
    about = {"standard_name": "depth", "long_name": "depth", "units": "m", "positive": "down"}
    if np.isinf(top):
        known = floor is not None and floor.shape == variable.shape[-2:]
        return {name: xr.Variable(("y", "x"), floor, about)} if known else {}
    if top == bottom:
        return {name: xr.Variable((), float(top), about)}
    return {
        name: xr.Variable((), (top + bottom) / 2, about | {"bounds": f"{name}_bounds"}),
        f"{name}_bounds": xr.Variable(_ENDS, [float(top), float(bottom)]),
    }


def decoded(stored: xr.Dataset) -> xr.Dataset:
    """Results as users get them. Dates are in seconds where nanoseconds cannot hold them."""
    helpers = stored.attrs.get(_HELPERS, "").split()
    results = stored.drop_vars(helpers, errors="ignore").copy()
    results.attrs.pop(_HELPERS, None)
    for variable in results.variables.values():
        variable.attrs.pop("bounds", None)
        if "coordinates" in variable.attrs:
            kept = (name for name in variable.attrs["coordinates"].split() if name not in helpers)
            variable.attrs["coordinates"] = " ".join(kept)
    plan = json.loads(stored.attrs.get("mallotus_run", "{}"))
    fits = all(int(plan[end][:4]) in _NANOSECOND_YEARS for end in ("start", "end") if end in plan)
    dates = xr.coders.CFDatetimeCoder(time_unit="ns" if fits else "s")
    results = xr.decode_cf(results, decode_times=dates, decode_timedelta=False)
    results.encoding = stored.encoding
    results.set_close(stored.close)
    return results
