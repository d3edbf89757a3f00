"""Finds a variable's dates in a file, and puts any CF calendar on the model's clock."""

import calendar
import re
from datetime import datetime
from typing import Any

import cftime
import numpy as np

from mallotus.coupler._basics import clock
from mallotus.coupler._readers.ocean.source import Source, Variable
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
_TIME_NAME = re.compile(r"(ocean_|scrum_)?time(_counter)?|t|mt", re.I)
_NOT_THE_DATE = re.compile(r"reference|reftime|_run$|^dstart$|^average_t", re.I)
_SQUEEZE = 1200  # a model day that no real month has takes 72 s


def dates_of(source: Source, variable: Variable, dims: list[str]) -> tuple[str | None, Array]:
    """Which of the dimensions is time, if any is, and the time of each record."""
    listed = variable.text("coordinates").split()
    found = [
        v
        for v in source.variables.values()
        if len(v.dims) <= 1
        and (set(v.dims) <= set(dims) or (v.path == variable.path and _is_lone_time(v)))
        and not _NOT_THE_DATE.search(v.name)
        and not _NOT_THE_DATE.search(v.text("standard_name"))
        and (_TIME_NAME.fullmatch(v.name) or " since " in v.text("units"))
    ]
    if not found:
        raise variable.fault(
            "has no time. Give it a time coordinate with units such as 'days since 2000-01-01'."
        )
    time = max(
        found,
        key=lambda v: (
            " since " in v.text("units"),
            len(v.dims),
            v.name in dims,
            v.name in listed,
            v.text("standard_name") == "time",
        ),
    )
    return (time.dims[0] if time.dims and time.dims[0] in dims else None), _times(time)


def _is_lone_time(variable: Variable) -> bool:
    return list(variable.sizes.values()) == [1] and bool(_TIME_NAME.fullmatch(variable.name))


def _times(time: Variable) -> Array:
    numbers = np.ravel(time.read())
    if not numbers.size or not np.isfinite(numbers).all():
        raise time.fault("lacks values, so the file is unfinished. Write or download it again.")
    name = (time.text("calendar") or time.text("calendar_type")).lower()
    try:
        dates = cftime.num2date(numbers, time.text("units"), _CALENDARS.get(name, name))
        times = np.round([_on_clock(date) for date in dates])
    except (ValueError, OverflowError, TypeError) as error:
        raise time.fault(
            f"cannot be read as dates with the units {time.text('units')!r} ({error}). "
            "Give it a CF calendar and units such as 'days since 2000-01-01'."
        ) from None
    return np.asarray(times, dtype=np.float64)


def _on_clock(date: Any) -> float:
    """The real date of the same name. Days such as 30 February end the month's last hour."""
    last = calendar.monthrange(date.year, date.month)[1]
    midnight = clock.to_time(datetime(date.year, date.month, min(date.day, last)))
    seconds = 3600 * date.hour + 60 * date.minute + date.second + date.microsecond / 1e6
    if date.day > last:
        seconds = clock.DAY - ((31 - date.day) * clock.DAY - seconds) / _SQUEEZE
    return float(midnight + seconds)
