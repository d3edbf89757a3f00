"""A thin sample of one record, and what it shows of how the variable must be read."""

import attrs
import numpy as np

from mallotus.coupler._readers.ocean.horizontal import Horizontal
from mallotus.coupler._readers.ocean.levels import Levels
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable, Where
from mallotus.coupler.arrays import Array

_POINTS, _LEVELS = 200, 6  # at most, along each side and down
_CLIFF = 3  # how many usual steps between neighbours a zero lies from the values beside it


@attrs.frozen(eq=False)
class Glance:
    """Values in the file's units by (level, y, x), from the top down; NaN where there are none."""

    values: Array
    range_is_stale: bool  # whether the valid range is ignored, since it would hide most values
    is_masked: bool

    @classmethod
    def at(
        cls, source: Source, variable: Variable, grid: Horizontal, levels: Levels, when: Where
    ) -> "Glance":
        """At a variable in an open file."""
        thin = {dim: slice(None, None, -(-variable.sizes[dim] // _POINTS)) for dim in grid.dims}
        chosen = np.unique(np.linspace(0, len(levels.values) - 1, _LEVELS).round().astype(int))
        where = ({**when, **thin, **levels.level(level)} for level in chosen.tolist())
        packed = np.stack([variable.packed(each, grid.dims) for each in where])
        every, valid = (variable.measured(ranged).unpack(packed) for ranged in (False, True))
        if (sea := grid.sea(source)) is not None:  # land may hold anything
            wet = grid.open_faces(source, sea) if grid.dims != grid.centres else sea
            dry = ~wet[tuple(thin.values())]
            every[:, dry] = valid[:, dry] = np.nan
        hidden = every[np.isfinite(every) & np.isnan(valid)]
        stale = len(hidden) > np.isfinite(valid).sum() and (
            len(np.unique(hidden)) > _LEVELS or not np.isfinite(valid).any()
        )
        return cls(every if stale else valid, stale, sea is not None)

    @property
    def zeros_are_rock(self) -> bool:
        """Whether exact zeros reach the bottom, and stand apart from the values beside them."""
        zero = self.values == 0
        known = np.isfinite(self.values) & ~zero
        if not (zero.any() and known.any()) or (zero[:-1] & known[1:]).any():
            return False
        if not (zero.any(axis=(1, 2)) & known.any(axis=(1, 2))).any():
            return bool(zero.any(axis=(1, 2)).sum() > 1)  # one level of zeros may be a real one
        edges, steps = [], []
        for axis in (1, 2):
            jump, both = np.abs(np.diff(self.values, axis=axis)), np.diff(zero, axis=axis)
            inside = np.delete(known, 0, axis) & np.delete(known, -1, axis)
            edges += jump[both & np.isfinite(jump)].tolist()
            steps.append(np.median(jump[inside]) if inside.any() else 0)
        is_block = zero.sum() > len(edges) / 3  # a lone zero has four edges
        return bool(edges and is_block and np.median(edges) > _CLIFF * max(steps))
