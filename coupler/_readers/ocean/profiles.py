"""Values at a depth, and means over a layer, from profiles shaped (level, place).

A profile is linear between levels, uniform above the first, and ends at its deepest wet level.
"""

import numpy as np

from mallotus.coupler.arrays import Array, Indices, ratio


def deepest_wet(values: Array) -> Indices:
    """The index of each profile's last level with a value; 0 if it has none."""
    count = np.logical_and.accumulate(np.isfinite(values)).sum(axis=0)
    return np.asarray(np.maximum(count - 1, 0))


def pick(values: Array, level: Indices) -> Array:
    """One level of each profile."""
    return np.take_along_axis(values, level[None], axis=0)[0, ...]


def at_depth(values: Array, depths: Array, depth: float | Array) -> Array:
    """The value at a depth, or at the deepest wet level if that is shallower."""
    last = deepest_wet(values)
    above = np.clip((depths <= depth).sum(axis=0) - 1, 0, last)
    below = np.minimum(above + 1, last)
    top, bottom = pick(depths, above), pick(depths, below)
    share = ratio(np.clip(depth, top, bottom) - top, bottom - top)
    return (1 - share) * pick(values, above) + share * pick(values, below)


def layer_mean(values: Array, depths: Array, top: float, bottom: float) -> Array:
    """The mean over the part of a layer that is above the deepest wet level."""
    at_top = at_depth(values, depths, top)
    if top == bottom:
        return at_top
    end = pick(depths, deepest_wet(values))
    start, stop = np.minimum(top, end), np.minimum(bottom, end)
    cut = np.clip(depths, start, stop)
    share = ratio((cut[1:] + cut[:-1]) / 2 - depths[:-1], np.diff(depths, axis=0))
    middles = values[:-1] + share * np.diff(values, axis=0)
    total = (cut[0] - start) * values[0] + np.nansum(middles * np.diff(cut, axis=0), axis=0)
    return np.where(stop > start, ratio(total, stop - start), at_top)
