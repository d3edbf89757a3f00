"""What the rows of a stored ledger stand for: their dates and their units."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import day, has_calendar_years, manifest_of


class LedgerYear(NamedTuple):
    """The part of a ledger year that a run covers."""

    stored_as: int
    start: str
    end: str
    is_whole: bool

    @property
    def period(self) -> str:
        """Its dates in words."""
        return f"{self.start} to {self.end}{'' if self.is_whole else ', part of a year'}"


def ledger_years(run: xr.Dataset) -> dict[int, LedgerYear]:
    """The years that have budgets, each under the calendar year in which its last day falls."""
    if not run.sizes["time"]:
        return {}
    first, last = (day(time) for time in run["time"].values[[0, -1]])
    turn, shift = manifest_of(run)["year_starts"], int(has_calendar_years(run))
    years = {}
    for stored in np.unique(run["budget_year"].values).tolist():
        start, end = f"{stored - 1:04}-{turn}", f"{stored:04}-{turn}"
        is_whole = first <= start and end <= last
        years[stored - shift] = LedgerYear(stored, max(start, first), min(end, last), is_whole)
    return years


def substance_of(run: xr.Dataset, stock: str) -> str:
    """What a stock is an amount of, such as "wet mass"; empty if it does not say."""
    return str(run[stock].attrs.get("substance", "")) if stock in run else ""


def measure_of(run: xr.Dataset, stock: str, units: str) -> str:
    """A budget's units with their substance, since a kt of carbon is not a kt of wet mass."""
    units, substance = style.pretty_units(units), substance_of(run, stock)
    return units if substance in ("", units) else f"{units} {substance}"
