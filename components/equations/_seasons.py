"""The year as a cycle, in day numbers from 1 on 1 January."""

import math
from typing import Any

import numpy as np

YEAR = 365.0  # d; the seasonal curves of Reed & Balchen (1982) all have this period


def seasonal_sine(day: float, rising_day: float) -> float:
    """A sine with a period of 365 days, which rises through zero on a day of the year."""
    return math.sin(2 * math.pi * (day - rising_day) / YEAR)


def seasonal_cosine(day: float, peak_day: float) -> float:
    """A cosine that is 1 on a day of the year, and -1 half a year away."""
    return math.cos(2 * math.pi * (day - peak_day) / YEAR)


def seasonal_swing(day: float, peak_day: float, least: float, most: float) -> float:
    """A yearly cosine between two values in any unit, with the second on a day of the year."""
    return least + (most - least) * (1 + seasonal_cosine(day, peak_day)) / 2


def days_apart(day: float, other: float) -> float:
    """The days between two days of the year, the short way round."""
    return abs((day - other + YEAR / 2) % YEAR - YEAR / 2)


def days_in_season(day: float, days: float, first: Any, length: Any) -> Any:
    """Of the `days` from `day` on, how many lie in the season of `length` days from `first`.

    The season comes every year, and may cross New Year. `first` and `length` may be arrays.
    Multiply a daily rate by the result, and the season's total is the same for any step.
    """
    is_array = isinstance(first, np.ndarray) or isinstance(day, np.ndarray)

    def so_far(since_first: Any) -> Any:
        years = np.floor(since_first / YEAR) if is_array else since_first // YEAR  # divmod is slow
        rest = since_first - years * YEAR
        return years * length + (rest + length - abs(rest - length)) / 2

    return abs(so_far(day + days - first) - so_far(day - first))


def in_season(day: float, start: float, end: float) -> bool:
    """Whether a day of the year is on or after one yearly date and before another."""
    return (day - start) % YEAR < (end - start) % YEAR


def seasonal_bell(day: float, peak_day: float, deviation: float) -> float:
    """A normal curve of some deviation (d) that is 1 on a day. It does not wrap round New Year."""
    return math.exp(-(((day - peak_day) / deviation) ** 2) / 2)
