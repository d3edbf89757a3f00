"""Reads the headers of a set of ocean files, and refuses those that cannot be used."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from mallotus.coupler._basics.errors import DataError, suggest
from mallotus.coupler._readers.ocean.dates import dates_of
from mallotus.coupler._readers.ocean.horizontal import has_positions, horizontal_of, unplaced
from mallotus.coupler._readers.ocean.quantities import EAST, KINDS, NORTH, recognise
from mallotus.coupler._readers.ocean.source import Source, Variable, opened
from mallotus.coupler._readers.ocean.timeline import Field, Layout, Timeline
from mallotus.coupler._readers.ocean.vertical import levels_of

_ROWS_TRIED = 5  # of a variable's top level, to see whether its units can be right


def scan(paths: Sequence[Path], names: Mapping[str, str]) -> dict[str, Timeline]:
    """The records of each quantity that the files hold."""
    found = _Scan(names)
    for path in paths:
        found.add(path, ())
    grid_files = tuple(found.grid_files)
    if 0 < len(grid_files) < len(paths):
        found = _Scan(names)
        for path in paths:
            if path not in grid_files:
                found.add(path, grid_files)
    if found.faults:
        raise found.faults[0]
    for key, name in names.items():
        if name not in found.variables:
            others = " and the other files" if len(paths) > 1 else ""
            raise DataError(
                f"The variable {name!r}, named for {key}, is not in {paths[0]}{others}. "
                + suggest(name, found.variables)
            )
    if found.unused:
        path, variables = found.unused[0]
        raise DataError(
            f"{path} holds no temperature, currents or ice by any known name; its variables "
            f"are {variables}. Leave it out, or name the variable, as in temperature=NAME."
        )
    timelines = {
        key: Timeline(key, _with_levels(found.fields[key])) for key in KINDS if key in found.fields
    }
    _check_pair(timelines)
    _check_none_missing(timelines)
    return timelines


class _Scan:
    def __init__(self, names: Mapping[str, str]) -> None:
        self.fields: dict[str, list[Field]] = defaultdict(list)
        self.variables: set[str] = set()
        self.unused: list[tuple[Path, str]] = []
        self.faults: list[DataError] = []  # kept, since a grid file may yet mend them
        self.grid_files: list[Path] = []
        self._names = names
        self._layouts: list[Layout] = []
        self._tried: set[tuple[str, str, Layout]] = set()

    def add(self, path: Path, grid_files: tuple[Path, ...]) -> None:
        with opened(path, grid_files) as source:
            self.variables.update(source.variables)
            held = recognise(source, self._names)
            if not held:
                self.unused.append((path, ", ".join(source.variables) or "none"))
                if not any(" since " in v.text("units") for v in source.variables.values()):
                    self.grid_files += [path] if has_positions(source) else []
            try:
                for key, (variable, turn) in held.items():
                    self.fields[key].append(self._field(source, key, variable, turn, grid_files))
            except DataError as fault:
                self.faults.append(fault.with_traceback(None))

    def _field(
        self, source: Source, key: str, variable: Variable, turn: bool, grid_files: tuple[Path, ...]
    ) -> Field:
        if (horizontal := horizontal_of(source, variable)) is None:
            raise unplaced(variable)
        others = [dim for dim in variable.dims if dim not in horizontal.dims]
        time_dim, times = dates_of(source, variable, others)
        levels = levels_of(source, variable, [dim for dim in others if dim != time_dim])
        for layout in self._layouts:
            if layout.horizontal.matches(horizontal) and layout.levels.matches(levels):
                break
        else:
            if horizontal.mapping:
                horizontal.mesh(source)  # so that a bad mapping fails now
            layout = Layout(horizontal, levels, source.path, grid_files)
            self._layouts.append(layout)
        if (trial := (variable.name, variable.text("units"), layout)) not in self._tried:
            _try_values(source, key, variable, layout)
            self._tried.add(trial)
        turn = turn or (key in (EAST, NORTH) and any(horizontal.shift))
        return Field(source.path, variable.name, layout, time_dim, times, turn)


def _try_values(source: Source, key: str, variable: Variable, layout: Layout) -> None:
    y, x = layout.horizontal.dims
    sea = layout.horizontal.sea(source)
    for row in np.linspace(0, variable.sizes[y] - 1, _ROWS_TRIED, dtype=int).tolist():
        values = variable.read([x], {**layout.levels.level(0), y: row})
        if sea is not None:  # land may hold anything; faces are checked when they are read
            values = values[:0] if any(layout.horizontal.shift) else values[sea[row]]
        KINDS[key].values(variable, values)


def _with_levels(fields: list[Field]) -> list[Field]:
    """Without the surface fields that repeat the dates of full ones."""
    full = [field for field in fields if len(field.layout.levels.values) > 1]
    if len(full) in (0, len(fields)):
        return fields
    first, last = min(f.times.min() for f in full), max(f.times.max() for f in full)
    return full + [
        field
        for field in fields
        if len(field.layout.levels.values) == 1
        and (field.times.max() < first or field.times.min() > last)
    ]


def _check_pair(timelines: Mapping[str, Timeline]) -> None:
    for has, lacks in ((EAST, NORTH), (NORTH, EAST)):
        if has not in timelines:
            continue
        for field in timelines[has].fields:
            partner = timelines.get(lacks)
            if partner is None or not np.isin(field.times, partner.times).any():
                raise DataError(
                    f"{field} is one half of a current, but no file has the other for its dates "
                    f"({lacks}, usually {'v' if lacks == NORTH else 'u'!r}). "
                    "Add the file that holds it, or name the variable."
                )
            other = partner[int(np.isin(partner.times, field.times).argmax())][0]
            if other.follows_grid not in _frames(timelines[has], field):
                raise DataError(
                    f"Of {field} and {other}, one follows the grid and one the compass. "
                    "Correct their standard names, or name a matching pair."
                )


def _frames(timeline: Timeline, field: Field) -> set[bool]:
    """Whether the records in use at this file's dates follow the grid."""
    return {timeline[index][0].follows_grid for index in timeline.bracket(field.times)[0]}


def _check_none_missing(timelines: Mapping[str, Timeline]) -> None:
    """Refuse a file of a series that lacks a variable which the rest have."""
    held: dict[Path, dict[str, Field]] = defaultdict(dict)
    for key, timeline in timelines.items():
        for field in timeline.fields:
            held[field.path][key] = field
    fullest = max(held.values(), key=len)
    for path, fields in held.items():
        if any(
            key not in fullest or f.layout is not fullest[key].layout for key, f in fields.items()
        ):
            continue
        times = next(iter(fields.values())).times
        for key in sorted(fullest.keys() - fields.keys()):
            if not np.isin(times, timelines[key].times).any():
                raise DataError(
                    f"{path} lacks the variable {fullest[key].variable!r}, which "
                    f"{fullest[key].path} has, and no other file gives {key} for its dates. "
                    "Replace it with a complete file."
                )
