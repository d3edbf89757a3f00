"""Finds a variable's dates in a file, and puts any CF calendar on the model's clock."""

import calendar
import re
from datetime import datetime
from typing import Any, NamedTuple

import cftime
import numpy as np

from mallotus.coupler._basics import clock
from mallotus.coupler._readers.ocean.fixed import TIME_NAME, is_time
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler.arrays import Array

_CALENDARS = {  # as ROMS and MOM spell them
    "": "standard",
    "gregorian_proleptic": "proleptic_gregorian",
    "no_leap": "noleap",
    "365_days": "noleap",
    "365.0 days in every year": "noleap",
    "360.0 days in every year": "360_day",
    "thirty_day_months": "360_day",
}
_NOT_THE_DATE = re.compile(r"reference|reftime|_run$|^dstart$|^average_t", re.I)
_SQUEEZE = 1200  # a model day that no real month has takes 72 s
_MONTHS = re.compile(r"(?:calendar[_ ])?(month|year)s? +since +(.*)", re.I)
_ORIGIN = re.compile(r"since (\d{4})[-/](\d\d?)[-/](\d\d?)")  # UCLA ROMS has it in the long name
_CENTRED = 0.05  # of a period: a date this near its middle is left as it is


class Dates(NamedTuple):
    """A variable's records: the dimension if any, their times, and the period that means cover."""

    dim: str | None
    times: Array
    period: tuple[float, float] | None
    are_means: bool  # whether the file says so


def dates_of(source: Source, variable: Variable, dims: list[str]) -> Dates:
    """The times of a variable's records. That of a mean is the middle of its bounds."""
    listed = variable.text("coordinates").split()
    found = [
        v
        for v in source.variables.values()
        if is_time(v)
        and (set(v.dims) <= set(dims) or (v.path == variable.path and _is_lone_time(v)))
        and not _NOT_THE_DATE.search(v.name)
        and not _NOT_THE_DATE.search(v.text("standard_name"))
    ]
    if not found:
        raise variable.fault(
            "has no time. Give it a time coordinate with units such as 'days since 2000-01-01'."
        )
    time = max(
        found,
        key=lambda v: (
            " since " in _units(v),
            len(v.dims),
            v.name in dims,
            v.name in listed,
            v.text("standard_name") == "time",
        ),
    )
    dim = time.dims[0] if time.dims and time.dims[0] in dims else None
    numbers = np.ravel(time.read())
    if not numbers.size or not np.isfinite(numbers).all():
        raise time.fault("lacks values, so the file is unfinished. Write or download it again.")
    method = re.search(r"\b\w*time\w*: (\w+)", variable.text("cell_methods"), re.I)
    about = f"{variable.text('long_name')} {source.attributes.get('title', '')}"
    are_means = method[1] == "mean" if method else bool(re.search("monthly.mean", about, re.I))
    bounds = None if method and method[1] == "point" else _bounds(source, time, numbers)
    if bounds is None:
        return Dates(dim, _times(time, numbers), None, are_means)
    middles = bounds.mean(axis=1)
    is_centred = np.abs(numbers - middles) <= _CENTRED * np.ptp(bounds, axis=1)
    first, last = _times(time, np.array([bounds.min(), bounds.max()]))
    return Dates(dim, _times(time, np.where(is_centred, numbers, middles)), (first, last), True)


def _is_lone_time(variable: Variable) -> bool:
    return list(variable.sizes.values()) == [1] and bool(TIME_NAME.fullmatch(variable.name))


def _units(time: Variable) -> str:
    units, origin = time.text("units"), _ORIGIN.search(time.text("long_name"))
    return (
        f"{units} since {'-'.join(origin.groups())}" if origin and "since" not in units else units
    )


def _bounds(source: Source, time: Variable, numbers: Array) -> Array | None:
    """Each record's first and last time, if they are given and hold its date."""
    given = source.variables.get(time.text("bounds"))
    if given is None or given.text("units") not in ("", "days", time.text("units")):
        in_months = _MONTHS.fullmatch(time.text("units"))
        is_mid_month = in_months and in_months[1].lower() == "month" and (numbers % 1 == 0.5).all()
        return np.add.outer(numbers, [-0.5, 0.5]) if is_mid_month else None
    if given.dims[:-1] != time.dims or given.sizes.get("".join(given.dims[-1:])) != 2:
        return None
    bounds = given.read().reshape(-1, 2)
    width = np.ptp(bounds, axis=1)
    # Bounds are left behind when a tool gives the time other units.
    return (
        bounds if (np.abs(numbers - bounds.mean(axis=1)) <= width).all() and width.any() else None
    )


def _times(time: Variable, numbers: Array) -> Array:
    name = (time.text("calendar") or time.text("calendar_type")).lower()
    units, kind = _units(time), _CALENDARS.get(name, name)
    try:
        if in_months := _MONTHS.fullmatch(units):
            origin = cftime.num2date(0, f"days since {in_months[2]}", "all_leap")
            months = numbers * (12 if in_months[1].lower() == "year" else 1)
            return np.round([_months_after(origin, count) for count in months.tolist()])
        return np.round([_on_clock(date) for date in cftime.num2date(numbers, units, kind)])
    except (ValueError, OverflowError, TypeError, KeyError) as error:
        raise time.fault(
            f"cannot be read as dates with the units {time.text('units')!r} ({error}). "
            "Give it a CF calendar and units such as 'days since 2000-01-01'."
        ) from None


def _months_after(origin: Any, count: float) -> float:
    """In calendar months, which is what the files mean; UDUNITS would take a twelfth of a year."""
    whole, share = divmod(12 * origin.year + origin.month - 1 + count, 1)
    start, end = (
        _on_clock(cftime.datetime(n // 12, n % 12 + 1, origin.day, origin.hour, calendar=""))
        for n in (int(whole), int(whole) + 1)
    )
    return float(start + share * (end - start))


def _on_clock(date: Any) -> float:
    """The real date of the same name. Days such as 30 February end the month's last hour."""
    last = calendar.monthrange(date.year, date.month)[1]
    midnight = clock.to_time(datetime(date.year, date.month, min(date.day, last)))
    seconds = 3600 * date.hour + 60 * date.minute + date.second + date.microsecond / 1e6
    if date.day > last:
        seconds = clock.DAY - ((31 - date.day) * clock.DAY - seconds) / _SQUEEZE
    return float(midnight + seconds)
