"""The year as a cycle, in day numbers from 1 on 1 January."""

import math
from datetime import datetime
from typing import Any

import numpy as np

YEAR = 365.0  # d; the seasonal curves of Reed & Balchen (1982) all have this period


def wave(day: float, rising_day: float) -> float:
    """A yearly sine that rises through zero on a given day."""
    return math.sin(2 * math.pi * (day - rising_day) / YEAR)


def peak(day: float, peak_day: float) -> float:
    """A yearly cosine: 1 on a given day, and -1 half a year away."""
    return math.cos(2 * math.pi * (day - peak_day) / YEAR)


def swing(day: float, peak_day: float, least: float, most: float) -> float:
    """A yearly cosine between two values, with the second on a given day."""
    return least + (most - least) * (1 + peak(day, peak_day)) / 2


def days_apart(day: float, other: float) -> float:
    """The days to or from the nearest occurrence of another day."""
    return abs((day - other + YEAR / 2) % YEAR - YEAR / 2)


def days_within(day: float, days: float, first: Any, length: Any) -> Any:
    """How much of a step falls in a yearly season, in days. Seasons may be arrays."""
    is_array = isinstance(first, np.ndarray) or isinstance(day, np.ndarray)

    def so_far(since_first: Any) -> Any:
        years = np.floor(since_first / YEAR) if is_array else since_first // YEAR  # divmod is slow
        rest = since_first - years * YEAR
        return years * length + (rest + length - abs(rest - length)) / 2

    return abs(so_far(day + days - first) - so_far(day - first))


def in_season(day: float, start: float, end: float) -> bool:
    """Whether a day of the year is on or after one yearly date and before another."""
    return (day - start) % YEAR < (end - start) % YEAR


def winter_of(date: datetime) -> int:
    """The calendar year of the winter whose quota was fixed on the last 1 October."""
    return date.year + (date.month >= 10)


def bell(day: float, peak_day: float, deviation: float) -> float:
    """A normal curve over the calendar year, which is 1 on a given day."""
    return math.exp(-(((day - peak_day) / deviation) ** 2) / 2)
