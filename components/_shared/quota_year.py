"""The year of the capelin fishery, which turns with the survey."""

from datetime import datetime


def winter_of(date: datetime) -> int:
    """The calendar year of the winter whose quota was fixed on the last 1 October."""
    return date.year + (date.month >= 10)
