"""One variable's values at some dates, from a table, a pandas Series or a NetCDF file."""

import warnings
from collections.abc import Sequence
from datetime import datetime
from math import inf
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from mallotus.coupler._basics import clock, units
from mallotus.coupler._basics.errors import DataError, MallotusWarning, UnitError
from mallotus.coupler._readers.ocean.dates import dates_of
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.timeline import holes
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler._readers.tables.columns import Column
from mallotus.coupler._readers.tables.reading import read_table
from mallotus.coupler._readers.tables.table import Table
from mallotus.coupler.arrays import Array

_WHEN = (
    Column("date", "time, dato", required=False, dates=True),
    Column("year", "år", bounds=(1, 9998), required=False),
    Column("month", "måned", bounds=(1, 12), required=False),
)
_MARKS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, 9999, 99999)
_SAME = attrs.cmp_using(lambda a, b: np.array_equal(a, b, equal_nan=True))
Classes = Sequence[tuple[str, str, Sequence[float]]]  # each axis's name, units and values


@attrs.frozen(repr=False)
class Series:
    """Values by (record, ...), which are linear in time between their records."""

    source: str = attrs.field(eq=False)
    times: Array = attrs.field(eq=_SAME)
    values: Array = attrs.field(eq=_SAME)
    period: tuple[float, float]  # the first and the last of some means hold to its ends

    @classmethod
    def of(cls, source: str, times: Any, values: Any, period: Sequence[float] = ()) -> "Series":
        """From records in any order. One that is missing as a whole is a gap."""
        times, values = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
        known = ~np.isnan(values).all(axis=tuple(range(1, values.ndim)))
        if not known.any():
            raise DataError(f"{source} holds no values. Give one that does.")
        order = np.flatnonzero(known)[times[known].argsort()]
        first, last = times[order[[0, -1]]]
        if period:
            first = period[0] if first == times.min() else first
            last = period[1] if last == times.max() else last
        times, values = times[order], values[order]
        for twice in times[1:][np.diff(times) == 0]:
            raise DataError(f"{source} has {clock.format_time(twice)} twice. Keep one.")
        return cls(source, times, values, (float(first), float(last)))

    def check(self, start: float, end: float) -> None:
        """Refuse a period that the records do not cover."""
        gaps = (self.times[hole : hole + 2] for hole in holes(np.diff(self.times)))
        asked = " to ".join(map(clock.format_time, dict.fromkeys((start, end))))
        if start < self.period[0] or end > self.period[1]:
            first, last = map(clock.format_time, self.period)
            raise DataError(
                f"{self.source} covers {first} to {last}, not {asked}. Keep within those dates, "
                "or add values."
            )
        for before, after in (gap for gap in gaps if start < gap[1] and end > gap[0]):
            raise DataError(
                f"{self.source} has no values between {clock.format_time(before)} and "
                f"{clock.format_time(after)}, so it does not cover {asked}. Fill the gap."
            )

    def check_values(self, low: float, high: float, in_units: str) -> None:
        """Refuse values that the quantity cannot have."""
        if (wrong := np.argwhere((self.values < low) | (self.values > high))).size:
            raise DataError(
                f"{self.source} gives {self.values[tuple(wrong[0])]:g} {in_units} on "
                f"{clock.format_time(self.times[wrong[0, 0]])}, which no sea has. Check its units."
            )

    def at(self, time: float) -> Array:
        """The values at a time."""
        self.check(time, time)
        before, share = divmod(float(np.interp(time, self.times, np.arange(len(self.times)))), 1)
        value = self.values[int(before)]
        return np.asarray(
            value + share * (self.values[int(before) + 1] - value) if share else value
        )

    def __repr__(self) -> str:
        return self.source


def from_pandas(series: "pd.Series[float]", wanted: str, given: str | None) -> Series:
    """In the units that are given, or that its `attrs` name, or else in those wanted."""
    if series.index.inferred_type in ("integer", "floating"):
        raise DataError("The Series is indexed by numbers. Index it by dates.")
    index = (
        series.index.to_timestamp() if isinstance(series.index, pd.PeriodIndex) else series.index
    )
    times = np.array([clock.to_time(date) for date in index], dtype=float)
    period: tuple[float, ...] = ()
    if isinstance(series.index, pd.PeriodIndex):
        ends = np.array([clock.to_time(date) for date in (series.index + 1).to_timestamp()])
        times, period = (times + ends) / 2, (times.min(), ends.max())
    convert = units.conversion(given or series.attrs.get("units") or wanted, wanted)
    return Series.of("The Series", times, convert(series.to_numpy(float, na_value=np.nan)), period)


