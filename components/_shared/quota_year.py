"""The year of the capelin fishery, which turns with the survey."""

from datetime import datetime
from typing import Any

from mallotus.coupler import parameter


def winter_of(date: datetime) -> int:
    """The calendar year of the winter whose quota was fixed on the last 1 October."""
    return date.year + (date.month >= 10)


def quota_weight() -> Any:
    """Declare a fleet's part of the quota as a parameter."""
    return parameter(
        1, "1", "its part of the quota, against other fleets' weights", assumed="they share alike"
    )
