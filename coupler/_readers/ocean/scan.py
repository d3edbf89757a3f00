"""Reads the headers of a set of ocean files, and refuses those that cannot be used."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from mallotus.coupler._basics.errors import DataError, MallotusWarning, suggest
from mallotus.coupler._readers.ocean.dates import dates_of
from mallotus.coupler._readers.ocean.fixed import time_dims
from mallotus.coupler._readers.ocean.horizontal import has_positions, horizontal_of, unplaced
from mallotus.coupler._readers.ocean.masks import has_mask
from mallotus.coupler._readers.ocean.quantities import EAST, KINDS, NORTH, Kind, recognise
from mallotus.coupler._readers.ocean.review import review
from mallotus.coupler._readers.ocean.source import Source, opened
from mallotus.coupler._readers.ocean.timeline import Field, Layout, Timeline
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler._readers.ocean.vertical import levels_of

_ENCODING = ("units", "valid_range", "valid_min", "valid_max")
_OF_A_GRID = ("glamt", "geolon", "geolon_t", "h", "deptho")


def scan(
    paths: Sequence[Path], names: Mapping[str, str], only: Kind | None = None
) -> tuple[dict[str, Timeline], tuple[str, ...]]:
    """The records of each quantity that the files hold, and what is doubtful about them.

    With `only`, just the named variable is read, as that kind of quantity.
    """
    found = _Scan(names, only)
    for path in paths:
        found.add(path, ())
    grid_files = tuple(found.grid_files)
    if 0 < len(grid_files) < len(paths):
        found = _Scan(names, only)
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
    with warnings.catch_warnings(record=True) as of_masks:
        warnings.simplefilter("always", MallotusWarning)
        fields, doubts = review({key: _with_levels(each) for key, each in found.fields.items()})
    timelines = {key: Timeline(key, fields[key]) for key in KINDS | fields if key in fields}
    _check_pair(timelines)
    _check_none_missing(timelines)
    said = (str(each.message) for each in of_masks if each.category is MallotusWarning)
    return timelines, (*dict.fromkeys(said), *doubts)


class _Scan:
    def __init__(self, names: Mapping[str, str], only: Kind | None) -> None:
        self._only = only
        self.fields: dict[str, list[Field]] = defaultdict(list)
        self.variables: set[str] = set()
        self.unused: list[tuple[Path, str]] = []
        self.faults: list[DataError] = []  # kept, since a grid file may yet mend them
        self.grid_files: list[Path] = []
        self._names = names
        self._layouts: list[Layout] = []

    def add(self, path: Path, grid_files: tuple[Path, ...]) -> None:
        with opened(path, grid_files) as source:
            self.variables.update(source.variables)
            if self._only:
                held = {key: (source.variables[name], False) for key, name in self._names.items()}
            else:
                held = recognise(source, self._names)
            if not held:
                self.unused.append((path, ", ".join(source.variables) or "none"))
                self.grid_files += [path] * _is_grid_file(source)
            try:
                for key, (variable, turn) in held.items():
                    self.fields[key].append(self._field(source, key, variable, turn, grid_files))
            except DataError as fault:
                self.faults.append(fault.with_traceback(None))

    def _field(
        self, source: Source, key: str, variable: Variable, turn: bool, grid_files: tuple[Path, ...]
    ) -> Field:
        if (horizontal := horizontal_of(source, variable)) is None:
            raise unplaced(source, variable)
        others = [dim for dim in variable.dims if dim not in horizontal.dims]
        dates = dates_of(source, variable, others)
        levels = levels_of(source, variable, [dim for dim in others if dim != dates.dim])
        for layout in self._layouts:
            if layout.horizontal.matches(horizontal) and layout.levels.matches(levels):
                break
        else:
            if horizontal.mapping:
                horizontal.mesh(source)  # so that a bad mapping fails now
            layout = Layout(horizontal, levels, source.path, grid_files)
            self._layouts.append(layout)
        turn = turn or (key in (EAST, NORTH) and any(horizontal.shift))
        encoding = " ".join(map(variable.text, _ENCODING))
        return Field(
            source.path, variable.name, layout, dates.dim, dates.times, turn, dates.period,
            dates.are_means, encoding, self._only or KINDS[key],
        )  # fmt: skip


def _is_grid_file(source: Source) -> bool:
    """Whether a file without fields tells of a grid, and has no dates but a dummy."""
    variables = source.variables
    if not any(" since " in v.text("units") for v in variables.values()):
        return has_positions(source) or has_mask(source)
    dims = time_dims(variables)
    dated = [v for v in variables.values() if dims & set(v.dims)]
    if any(v.sizes[dim] > 1 for v in dated for dim in dims & set(v.dims)):
        return False
    is_marked = has_mask(source) or bool(source.find((), _OF_A_GRID))
    return is_marked or (
        has_positions(source) and bool(dims) and all(len(v.dims) < 3 for v in dated)
    )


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
