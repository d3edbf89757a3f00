"""The capelin survey."""

import math
import warnings
from collections import defaultdict
from numbers import Integral
from pathlib import Path

import attrs
import numpy as np

from mallotus.components._observations.series import (
    AGE,
    NUMBER,
    WEIGHT,
    YEAR,
    File,
    Series,
    spans,
    units_of,
)
from mallotus.components._shared.conversions import GRAMS_IN_KT
from mallotus.components.variables import AGES, MATURING_LENGTH, SURVEY_LENGTHS
from mallotus.coupler import DataError, MallotusWarning
from mallotus.coupler.arrays import Array, ratio
from mallotus.coupler.tables import Column, Record, Table, Wide, read_table

_AGE = attrs.evolve(AGE, bounds=(0, len(AGES) - 1))
_NUMBER = attrs.evolve(NUMBER, bounds=(0, 2e13), peak=2e8, example="billions")
_WEIGHT = attrs.evolve(WEIGHT, units="g", bounds=(0, 1000), example="g")
_CLASS = Column(
    "length group", "length class, lengdegruppe", None, (0, 1000), required=False, gaps=True
)
_LENGTH = Column(
    "length",
    "mean length, total length, length group, length class, lengde, middellengde, lengdegruppe, "
    "длина, средняя длина",
    "cm",
    bounds=(0, SURVEY_LENGTHS.edges[-1]),
    peak=3,
    example="cm",
    gaps=True,
    otherwise="len grp (cm)",
    ranges=True,
)
_BIOMASS = Column(  # only to check a report's rows by
    "biomass by length",
    units="kt",
    required=False,
    gaps=True,
    otherwise="biomass, biomasse, биомасса",
)
_BIOMASS_SLACK = 0.05  # of a year's; reports round the weights to a tenth of a gram
_BESIDE = "biomass, biomasse, биомасса, tsb, ssb, ssn, msb, msn, mean l, mean w, unknown"
_CONDITION = (0.02, 10)  # 100 g cm-3; surveyed capelin have 0.2-0.7, a slip of units 1000 times off
_MOST_UNWEIGHED = 0.05  # of a year's fish; more would bias its biomass


class NoYearError(DataError):
    """A survey's table does not say which year it is of."""


@attrs.frozen(repr=False)
class Survey(Series):
    """Capelin on 1 October. A row is year, age, length (cm), individuals and mean weight (g)."""

    def latest(self, year: int) -> int:
        """The year of the last survey up to one."""
        return self.until(year).years[-1]

    def numbers(self, year: int) -> Array:
        """Individuals by age and half-centimetre length class."""
        _, age, length, number, _ = np.array(self._of(year, "survey")).T
        place = SURVEY_LENGTHS.class_of(length)
        numbers = np.zeros((len(AGES), len(SURVEY_LENGTHS)))
        np.add.at(numbers, (age.astype(int), place), number)
        return numbers

    def masses(self, year: int) -> Array:
        """The mean weight (g) in each half-centimetre class, and 0 where no fish was weighed."""
        _, _, length, number, mass = np.array(self._of(year, "survey")).T
        place = SURVEY_LENGTHS.class_of(length)
        weighed = (
            np.bincount(place, w, len(SURVEY_LENGTHS)) for w in (number * mass, number * (mass > 0))
        )
        return ratio(*weighed)

    def biomass(self, year: int, *, below: float = math.inf) -> float:
        """The biomass aged 1 and older, kt, `below` a length in cm. Unweighed fish add nothing."""
        _, age, length, number, mass = np.array(self._of(year, "survey")).T
        return float((number * mass)[(age >= 1) & (length < below)].sum() / GRAMS_IN_KT)

    def recruits_per_spawner(self, *, maturing_length: float = MATURING_LENGTH) -> list[float]:
        """Fish aged 1 for each kt that was maturing (cm) two surveys earlier, year by year."""
        maturing = {y: self.biomass(y) - self.biomass(y, below=maturing_length) for y in self.years}
        return [
            float(self.numbers(year + 2)[1].sum()) / parents
            for year, parents in maturing.items()
            if parents > 0 and year + 2 in maturing
        ]


