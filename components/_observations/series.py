"""What every observed series shares: its years, and the columns that several tables have."""

import hashlib
import os
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any, Self, TypeVar

import attrs
import numpy as np

from mallotus.coupler import DataError
from mallotus.coupler.tables import Column, Table

File = str | os.PathLike[str]

YEAR = Column("year", "years, yr, år, aar, årstall, год, годы", bounds=(1800, 2300))
AGE = Column("age", "ages, age group, alder, aldersgruppe, возраст", None, (0, 40), plus_group=True)
NUMBER = Column(
    "number",
    "numbers, n, abundance, stock number, stock numbers, count, antall, численность, количество",
    "1",
    example="millions",
    gaps=True,
    otherwise="stock n, tsn",
    adds=True,
)
WEIGHT = Column(
    "weight",
    "mean weight, average weight, stock weight, individual weight, mass, mean mass, vekt, "
    "middelvekt, snittvekt, gjennomsnittsvekt, масса, средняя масса, вес, средний вес",
    "kg",
    example="kg",
    gaps=True,
    otherwise="stock wt (kg), mean w",
)


@attrs.frozen(repr=False)
class Series:
    """Rows that start with a year. Two series are equal if their numbers are."""

    source: str = attrs.field(eq=False)
    rows: tuple[tuple[Any, ...], ...] = attrs.field(eq=False)
    digest: str = attrs.field(init=False)
    units: str = attrs.field(default="", eq=False, kw_only=True)  # those that its file was read in

    @digest.default
    def _of_rows(self) -> str:
        """What is compared and recorded, since every saved state would else list all the rows."""
        numbers = np.array(self.rows, float) + 0.0  # None becomes NaN, and -0 becomes 0
        return f"sha256:{hashlib.sha256(numbers.tobytes()).hexdigest()}"

    @property
    def years(self) -> list[int]:
        """The years covered."""
        return sorted({row[0] for row in self.rows})

    @property
    def gaps(self) -> list[int]:
        """The years between the first and the last that it lacks."""
        years = self.years
        return sorted(set(range(years[0], years[-1])) - set(years))

    def until(self, year: int) -> Self:
        """The same without the years after one."""
        if year < self.years[0]:
            raise DataError(
                f"{self.source} has nothing of {year} or before; it begins in {self.years[0]}. "
                "Choose a later year, or add earlier ones to the table."
            )
        return attrs.evolve(self, rows=tuple(row for row in self.rows if row[0] <= year))

    def _of(self, year: int, what: str) -> list[tuple[Any, ...]]:
        if rows := [row for row in self.rows if row[0] == year]:
            return rows
        raise DataError(
            f"{self.source} has no {what} of {year}; it covers {spans(self.years)}. "
            "Choose one of those years, or add the year to the table."
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.years[0]}-{self.years[-1]} from {self.source}>"


def spans(numbers: Iterable[int], spell: Callable[[int], str] = str, to: str = "-") -> str:
    """Rising whole numbers, as in `1973-2013, 2015`."""
    runs = (list(run) for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(to.join(map(spell, dict.fromkeys((run[0][1], run[-1][1])))) for run in runs)


def units_of(*tables: Table) -> str:
    """What some tables were read in, as in `number (billion), weight (g)`."""
    found = {name: units for table in tables for name, units in table.units.items()}
    return ", ".join(f"{name} ({units})" for name, units in found.items())


_Series = TypeVar("_Series", bound=Series)


def repeat_last_year(series: _Series, year: int) -> tuple[_Series, str | None]:
    """A series with its last year repeated through `year`, and a note if that added any."""
    last = series.years[-1]
    if year <= last:
        return series, None
    repeated = [row[1:] for row in series.rows if row[0] == last]
    added = tuple((new, *row) for new in range(last + 1, year + 1) for row in repeated)
    span = f"{last + 1}-{year}" if year > last + 1 else year
    note = f"{series.source} ends in {last}, so that year is repeated for {span}."
    return attrs.evolve(series, rows=series.rows + added), note
