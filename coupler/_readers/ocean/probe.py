"""Ocean files as seen from a fixed set of places."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mallotus.coupler._basics.clock import DateLike, to_time
from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError
from mallotus.coupler._readers.ocean.mesh import Mesh
from mallotus.coupler._readers.ocean.quantities import EAST, ICE, NORTH
from mallotus.coupler._readers.ocean.record import Record
from mallotus.coupler._readers.ocean.source import opened
from mallotus.coupler._readers.ocean.stencil import Stencil
from mallotus.coupler._readers.ocean.timeline import Layout, Timeline
from mallotus.coupler.arrays import Array


def timeline_of(timelines: Mapping[str, Timeline], quantity: str) -> Timeline:
    """A quantity's records, or an error that says which there are."""
    if quantity not in timelines:
        raise DataError(f"The ocean files hold no {quantity!r}, only {', '.join(timelines)}.")
    return timelines[quantity]


class Probe:
    """Reads ocean files at fixed places. It keeps two records a quantity, and no file open."""

    def __init__(self, timelines: Mapping[str, Timeline], lon: ArrayLike, lat: ArrayLike) -> None:
        lon, lat = np.broadcast_arrays(np.asarray(lon, np.float64), np.asarray(lat, np.float64))
        if not (np.isfinite(lon) & (np.abs(lat) <= 90)).all():
            raise ParameterError("Give finite longitudes, and latitudes from -90 to 90 degrees.")
        self._timelines, self._shape, self._places = timelines, lon.shape, lon.size
        self._held: dict[str, dict[int, Record]] = {key: {} for key in timelines}
        self._stencils: dict[Layout, Stencil] = {}
        meshes: dict[object, Mesh] = {}
        self._has_walls = EAST in timelines and any(
            field.reading.zeros_are_rock for field in timelines[EAST].fields
        )
        for layout in {field.layout for line in timelines.values() for field in line.fields}:
            grid = layout.horizontal
            with opened(layout.path, layout.grid_files) as source, warnings.catch_warnings():
                warnings.simplefilter("ignore", MallotusWarning)  # told when the files were scanned
                if (key := (layout.path, grid.coordinates)) not in meshes:
                    meshes[key] = grid.mesh(source)
                self._stencils[layout] = Stencil(
                    source, grid, layout.levels, meshes[key], lon.ravel(), lat.ravel()
                )
        if ICE in timelines:
            self._find_open_water()

    def _find_open_water(self) -> None:
        """Tell ice's stencils where the sea is, by a temperature or current on the same grid."""
        others = [f for key, line in self._timelines.items() if key != ICE for f in line.fields]
        for layout in {field.layout for field in self._timelines[ICE].fields}:
            stencil = self._stencils[layout]
            same = next((f for f in others if f.layout.horizontal.matches(layout.horizontal)), None)
            if same and stencil.covered.size:
                with opened(same.path) as source:
                    variable = source.variables[same.variable].measured(same.reading.ranged)
                    top = stencil.window.gather(variable, same.layout.levels.level(0))
                stencil.known_sea = np.isfinite(top) & (
                    (top != 0) | (not same.reading.zeros_are_rock)
                )

    def read(self, quantity: str, date: DateLike, layer: tuple[float, float] = (0, 0)) -> Array:
        """A quantity at the places; NaN where the files do not cover them.

        Args:
            quantity: One of the files' `quantities`.
            date: Values are linear in time between the files' records.
            layer: Its top and bottom in metres: equal for one depth, else a mean. Both are cut
                at the deepest wet level, so `(inf, inf)` is the bottom.
        """
        top, bottom = layer
        if not 0 <= top <= bottom:
            raise ParameterError(f"The layer {layer} must be (top, bottom), in metres downwards.")
        time, parts = to_time(date), []
        for key in self._parts(quantity):
            self._timelines[key].check(time, time)
            (index,), (share,) = self._timelines[key].bracket(np.array([time]))
            part = (1 - share) * self._record(key, index, 0).layer(top, bottom)
            if share:
                part = part + share * self._record(key, index, 1).layer(top, bottom)
            parts.append(part)
        return self._whole(quantity, parts)

    def sample(self, times: Array, depths: Array) -> dict[str, Array]:
        """Every quantity, at a time (s since 1970) and a depth (m) for each place."""
        times, depths, parts = times.ravel(), depths.ravel(), {}
        for key, timeline in self._timelines.items():
            for time in np.unique(times):
                timeline.check(time, time)
            before, share = timeline.bracket(times)
            parts[key] = total = np.zeros(self._places, dtype=np.complex128)
            for index in np.unique(before):
                for step, weight in enumerate((1 - share, share)):
                    if (used := (before == index) & (weight > 0)).any():
                        total[used] += (weight * self._record(key, index, step).at(depths))[used]
        return {key: self._whole(key, [parts[p] for p in self._parts(key)]) for key in parts}

    def _whole(self, quantity: str, parts: list[NDArray[Any]]) -> Array:
        """A quantity from its one part, or from the two of a current."""
        if self._has_walls and len(parts) == 2:  # beside a flow, a zero was a wall and no rock
            flows = (np.abs(parts[0]) > 0) | (np.abs(parts[1]) > 0)
            parts = [np.where(flows & np.isnan(part), 0, part) for part in parts]
        total = np.sum(parts, axis=0)
        return np.array(total.imag if quantity == NORTH else total.real).reshape(self._shape)

    def _parts(self, quantity: str) -> tuple[str, ...]:
        timeline_of(self._timelines, quantity)
        return (EAST, NORTH) if quantity in (EAST, NORTH) else (quantity,)

    def _record(self, key: str, before: int, step: int) -> Record:
        held = self._held[key]
        if (index := before + step) not in held:
            for old in held.keys() - {before, before + 1}:
                del held[old]
            field, number = self._timelines[key][index]
            held[index] = Record(key, field, number, self._stencils[field.layout], self._places)
        return held[index]
