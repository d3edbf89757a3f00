"""Monthly sea temperatures, such as the Kola section's."""

import re
import warnings
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import attrs
import numpy as np

from mallotus.components._observations.series import YEAR, File, Series, spans, units_of
from mallotus.coupler import DataError, MallotusWarning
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
_COLDEST_MEAN = 2  # degC; the section's coldest month averages 3, and its anomalies stay under 2
_ADD_NORMAL = "Add the normal of each month to them."
_ANOMALY = re.compile("anomal|deviation|departure|avvik|аномал|отклонен", re.I)


@attrs.frozen(repr=False)
class Temperatures(Series):
    """Monthly means. A row is year, month and degC; any month may be missing."""

    def at(self, year: int, month: int) -> float:
        """One month's mean, degC."""
        if (value := self._by_month.get(12 * year + month - 1)) is None or not 1 <= month <= 12:
            raise DataError(
                f"{self.source} has no temperature of {year}-{month:02}; it covers "
                f"{months(self._by_month)}. Keep within those months, or add it to the table."
            )
        return value

    @cached_property
    def _by_month(self) -> dict[int, float]:
        """The means, by the number of months since January of the year 0."""
        return {12 * year + month - 1: float(value) for year, month, value in self.rows}

    def has(self, year: int, month: int) -> bool:
        """Whether a month has a value."""
        return 12 * year + month - 1 in self._by_month

    @property
    def gaps(self) -> list[int]:
        """The years that lack a month between the first and the last."""
        known = self._by_month
        return sorted({n // 12 for n in range(min(known), max(known)) if n not in known})

    def monthly(self, year: int) -> Array:
        """The twelve means of a year, degC."""
        return np.array([self.at(year, month) for month in range(1, 13)])


def read_temperatures(
    path: File, *, units: str | None = None, sheet: str | None = None
) -> Temperatures:
    """Read temperatures by year and month: a long table, or one column a month."""
    wide = Wide(_MONTH, _TEMPERATURE)
    try:
        table = read_table(path, (YEAR, _MONTH, _TEMPERATURE), wide, units=units, sheet=sheet)
    except DataError as error:  # which would advise to rename the column
        if not _ANOMALY.search(str(error).replace(str(Path(path)), "")):
            raise
        raise DataError(f"{path} holds anomalies, and no temperatures. {_ADD_NORMAL}") from None
    every = table.by("year", "month")
    found = {key: r for key, r in every.items() if r.values["temperature"] is not None}
    if not found:
        raise table.fault(table.header_row, "every temperature is missing. Fill them in.")
    values = tuple((*key, record.values["temperature"]) for key, record in found.items())
    mean = np.mean([value for *_, value in values])
    is_called = bool(_ANOMALY.search(f"{table.title} {Path(path).name} {sheet}"))
    cause = f"the values average {mean:.1f} degC, where the Kola section has about 4"
    cause += ", and are called anomalies" * is_called
    if is_called and mean < _COLDEST_MEAN:
        raise table.fault(table.header_row, f"{cause}. {_ADD_NORMAL}")
    if is_called or mean < _COLDEST_MEAN:
        doubt = table.fault(
            table.header_row, f"{cause}. If they are anomalies, {_ADD_NORMAL.lower()}"
        )
        warnings.warn(str(doubt), MallotusWarning, stacklevel=2)
    return Temperatures(Path(path).name, values, units=units_of(table))


def months(counts: Iterable[int]) -> str:
    """Months since the year 0, as in `1951-01 to 2016-07, 2017-01`."""
    return spans(counts, lambda count: f"{count // 12}-{count % 12 + 1:02}", " to ")


def repeat_last_months(series: Temperatures, year: int) -> tuple[Temperatures, str | None]:
    """A series with its last twelve months repeated through `year`, and a note if so."""
    last = series.rows[-1][:2]
    if last >= (year, 12):
        return series, None
    ending = f"{series.source} ends in {last[0]}-{last[1]:02}"
    if len(repeated := {month: value for _, month, value in series.rows}) < 12:
        raise DataError(f"{ending}, and has no twelve months to repeat. Extend the table.")
    dates = ((new, month) for new in range(last[0], year + 1) for month in range(1, 13))
    added = tuple((*when, repeated[when[1]]) for when in dates if when > last)
    note = f"{ending}, so its last twelve months are repeated until {year}-12."
    return attrs.evolve(series, rows=series.rows + added), note
