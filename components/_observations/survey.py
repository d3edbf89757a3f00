"""The capelin survey."""

import math
from collections import defaultdict
from pathlib import Path

import attrs
import numpy as np

from mallotus.components._observations.series import AGE, NUMBER, WEIGHT, YEAR, File, Series
from mallotus.components._shared.conversions import GRAMS_IN_KT
from mallotus.components.variables import AGES, MATURING_LENGTH, SURVEY_LENGTHS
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
)
_CONDITION = (0.02, 10)  # 100 g cm-3; surveyed capelin have 0.2-0.7, a slip of units 1000 times off
_MOST_UNWEIGHED = 0.05  # of a year's fish; more would bias its biomass


@attrs.frozen(repr=False)
class Survey(Series):
    """Capelin on 1 October. A row is year, age, length (cm), individuals and mean weight (g)."""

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


def read_survey(path: File, *, units: str | None = None, sheet: str | None = None) -> Survey:
    """Read numbers and weights by year, age and length: a long table, or one column an age."""
    columns = (YEAR, _AGE, _CLASS, _LENGTH, _NUMBER, _WEIGHT)
    wide = Wide(_AGE, _NUMBER, blank_is_zero=True, beside="biomass, biomasse, биомасса")
    table = read_table(path, columns, wide, units=units, sheet=sheet)
    _fill_lengths(table)
    found = {k: r for k, r in table.by("year", "age", "length").items() if r.values["number"]}
    years = table.rows_of("year")
    table.check_unbroken("year", years)
    for year in sorted(set(years) - {key[0] for key in found}):
        raise table.fault(years[year], f"{year} has no fish at all. Give its numbers.")
    _check_weights(table, list(found.values()))
    rows = ((*key, r.values["number"], r.values["weight"] or 0.0) for key, r in found.items())
    return Survey(Path(path).name, tuple(rows))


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
