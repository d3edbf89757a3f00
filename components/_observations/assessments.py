"""Assessed stocks by year and age: cod and herring."""

import warnings
from itertools import product
from pathlib import Path

import attrs
import numpy as np

from mallotus.components._observations import file_names
from mallotus.components._observations.series import (
    AGE,
    NUMBER,
    WEIGHT,
    YEAR,
    File,
    Series,
    units_of,
)
from mallotus.components._shared.conversions import KG_IN_KT
from mallotus.coupler import DataError, MallotusWarning, suggest
from mallotus.coupler.arrays import Array
from mallotus.coupler.tables import Column, Record, Table, Wide, read_table


def _optional(name: str, synonyms: str, units: str, most: float, in_flr: str = "") -> Column:
    column = Column(name, synonyms, units, (0, most), implied=units, required=False, gaps=True)
    return attrs.evolve(column, otherwise=in_flr and f"{in_flr} ({units})")


_RATES = (
    _optional(
        "maturity", "proportion mature, mature, modning, andel moden, зрелость", "1", 1, "mat"
    ),
    _optional(
        "fishing mortality", "f, fiskedødelighet, промысловая смертность", "yr-1", 10, "harvest"
    ),
    _optional("natural mortality", "m, naturlig dødelighet, естественная смертность", "yr-1", 10),
)
_COD = (
    attrs.evolve(NUMBER, bounds=(0, 2e10), peak=5e6),
    attrs.evolve(WEIGHT, bounds=(0, 60), peak=0.06, required=False),
    *_RATES,
)
_HERRING = (
    attrs.evolve(NUMBER, bounds=(0, 2e12), peak=1e8),
    attrs.evolve(WEIGHT, bounds=(0, 2), peak=0.002, required=False),
    *_RATES,
)
_QUANTITIES = [column.name for column in _COD]
# The Arctic Fisheries Working Group's files: what each holds, and the units that they leave out.
PUBLISHED = {
    "natage": ("number", "thousand"),
    "wstock": ("weight", "kg"),
    "maturity": ("maturity", "1"),
    "fatage": ("fishing mortality", "yr-1"),
    "natmort": ("natural mortality", "yr-1"),
}
# SAM's and the Lowestoft VPA's names for the same. Their numbers have no customary units.
_BY_NAME: dict[str, tuple[str, str | None]] = {
    **PUBLISHED,
    **dict.fromkeys(("n", "ntable"), ("number", None)),
    **dict.fromkeys(("sw", "west"), PUBLISHED["wstock"]),
    **dict.fromkeys(("mo", "matprop"), PUBLISHED["maturity"]),
    **dict.fromkeys(("f", "faytable"), PUBLISHED["fatage"]),
    **dict.fromkeys(("nm", "natmor"), PUBLISHED["natmort"]),
}
_FEW_HERRING = 2e9  # the weakest stock of 1988-2007 had several times as many at some age


@attrs.frozen(repr=False)
class Assessment(Series):
    """A stock on 1 January. Each look-up gives one value for each of `ages`.

    A row is year, age, individuals, weight (kg), proportion mature, F and M (per year), with None
    for what the table lacks.
    """

    @property
    def ages(self) -> list[int]:
        """The ages, the same in every year. The last may be a plus group."""
        return sorted({row[1] for row in self.rows})

    @property
    def gaps(self) -> list[int]:
        """The years within its span that it lacks, or in which a number is missing."""
        return sorted({*super().gaps, *(row[0] for row in self.rows if row[2] is None)})

    def numbers(self, year: int) -> Array:
        """Individuals."""
        return self._at_age("number", year)

    def weights(self, year: int) -> Array:
        """Mean weights, kg."""
        return self._at_age("weight", year)

    def maturity(self, year: int) -> Array:
        """The proportions mature."""
        return self._at_age("maturity", year)

    def fishing_mortality(self, year: int) -> Array:
        """F, per year."""
        return self._at_age("fishing mortality", year)

    def natural_mortality(self, year: int) -> Array:
        """M, per year."""
        return self._at_age("natural mortality", year)

    def biomass(self, year: int) -> float:
        """The biomass of all ages, kt."""
        return float((self.numbers(year) * self.weights(year)).sum() / KG_IN_KT)

    def _at_age(self, quantity: str, year: int) -> Array:
        values = [row[2 + _QUANTITIES.index(quantity)] for row in self._of(year, "assessment")]
        if None in values:
            raise DataError(
                f"{self.source} has no {quantity} for age {self.ages[values.index(None)]} in "
                f"{year}. Add it to the table."
            )
        return np.array(values)