def read_survey(
    path: File, *, units: str | None = None, sheet: str | None = None, year: int | None = None
) -> Survey:
    """Read numbers and weights by year, age and length: a long table, or one column an age.

    `year` is that of a table with no column of years, such as StoX prints.
    """
    columns = (attrs.evolve(YEAR, required=False), _AGE, _CLASS, _LENGTH, _NUMBER, _WEIGHT)
    wide = Wide(_AGE, _NUMBER, blank_is_zero=True, beside=_BESIDE)
    table = read_table(path, (*columns, _BIOMASS), wide, units=units, sheet=sheet)
    _fill_years(table, year)
    years = {record.values["year"] for record in table.records if record.values["number"]}
    if not years:
        raise table.fault(table.header_row, "there are no fish at all. Give their numbers.")
    for empty in sorted(table.rows_of("year").keys() - years):
        cause = f"{empty} has no fish at all, and is taken as a year without a survey."
        _doubt(table, table.rows_of("year")[empty], cause)
    table = attrs.evolve(table, records=[r for r in table.records if r.values["year"] in years])
    for row, values in table.records:
        if values["number"] is None:
            raise table.fault(
                row, "the number is a missing value. Write 0 where no fish was found."
            )
    _fill_lengths(table)
    found = {k: r for k, r in table.by("year", "age", "length").items() if r.values["number"]}
    _check_weights(table, list(found.values()))
    if table.was_wide:
        _check_biomass(table)
    rows = ((*key, r.values["number"], r.values["weight"] or 0.0) for key, r in found.items())
    used = attrs.evolve(table, units={n: u for n, u in table.units.items() if n != _BIOMASS.name})
    return Survey(Path(path).name, tuple(rows), units=units_of(used))


def _doubt(table: Table, row: int, cause: str) -> None:
    warnings.warn(str(table.fault(row, cause)), MallotusWarning, stacklevel=3)


def _fill_years(table: Table, year: int | None) -> None:
    low, high = YEAR.bounds
    if year is not None and not (isinstance(year, Integral) and low <= year <= high):
        raise DataError(f"year is {year!r}. Give the year of the survey, as in 2000.")
    if "year" not in table.columns and year is None:
        raise NoYearError(
            f"{table.source}, row {table.header_row}: there is no column 'year'. Add one or pass "
            "year=. In a data folder, name the file as in survey_2000.txt."
        )
    if year is None:
        return
    for row, values in table.records:
        if values["year"] not in (None, year):
            raise table.fault(row, f"the year is {values['year']}, not {year}. Leave year= out.")
        values["year"] = year


def _check_biomass(table: Table) -> None:
    """A report's biomass should be its numbers times its weights."""
    stated: dict[int, dict[int, float]] = defaultdict(dict)
    made: dict[int, float] = defaultdict(float)
    for row, values in table.records:
        if (biomass := values[_BIOMASS.name]) is not None:
            stated[values["year"]][row] = biomass
            made[values["year"]] += values["number"] * (values["weight"] or 0) / GRAMS_IN_KT
    sums = {year: sum(rows.values()) for year, rows in stated.items()}
    if off := [y for y in sorted(sums) if abs(made[y] - sums[y]) > _BIOMASS_SLACK * sums[y] + 1]:
        _doubt(
            table,
            min(stated[off[0]]),
            f"the biomass sums to {sums[off[0]]:.0f} kt in {off[0]}, but the numbers and weights, "
            f"which are used, make {made[off[0]]:.0f} kt."
            + f" Nor do they agree in {spans(off[1:])}."
            * (len(off) > 1),
        )


def _class_midpoint(number: int) -> float:
    """The length, cm, of a class as the Institute of Marine Research numbers them."""
    return 4.75 + 0.5 * number


def _fill_lengths(table: Table) -> None:
    """Take absent lengths from the class number, if every other row bears that numbering out."""
    pairs = {(r.values["length group"], r.values["length"]) for r in table.records}
    agree = {n is not None and _class_midpoint(n) == length for n, length in pairs if length}
    for row, values in table.records:
        if values["length"]:
            continue
        if agree != {True} or values["length group"] is None:
            raise table.fault(row, "the length is missing or 0. Give the class's midpoint.")
        values["length"] = _class_midpoint(values["length group"])


def _check_weights(table: Table, records: list[Record]) -> None:
    totals: dict[int, float] = defaultdict(float)
    unweighed: dict[int, list[Record]] = defaultdict(list)
    for record in records:
        year, length, weight = (record.values[name] for name in ("year", "length", "weight"))
        if weight and not _CONDITION[0] <= 100 * weight / length**3 <= _CONDITION[1]:
            raise table.fault(
                record.row,
                f"no capelin of {length:g} cm weighs {weight:g} g. "
                "Correct the values, or the units in their headers.",
            )
        if record.values["age"] >= 1:
            totals[year] += record.values["number"]
            unweighed[year] += [] if weight else [record]
    for year, lacking in unweighed.items():
        share = sum(record.values["number"] for record in lacking) / totals[year]
        if share > _MOST_UNWEIGHED:
            raise table.fault(
                lacking[0].row,
                f"the weight is missing, as for {share:.0%} of the fish of {year}, so that "
                "year's biomass would be too low. Give their mean weights.",
            )
