"""What the page says of a run in words and numbers."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from mallotus.coupler._runs.results import ENDED
from mallotus.coupler.report._plots.budgets import budget_of, budgeted
from mallotus.coupler.report._plots.results import day, has_calendar_years, manifest_of
from mallotus.coupler.report._plots.style import number, pretty_units, sentence
from mallotus.coupler.report._topics import Headline, topics

_MOST_STOCKS = 5


def about(name: str, run: xr.Dataset, colour: str) -> dict[str, Any]:
    """A run's set-up, its headline figures, and a warning if it did not reach its end."""
    model, plan = manifest_of(run), json.loads(run.attrs["mallotus_run"])
    times, warning = run["time"].values, ""
    if not len(times):
        warning = "This run stopped before it recorded anything."
    elif ENDED in run.attrs:
        warning = f"This run ended early on {run.attrs[ENDED]}."
    elif times[-1] < np.datetime64(plan["end"]):
        warning = (
            f"This run is unfinished: its last record is of {day(times[-1])}, "
            f"and it was to end on {day(plan['end'])}. "
            "Its gains and losses may end at an earlier date than its records."
        )
    own = [line for topic in topics() if len(times) for line in topic.headlines(run)]
    return {
        "name": name,
        "colour": colour,
        "model": model["name"],
        "plan": plan,
        "grid": model["grid"]["summary"],
        "step": model["step"],
        "source": run.attrs.get("source", "Mallotus"),
        "warning": warning,
        "notes": run.attrs.get("comment", "").splitlines(),
        "headlines": [
            (line.label, number(line.value), line.units, _remark(line))
            for line in own or _stocks(run)
        ],
    }


def annual(run: xr.Dataset) -> dict[str, list[Any]]:
    """The annual table as text, without the years that the run never reached."""
    columns = [a for name, a in run.data_vars.items() if a.dims == ("year",) and name != "date"]
    by_calendar = has_calendar_years(run)
    words = {"1e9": "billions", "1": ""}
    units = [column.attrs["units"] for column in columns]
    rows = zip(run["year"].values, *(column.values for column in columns), strict=True)
    return {
        "head": [
            (sentence(column.attrs["long_name"]), words.get(unit, pretty_units(unit)))
            for column, unit in zip(columns, units, strict=True)
        ],
        "rows": [
            [
                f"{year} (flows of {year - 1})" if by_calendar else year,
                *("" if np.isnan(value) else number(value) for value in values),
            ]
            for year, *values in rows
            if not np.isnan(values).all()
        ],
    }


def _stocks(run: xr.Dataset) -> Iterator[Headline]:
    for stock in budgeted(run)[:_MOST_STOCKS]:
        table, units = budget_of(run, stock)
        first, last = table["opening"].iloc[0], table["closing"].iloc[-1]
        label = f"{sentence(stock.replace('_', ' '))}, last budget"
        yield Headline(label, last, units, start=first)


def _remark(line: Headline) -> str:
    first, last = line.start, line.value
    if first is None:
        return line.remark
    if not first:
        return "none at the start"
    if not last:
        return f"none left of {number(first)} at the start"
    share = last / first
    if share > 10 or share < 0.01:
        return f"{number(share)} times the {number(first)} at the start"
    return (
        f"{'up' if share >= 1 else 'down'} {abs(share - 1):.1%} from {number(first)} at the start"
    )
