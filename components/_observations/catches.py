"""Capelin landings."""

import warnings
from contextlib import suppress
from pathlib import Path

import attrs

from mallotus.components._observations.series import AGE, YEAR, File, Series, units_of
from mallotus.coupler import DataError, MallotusWarning
from mallotus.coupler.tables import Column, Wide, read_table

_CATCH = Column(
    "catch",
    "catches, total catch, fangst, вылов, улов",
    "kt",
    bounds=(0, 10_000),  # the record is under 3,000
    example="kt",
    gaps=True,
    otherwise="landings, total landings, yield, landinger",
    # As ICES Standard Graphs has spelled it over the years.
    units_from="catches landings units, catches ladings units, units weigths, units weights",
    adds=True,
)
_ANY = Column("number", units="1", implied="1", gaps=True)


@attrs.frozen(repr=False)
class Catches(Series):
    """Landings by calendar year. A row is year and kt."""

    def landings(self, year: int) -> float:
        """The year's landings, kt."""
        return float(self._of(year, "catch")[0][1])


def read_catches(path: File, *, units: str | None = None, sheet: str | None = None) -> Catches:
    """Read landings by year. `units` are for a file that gives none."""
    table = read_table(path, (YEAR, _CATCH), units=units, sheet=sheet)
    found = ((*key, record.values["catch"]) for key, record in table.by("year").items())
    if not (rows := tuple(row for row in found if row[1] is not None)):
        raise table.fault(table.header_row, "every catch is missing. Fill them in.")
    return Catches(Path(path).name, rows, units=units_of(table))


def is_by_age(path: Path) -> bool:
    """Whether a table has ages and no landings, as one of the catch in numbers has."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MallotusWarning)  # told when it is read
        try:
            read_catches(path)
        except DataError:
            for columns, wide in (((YEAR, AGE), None), ((YEAR, AGE, _ANY), Wide(AGE, _ANY))):
                with suppress(DataError):
                    return bool(read_table(path, columns, wide))
    return False
