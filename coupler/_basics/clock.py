"""Model time: whole seconds since 1970 on the Gregorian calendar, and dates that recur yearly."""

import calendar
import math
import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ParameterError, UnitError

DAY = 86_400
YEAR = 365.25 * DAY
_EPOCH = datetime(1970, 1, 1)

DateLike = str | date
DurationLike = str | timedelta


def to_time(when: DateLike) -> int:
    """A date, or its ISO text, in seconds since 1970."""
    try:
        moment = datetime.fromisoformat(str(when).strip())
    except ValueError:
        raise ParameterError(f"{when!r} is not a date. Write it as in 1981-10-01.") from None
    if moment.tzinfo is not None:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return round((moment - _EPOCH).total_seconds())


def _midnight(day: date) -> int:
    return (day.toordinal() - _EPOCH.toordinal()) * DAY


def to_date(time: float) -> datetime:
    """Seconds since 1970 as a date."""
    return _EPOCH + timedelta(seconds=time)


@lru_cache(maxsize=16)  # every component asks for the same few times
def day_of_year(time: float) -> float:
    """A time as a day number: 1.0 as 1 January begins."""
    moment = to_date(time)
    return 1 + (moment - datetime(moment.year, 1, 1)).total_seconds() / DAY


def format_time(time: float) -> str:
    """ISO text, with the time of day only if it is not midnight."""
    return to_date(time).isoformat(sep=" ", timespec="seconds").removesuffix(" 00:00:00")


def to_seconds(duration: DurationLike, what: str) -> int:
    """A positive duration such as `"12 h"` in whole seconds; `what` names it in messages."""
    remedy = "Write it with units, as in '1 d' or '12 h'."
    if isinstance(duration, timedelta):
        seconds = duration.total_seconds()
    elif re.fullmatch(r"[-+.\d\s]*", str(duration)):
        raise ParameterError(f"The {what} {duration!r} has no units. {remedy}")
    else:
        try:
            seconds = float(units.magnitude(duration, "s"))
        except UnitError as error:
            raise ParameterError(f"The {what} {duration!r} is not a duration: {error}") from None
    if not 1 <= seconds < math.inf or abs(seconds - round(seconds)) > 1e-6:
        raise ParameterError(
            f"The {what} {duration!r} is not a positive, whole number of seconds. {remedy}"
        )
    return round(seconds)


def format_duration(seconds: int) -> str:
    """A duration in the largest unit that it fills exactly."""
    name, size = next(
        unit for unit in (("d", DAY), ("h", 3600), ("min", 60), ("s", 1)) if seconds % unit[1] == 0
    )
    return f"{seconds // size} {name}"


def count_sub_steps(seconds: float, longest_days: float) -> int:
    """The fewest equal parts of a step, none of them longer than a limit."""
    return max(1, math.ceil(seconds / DAY / longest_days - 1e-9))


def add_months(time: int, months: int) -> int:
    """The same day some calendar months on, or the month's last day if it has no such day."""
    moment = to_date(time)
    year, month = divmod(moment.year * 12 + moment.month - 1 + months, 12)
    day = min(moment.day, calendar.monthrange(year, month + 1)[1])
    return to_time(moment.replace(year=year, month=month + 1, day=day))


class Anniversary(NamedTuple):
    """A day that comes every year."""

    month: int
    day: int

    @classmethod
    def parse(cls, text: str) -> "Anniversary":
        """Read `"10-01"` as 1 October."""
        try:
            day = date.fromisoformat(f"2001-{text}")
        except ValueError:
            raise ParameterError(
                f"{text!r} is not a day of every year. Write month and day, as in '10-01'."
            ) from None
        return cls(day.month, day.day)

    def after(self, time: int) -> int:
        """Its first occurrence later than a time."""
        year = to_date(max(time, _midnight(date.min))).year
        this_year = _midnight(date(year, *self))
        return this_year if this_year > time else _midnight(date(year + 1, *self))

    def latest(self, time: int) -> int:
        """Its last occurrence up to and at a time."""
        return to_time(date(to_date(self.after(time)).year - 1, *self))

    def __str__(self) -> str:
        return f"{self.month:02}-{self.day:02}"


class DayOfYear(NamedTuple):
    """A moment that comes every year, by its day number: 1.0 as 1 January begins."""

    number: float

    def after(self, time: int) -> int:
        """Its first occurrence later than a time, to the second."""
        year, offset = to_date(max(time, to_time(date.min))).year, round((self.number - 1) * DAY)
        times = (to_time(date(year + n, 1, 1)) + offset for n in (0, 1, 2))
        return next(moment for moment in times if moment > time)

    def __str__(self) -> str:
        return f"day {self.number:g}"