def from_table(path: Path, name: str, wanted: str, given: str | None, classes: Classes) -> Series:
    """By `date`, or as means by `year` and perhaps `month`; with a column for each class axis."""
    value = Column(name, name.replace("_", " "), wanted, (-inf, inf), example=wanted, gaps=True)
    axes = [Column(n, "", u, (-inf, inf), implied=u, required=False) for n, u, _ in classes]
    try:
        table = read_table(path, [*_WHEN, value, *axes], units=given)
    except DataError as error:
        if "It names none" not in str(error):
            raise
        table = read_table(path, [*_WHEN, value, *axes], units=wanted)
        warnings.warn(
            f"{path} gives {name!r} no units, so it is taken to be in {wanted!r}. Head it as in "
            f"{value.header!r}.",
            MallotusWarning,
            stacklevel=2,
        )
    keys = ["date"] if "date" in table.columns else ["year", *({"month"} & table.columns)]
    if keys[0] not in table.columns:
        raise DataError(f"{path} has no column 'date' or 'year'. Add or rename one.")
    listed = [axis for axis in classes if axis[0] in table.columns]
    shape = [len(axis[2]) if axis in listed else 1 for axis in classes]
    _refuse_marks(table, name, wanted)
    found: dict[tuple[float, float], Array] = {}
    for record in table.by(*keys, *(axis[0] for axis in listed)).values():
        place = [0] * len(classes)
        for axis in listed:
            if not (near := np.isclose(axis[2], number := record.values[axis[0]])).any():
                raise table.fault(record.row, f"{number:g} is no class of the model's {axis[0]}.")
            place[classes.index(axis)] = int(near.argmax())
        cells = found.setdefault(_span(*map(record.values.get, keys)), np.full(shape, np.nan))
        cells[tuple(place)] = np.nan if record.values[name] is None else record.values[name]
    spans = np.array(list(found))
    return Series.of(str(path), spans.mean(1), list(found.values()), (spans.min(), spans.max()))


def _refuse_marks(table: Table, name: str, wanted: str) -> None:
    """A number such as -999, far from all the others, stands for a missing one."""
    as_written = units.conversion(wanted, table.units[name])
    cells = {r.row: as_written(v) for r in table.records if (v := r.values[name]) is not None}
    marks = {row: cell for row, cell in cells.items() if np.isclose(cell, _MARKS, 1e-9).any()}
    others = [cell for row, cell in cells.items() if row not in marks]
    for row, mark in marks.items():
        if all(abs(other - mark) > abs(mark) / 2 for other in others):
            raise table.fault(row, f"{mark:g} seems to mark a missing value. Leave the cell empty.")


def _span(when: Any, month: int | None = None) -> tuple[float, float]:
    if isinstance(when, datetime):
        return clock.to_time(when), clock.to_time(when)
    later, last = divmod(month or 12, 12)
    ends = datetime(when, month or 1, 1), datetime(when + later, last + 1, 1)
    return clock.to_time(ends[0]), clock.to_time(ends[1])


def from_netcdf(source: Source, variable: Variable, wanted: str, classes: Classes) -> Series:
    """A variable with no map to regrid: its dimensions are taken as the model's own."""
    dates = dates_of(source, variable, list(variable.dims))
    others = [dim for dim in variable.dims if dim != dates.dim and variable.sizes[dim] > 1]
    named = [name for name in (*(axis[0] for axis in classes), "y", "x") if name in others]
    for name, its_units, centres in classes:
        if name in others and (axis := source.variables.get(name)):
            try:
                convert = units.conversion(axis.text("units") or its_units, its_units)
            except UnitError as error:
                raise axis.fault(f"is in other units than the model's classes: {error}") from None
            found = convert(axis.read())
            if found.shape != np.shape(centres) or not np.allclose(found, centres):
                raise axis.fault("has other classes than the model. Interpolate it to those.")
    order = [*filter(None, [dates.dim]), *(named if len(named) == len(others) else others)]
    values = variable.conversion(wanted, "1" if wanted == "1" else None)(
        variable.measured().read(order)
    )
    label = f"{variable.name!r} in {source.path.name}"
    return Series.of(label, dates.times, values if dates.dim else [values], dates.period or ())
