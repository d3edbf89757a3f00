"""Dates as written in cells."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = {name: n for n, name in enumerate(_MONTHS, 1)} | {"mai": 5, "okt": 10, "des": 12}
_TIME = r"(?:[ T]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))?)?[*†‡]*"
_FORMS = [
    re.compile(form + _TIME)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<day>\d\d?)[-. ]+(?P<month>[^\W\d]{3,9})[-., ]+(?P<year>\d{4})",
        r"(?P<month>[^\W\d]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]
_EITHER = re.compile(r"(?P<day>\d\d?)[-/](?P<month>\d\d?)[-/](?P<year>\d{4})" + _TIME)


def is_date(cell: str) -> bool:
    """Whether a cell is meant as a date, be it a bad one."""
    return bool(re.match(r"\d{4}|\d\d?[-/. ]+\w+[-/. ]+\d\d", cell) or _FORMS[-1].fullmatch(cell))


def day_first(cells: Iterable[str]) -> bool | None:
    """Whether a column's dates with slashes or dashes start with the day; None if none tells."""
    for found in filter(None, map(_EITHER.fullmatch, cells)):
        if max(int(found["day"]), int(found["month"])) > len(_MONTHS):
            return int(found["day"]) > len(_MONTHS)
    return None


def parse(cell: str, day_first: bool | None) -> datetime:
    """A cell's date, in UTC if it has a zone. A ValueError says what is wrong."""
    with suppress(ValueError, OverflowError):
        when = datetime.fromisoformat(cell)
        return when.astimezone(UTC).replace(tzinfo=None) if when.tzinfo else when
    found = next(filter(None, (form.fullmatch(cell) for form in (*_FORMS, _EITHER))), None)
    parts = {name: part for name, part in found.groupdict().items() if part} if found else {}
    if found and found.re is _EITHER and not day_first:
        if day_first is None and int(parts["day"]) != int(parts["month"]):
            raise ValueError("may have the day or the month first. Write it as in 1981-10-25.")
        parts["day"], parts["month"] = parts["month"], parts["day"]
    with suppress(ValueError, KeyError):
        parts["month"] = str(_NAMED.get(parts["month"][:3].casefold(), parts["month"]))
        names = ("year", "month", "day", "hour", "minute", "second")
        year, month, day, hour, minute, second = (int(parts.get(name, 0)) for name in names)
        return datetime(year, month, day, hour, minute, second)
    raise ValueError("is not a clear date. Write a whole day, as in 1981-10-25.")
