"""One quantity's records from many files, in order of time."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from mallotus.coupler._basics.clock import format_time
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.ocean.horizontal import Horizontal
from mallotus.coupler._readers.ocean.levels import Levels
from mallotus.coupler._readers.ocean.quantities import Kind
from mallotus.coupler.arrays import Array, Indices, ratio

_HOLE = 4  # a step this many times the usual one, both before and after it
_NEARBY = 5  # the steps on each side that say what is usual


@attrs.frozen(eq=False)
class Layout:
    """A grid and its levels, shared by all the files that are on it."""

    horizontal: Horizontal
    levels: Levels
    path: Path  # the first such file
    grid_files: tuple[Path, ...]


@attrs.frozen
class Reading:
    """How a variable is read, where its attributes do not settle that."""

    ranged: bool = True  # whether its valid range holds
    zeros_are_rock: bool = False
    is_share: bool = False  # whether it is ice from 0 to 1, whatever its units say


@attrs.frozen(eq=False)
class Field:
    """A quantity as one file holds it."""

    path: Path
    variable: str
    layout: Layout
    time_dim: str | None
    times: Array
    follows_grid: bool
    period: tuple[float, float] | None  # what its means cover, if the file says
    are_means: bool
    encoding: str  # its units and its range
    kind: Kind
    reading: Reading = Reading()

    def __str__(self) -> str:
        return f"{self.variable!r} in {self.path}"


class Timeline:
    """Where files overlap, the one that starts later is used, as the newer forecast."""

    def __init__(self, quantity: str, fields: Sequence[Field]) -> None:
        self.quantity = quantity
        self.fields = sorted(fields, key=lambda field: (-field.times.min(), field.path))
        counts = [len(field.times) for field in self.fields]
        every = np.concatenate([field.times for field in self.fields])
        self.times, kept = np.unique(every, return_index=True)
        self._field = np.repeat(np.arange(len(counts)), counts)[kept]
        self._record = np.concatenate([np.arange(count) for count in counts])[kept]
        ends = [self.times[0], self.times[-1], *(t for f in fields for t in f.period or ())]
        self.period = min(ends), max(ends)
        self._holes = holes(np.diff(self.times))
        self._check_one_grid_at_a_time()

    def __getitem__(self, index: int) -> tuple[Field, int]:
        """The file of a record, and the record's number in it."""
        return self.fields[self._field[index]], int(self._record[index])

    def check(self, start: float, end: float) -> None:
        """Refuse a period that the records do not cover."""
        asked = format_time(start) + (f" to {format_time(end)}" if end > start else "")
        first, last = self.period
        if start < first or end > last:
            nearest = self[0 if start < first else -1][0]
            covered = f"to {format_time(last)}" if last > first else "only"
            raise DataError(
                f"The ocean files cover {format_time(first)} {covered} ({nearest}), not {asked}. "
                "Keep within those dates, or add files."
            )
        for hole in self._holes:
            before, after = self.times[hole : hole + 2]
            if start < after and end > before:
                raise DataError(
                    f"The ocean files have no {self.quantity} between {format_time(before)} "
                    f"({self[hole][0]}) and {format_time(after)} ({self[hole + 1][0]}), so they "
                    f"do not cover {asked}. Add the missing files, or keep to other dates."
                )

    def bracket(self, times: Array) -> tuple[Indices, Array]:
        """The record at or before each time, and the weight of the one after it.

        The first and the last of some means hold to the end of their period.
        """
        times = np.maximum(times, self.times[0])
        before = np.searchsorted(self.times, times, side="right") - 1
        start, stop = self.times[before], self.times[np.minimum(before + 1, len(self.times) - 1)]
        return before, ratio(times - start, stop - start)

    def _check_one_grid_at_a_time(self) -> None:
        earliest: dict[Layout, Field] = {}
        for field in self.fields:
            for layout, later in earliest.items():
                if layout is not field.layout and field.times.max() > later.times.min():
                    raise self._clash(field, later)
                if layout is not field.layout and field.times.min() == later.times.min():
                    raise self._clash(field, later)
            earliest[field.layout] = field

    def _clash(self, one: Field, other: Field) -> DataError:
        return DataError(
            f"{one} and {other} give {self.quantity} for the same dates on different grids or "
            "levels. Leave one out, or merge them."
        )


def holes(steps: Array) -> list[int]:
    """Which steps between records are far longer than those around them."""
    if not steps.size:
        return []
    found = []
    for index in np.flatnonzero(steps > _HOLE * steps.min()).tolist():
        sides = steps[max(index - _NEARBY, 0) : index], steps[index + 1 : index + 1 + _NEARBY]
        if steps[index] > _HOLE * max(np.median(side) for side in sides if side.size):
            found.append(index)
    return found
