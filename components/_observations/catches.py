"""Capelin landings."""

from pathlib import Path

import attrs

from mallotus.components._observations.series import YEAR, File, Series
from mallotus.coupler.tables import Column, read_table

_CATCH = Column(
    "catch",
    "catches, total catch, landings, total landings, yield, fangst, landinger, вылов, улов",
    "kt",
    bounds=(0, 10_000),  # the record is under 3,000
    example="kt",
)


@attrs.frozen(repr=False)
class Catches(Series):
    """Landings by calendar year. A row is year and kt."""

    def landings(self, year: int) -> float:
        """The year's landings, kt."""
        return float(self._of(year, "catch")[0][1])


def read_catches(path: File, *, sheet: str | None = None) -> Catches:
    """Read landings by year."""
    table = read_table(path, (YEAR, _CATCH), sheet=sheet)
    rows = tuple((*key, record.values["catch"]) for key, record in table.by("year").items())
    table.check_unbroken("year", table.rows_of("year"))
    return Catches(Path(path).name, rows)
