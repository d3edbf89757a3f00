"""Monthly sea temperatures, such as the Kola section's."""

from pathlib import Path

import attrs
import numpy as np

from mallotus.components._observations.series import YEAR, File, Series
from mallotus.coupler import DataError
from mallotus.coupler.arrays import Array
from mallotus.coupler.tables import Column, Wide, read_table

_MONTH_NAMES = (
    "i jan january januar янв январь января",
    "ii feb february februar фев февр февраль февраля",
    "iii mar march mars мар март марта",
    "iv apr april апр апрель апреля",
    "v may mai май мая",
    "vi jun june juni июн июнь июня",
    "vii jul july juli июл июль июля",
    "viii aug august авг август августа",
    "ix sep sept september сен сент сентябрь сентября",
    "x oct okt october oktober окт октябрь октября",
    "xi nov november ноя нояб ноябрь ноября",
    "xii dec des december desember дек декабрь декабря",
)
_MONTH = Column(
    "month",
    "mon, måned, maaned, mnd, месяц",
    bounds=(1, 12),
    labels={name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()},
)
_TEMPERATURE = Column(
    "temperature",
    "temp, t, mean temperature, sea temperature, water temperature, temperatur, температура",
    "degC",
    bounds=(-2.5, 25),  # a cold sea in kelvin or Fahrenheit falls outside, so degC can be implied
    example="degC",
    implied="degC",
    gaps=True,
)


@attrs.frozen(repr=False)
class Temperatures(Series):
    """Monthly means. A row is year, month and degC; the first and last year may be partial."""

    def at(self, year: int, month: int) -> float:
        """One month's mean, degC."""
        for _, found, value in self._of(year, "temperature"):
            if found == month:
                return float(value)
        first, last = (f"{row[0]}-{row[1]:02}" for row in (self.rows[0], self.rows[-1]))
        raise DataError(
            f"{self.source} has no temperature of {year}-{month:02}; it covers {first} to {last}. "
            "Keep within those months, or add the month to the table."
        )

    def monthly(self, year: int) -> Array:
        """The twelve means of a year, degC."""
        return np.array([self.at(year, month) for month in range(1, 13)])


def read_temperatures(
    path: File, *, units: str | None = None, sheet: str | None = None
) -> Temperatures:
    """Read temperatures by year and month: a long table, or one column a month."""
    wide = Wide(_MONTH, _TEMPERATURE)
    table = read_table(path, (YEAR, _MONTH, _TEMPERATURE), wide, units=units, sheet=sheet)
    every = table.by("year", "month")
    found = {key: r for key, r in every.items() if r.values["temperature"] is not None}
    if not found:
        raise table.fault(table.header_row, "every temperature is missing. Fill them in.")
    rows = {12 * year + month - 1: record.row for (year, month), record in found.items()}
    for (year, month), record in every.items():
        if (year, month) not in found and min(rows) < 12 * year + month - 1 < max(rows):
            raise table.fault(
                record.row, f"the temperature of {year}-{month:02} is missing. Fill it in."
            )
    table.check_unbroken("month", rows, lambda count: f"{count // 12}-{count % 12 + 1:02}")
    values = tuple((*key, record.values["temperature"]) for key, record in found.items())
    return Temperatures(Path(path).name, values)


def repeat_last_months(series: Temperatures, year: int) -> tuple[Temperatures, str | None]:
    """A series with its last twelve months repeated through `year`, and a note if so."""
    last = series.rows[-1][:2]
    if last >= (year, 12):
        return series, None
    ending = f"{series.source} ends in {last[0]}-{last[1]:02}"
    if len(series.rows) < 12:
        raise DataError(f"{ending}, and has no twelve months to repeat. Extend the table.")
    repeated = {month: value for _, month, value in series.rows[-12:]}
    months = ((new, month) for new in range(last[0], year + 1) for month in range(1, 13))
    added = tuple((*when, repeated[when[1]]) for when in months if when > last)
    note = f"{ending}, so its last twelve months are repeated until {year}-12."
    return attrs.evolve(series, rows=series.rows + added), note
