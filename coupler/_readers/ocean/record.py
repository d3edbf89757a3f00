"""One quantity at one of a file's times, as profiles at a set of places."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mallotus.coupler._basics.clock import format_time
from mallotus.coupler._readers.ocean import profiles
from mallotus.coupler._readers.ocean.levels import SKIN
from mallotus.coupler._readers.ocean.masks import changing_masks
from mallotus.coupler._readers.ocean.quantities import EAST, ICE, NORTH
from mallotus.coupler._readers.ocean.source import opened
from mallotus.coupler._readers.ocean.stencil import Stencil
from mallotus.coupler._readers.ocean.timeline import Field
from mallotus.coupler._readers.ocean.variable import Variable, Where
from mallotus.coupler.arrays import Array

_LAYERS_KEPT = 32


class Record:
    """Reads levels as they are first needed. A current's part is given as east + i north."""

    def __init__(self, key: str, field: Field, number: int, stencil: Stencil, places: int) -> None:
        self._key, self._field, self._number = key, field, number
        self._stencil, self._places = stencil, places
        self._values = self._depths = np.empty((0, len(stencil.covered)))
        self._layers: dict[tuple[float, float], NDArray[Any]] = {}

    def layer(self, top: float, bottom: float) -> NDArray[Any]:
        """The mean over a layer, cut at the deepest wet level."""
        if not self._stencil.covered.size:
            return self._nowhere()
        if (top, bottom) not in self._layers:
            if len(self._layers) == _LAYERS_KEPT:
                self._layers.clear()
            mean = profiles.layer_mean(*self._down_to(bottom), top, bottom)
            self._layers[top, bottom] = self._placed(mean)
        return self._layers[top, bottom]

    def at(self, depth: Array) -> NDArray[Any]:
        """The value at each place's own depth: NaN under the sea floor, but `inf` is the bottom."""
        if not self._stencil.covered.size:
            return self._nowhere()
        depth = depth[self._stencil.covered]
        values, depths = self._down_to(depth.max())
        found = profiles.at_depth(values, depths, depth)
        if self._key != ICE:
            found[np.isfinite(depth) & (depth > self._floor(values))] = np.nan
        return self._placed(found)

    def _floor(self, values: Array) -> Array:
        levels = self._stencil.levels
        if levels.form is None:
            return levels.floors()[profiles.deepest_wet(values)]
        return self._stencil.floor if levels.reach else np.asarray(self._depths[-1] + SKIN)

    def _nowhere(self) -> NDArray[Any]:
        return np.full(self._places, np.nan * 1j if self._key in (EAST, NORTH) else np.nan)

    def _placed(self, values: Array) -> NDArray[Any]:
        placed = self._nowhere()
        turn = self._stencil.x_axis if self._field.follows_grid else 1
        placed[self._stencil.covered] = values * turn * (1j if self._key == NORTH else 1)
        return placed

    def _needed(self, depth: float) -> int:
        return min(int((self._depths < depth).sum(axis=0).max()) + 1, len(self._depths))

    def _down_to(self, depth: float) -> tuple[Array, Array]:
        if not len(self._values) or len(self._values) < self._needed(depth):
            self._read(depth)
        count = self._needed(depth)
        return self._values[:count], self._depths[:count]

    def _read(self, depth: float) -> None:
        field, stencil, parts = self._field, self._stencil, [self._values]
        when = {field.time_dim: self._number} if field.time_dim else {}
        with opened(field.path, field.layout.grid_files) as source:
            variable = source.variables[field.variable].measured(field.reading.ranged)
            axis = {EAST: "x", NORTH: "y"}.get(self._key)
            masks = [] if self._key == ICE else changing_masks(source, stencil.window.dims, axis)
            self._depths, dry = stencil.depths(source, when), stencil.dry(source, when)
            for start, stop in stencil.slabs(len(self._values), self._needed(depth)):
                corners = stencil.gather(variable, when, start, stop)
                if self._key == ICE:
                    corners[np.isnan(corners) & stencil.known_sea] = 0  # GLORYS omits open water
                elif start == 0 and np.isnan(corners[0]).all():
                    self._check_written(variable, when)
                if field.reading.zeros_are_rock and not self._is_still(variable, when, corners):
                    corners[corners == 0] = np.nan
                for mask in masks:
                    wet = stencil.wet(mask, len(stencil.levels.values), when, start, stop)
                    corners = np.where(wet, corners, np.nan)
                if field.reading.is_share:
                    variable = attrs.evolve(
                        variable, attributes={**variable.attributes, "units": "1"}
                    )
                found = stencil.mean(field.kind.values(variable, corners))
                parts.append(np.where(dry, np.nan, found))
        values = np.concatenate(parts)
        self._values = np.clip(values, 0, 1) if self._key == ICE else values

    def _top(self, variable: Variable, when: Where) -> Array:
        layout = self._field.layout
        return variable.read(layout.horizontal.dims, {**when, **layout.levels.level(0)})

    def _is_still(self, variable: Variable, when: Where, corners: Array) -> bool:
        """Whether a current is 0 everywhere, as in a model that starts from rest."""
        if self._key not in (EAST, NORTH) or (np.abs(corners) > 0).any():
            return False
        return not (np.abs(self._top(variable, when)) > 0).any()

    def _check_written(self, variable: Variable, when: Where) -> None:
        if np.isnan(self._top(variable, when)).all():
            raise variable.fault(
                f"has no values at {format_time(self._field.times[self._number])}, so the "
                "file is truncated or unfinished. Write or download it again."
            )
