"""What describes a grid and never changes, though a file may have given it a time."""

import re
from collections.abc import Mapping

from mallotus.coupler._readers.ocean.variable import Variable

TIME_NAME = re.compile(r"(ocean_|scrum_)?time(_counter)?|t|mt", re.I)
_FIXED = re.compile(
    r"(nav_|geo|[tu])?(lon|long|longitude|lat|latitude)(_\w+)?|g(lam|phi)[tuvf]|h|angle|hc|tcline"
    r"|(cs|sc|s)_(r|rho|w)|v(transform|stretching)|theta_[sb]|mask_\w+|[tuv]mask|wet|deptho",
    re.I,
)


def is_time(variable: Variable) -> bool:
    """Whether a variable holds dates, or stands for them."""
    named = TIME_NAME.fullmatch(variable.name) or " since " in variable.text("units")
    return len(variable.dims) <= 1 and bool(named)


def time_dims(variables: Mapping[str, Variable]) -> set[str]:
    """The dimensions that are time."""
    dims = {dim for v in variables.values() for dim in v.dims if TIME_NAME.fullmatch(dim)}
    return dims | {dim for v in variables.values() if is_time(v) for dim in v.dims}


def timeless(variables: Mapping[str, Variable], *, all_of_them: bool) -> dict[str, Variable]:
    """The variables, with the first record standing for all in those that cannot change.

    xarray gives these a time when it joins files, and NEMO's and MOM's grid files have one.
    """
    dims = time_dims(variables)

    def is_fixed(v: Variable) -> bool:
        named = _FIXED.fullmatch(v.name) or v.text("standard_name") in ("longitude", "latitude")
        return all_of_them or bool(named)

    return {
        name: v.without(dims) if is_fixed(v) else v
        for name, v in variables.items()
        if not (all_of_them and is_time(v))
    }
