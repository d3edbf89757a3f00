"""Finds a variable's levels in a file."""

import re

import numpy as np

from mallotus.coupler._readers.ocean import terrain
from mallotus.coupler._readers.ocean.levels import Levels
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable

_DEPTH_NAME = re.compile(r"depth\w*|z|z_?[lt]|lev(el)?|olevel|st_ocean", re.I)


def levels_of(source: Source, variable: Variable, dims: list[str]) -> Levels:
    """The variable's levels, given its dimensions that are neither time nor horizontal."""
    levels = Levels()
    listed = [*variable.text("coordinates").split(), *([] if dims else terrain.NAMES)]
    scalars = [n for n in listed if n in source.variables and not source.variables[n].dims]
    for name in (*scalars, *dims):
        axis = source.variables.get(name)
        if terrain.is_named(source, name) or (
            axis and terrain.form_of(axis) and (name in dims or name != "s_w")
        ):
            levels = terrain.terrain_following(source, variable, name)
        elif name == "s_w" and name not in dims:
            continue  # xarray lists every scalar with every variable
        elif axis and len(axis.dims) <= 1 and _is_depth(axis):
            levels = _fixed(axis)
        elif variable.sizes.get(name, 1) != 1:
            raise variable.fault(
                f"has a dimension {name!r} that is not known as time, depth or position. Give it "
                "a coordinate variable with CF attributes, or select one of its values."
            )
    return levels


def _is_depth(axis: Variable) -> bool:
    return bool(
        axis.text("positive")
        or axis.text("axis") == "Z"
        or axis.text("standard_name") == "depth"
        or _DEPTH_NAME.fullmatch(axis.name)
    )


def _fixed(axis: Variable) -> Levels:
    unit = "m" if axis.name.lower().startswith("depth") else None
    # Whichever way is called positive, the levels are under water.
    depths = np.abs(np.ravel(axis.conversion("m", unit)(axis.read())))
    if not depths.size:
        raise axis.fault("is empty. Give a file with at least one level.")
    upwards = bool(depths[0] > depths[-1])
    depths = depths[::-1] if upwards else depths
    if not np.isfinite(depths).all() or (np.diff(depths) <= 0).any():
        raise axis.fault("does not hold depths in order. Sort the file by depth.")
    return Levels(axis.dims[0] if axis.dims else None, tuple(depths.tolist()), upwards)