def read_cod(
    path: File, *, holds: str | None = None, units: str | None = None, sheet: str | None = None
) -> Assessment:
    """Read cod by year and age: a long table, a wide one, or a folder of the published five.

    `holds` says what a wide table's cells are, such as "weight", where its name does not.
    """
    return _read(Path(path).expanduser(), _COD, holds, units, sheet)


def read_herring(
    path: File, *, holds: str | None = None, units: str | None = None, sheet: str | None = None
) -> Assessment:
    """Read herring by year and age, in any of the forms that `read_cod` takes."""
    found = _read(Path(path).expanduser(), _HERRING, holds, units, sheet)
    most = max(row[2] or 0 for row in found.rows)
    if 0 < most < _FEW_HERRING and len(found.years) >= 10:
        warnings.warn(
            f"{path} is read with {found.units}, which gives at most {most / 1e6:,.0f} million "
            "herring of one age. If that is too few, give the units in a title or the header.",
            MallotusWarning,
            stacklevel=2,
        )
    return found


def tables_in(folder: Path) -> dict[str, Path]:
    """The files of a folder that hold one quantity each, by that quantity."""
    names = {q: [name for name, (held, _) in _BY_NAME.items() if held == q] for q in _QUANTITIES}
    return {q: file for q, stems in names.items() if (file := file_names.find(folder, stems))}


def _read(
    path: Path, columns: tuple[Column, ...], holds: str | None, units: str | None, sheet: str | None
) -> Assessment:
    if not path.is_dir():
        return _joined(path.name, [_table(path, columns, holds, units, sheet)])
    files = tables_in(path)
    for stem in ("natage", "wstock") if columns is _COD else ("natage",):
        if PUBLISHED[stem][0] not in files:
            raise DataError(
                f"{path} has no {stem}.csv, the {PUBLISHED[stem][0]}s at age. "
                "Add it, or name one table's file instead of the folder."
            )
    given = {"number": units}
    tables = [_table(file, columns, None, given.get(q), None) for q, file in files.items()]
    return _joined(path.resolve().name, tables)


def _table(
    path: Path, columns: tuple[Column, ...], holds: str | None, units: str | None, sheet: str | None
) -> Table:
    name = (sheet or "").casefold() or file_names.stem(path)
    published, implied = _BY_NAME.get(name, (None, None))
    quantity = holds.replace("_", " ").removesuffix("s") if holds else published or "number"
    if quantity not in _QUANTITIES:
        raise DataError(f"A table cannot hold {holds!r}. {suggest(quantity, _QUANTITIES)}")
    held = attrs.evolve(columns[_QUANTITIES.index(quantity)], required=True)
    if quantity == published:
        held = attrs.evolve(held, implied=implied)
    others = [attrs.evolve(c, required=False) for c in columns if c.name != quantity]
    wide = Wide(AGE, held, beside="biomass, ssb, tsb, fbar, sop, totalnum, totalbio, totspbio")
    table = read_table(path, (YEAR, AGE, held, *others), wide, units=units, sheet=sheet)
    weighed = any(record.values["weight"] for record in table.records)
    if not (table.was_wide or holds or published or weighed or columns is _HERRING):
        cause = f"there is no column {WEIGHT.header!r}, or it is empty. Add the weights."
        cause += " To read the numbers alone, pass holds='number'."
        raise table.fault(table.header_row, cause)
    if all(record.values[quantity] is None for record in table.records):
        raise table.fault(table.header_row, f"every {quantity} is missing. Fill them in.")
    table.check_unbroken("age", table.rows_of("age"))
    return table


def _joined(source: str, tables: list[Table]) -> Assessment:
    """One assessment, for the years and ages of the first table."""
    years = {record.values["year"] for record in tables[0].records if _has_values(record)}
    keys = product(sorted(years), sorted(tables[0].rows_of("age")))
    rows = {key: dict.fromkeys(_QUANTITIES) for key in keys}
    for table in tables:
        if table.rows_of("age").keys() != tables[0].rows_of("age").keys():
            raise table.fault(
                table.header_row, f"the ages differ from those in {tables[0].source}. Match them."
            )
        for key, record in table.by("year", "age").items():
            if key in rows:
                rows[key] |= {q: record.values[q] for q in _QUANTITIES if q in table.columns}
    whole = tuple((*key, *values.values()) for key, values in rows.items())
    return Assessment(source, whole, units=units_of(*tables))


def _has_values(record: Record) -> bool:
    return any(record.values[quantity] is not None for quantity in _QUANTITIES)
