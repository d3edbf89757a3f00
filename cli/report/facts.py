"""What the page says of a run in words and numbers."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mallotus.coupler._runs.results import ENDED
from mallotus.couplings.plots._budgets import MAIN_STOCK, budget_of, budgeted
from mallotus.couplings.plots._runs import day, manifest_of, total
from mallotus.couplings.plots._series import BIOMASS_AT_AGE, SURVEY
from mallotus.couplings.plots._style import number, pretty_units, sentence

_MOST_STOCKS = 5


class Headline(NamedTuple):
    """One figure at the top of the page."""

    label: str
    value: str
    units: str
    remark: str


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
        "headlines": list(_capelin(run) if BIOMASS_AT_AGE in run and len(times) else _stocks(run)),
    }


def annual(run: xr.Dataset) -> dict[str, list[Any]]:
    """The annual table as text, without the years that the run never reached."""
    columns = [a for name, a in run.data_vars.items() if a.dims == ("year",) and name != "date"]
    words = {"1e9": "billions", "1": ""}
    units = [column.attrs["units"] for column in columns]
    rows = zip(run["year"].values, *(column.values for column in columns), strict=True)
    return {
        "head": [
            (sentence(column.attrs["long_name"]), words.get(unit, pretty_units(unit)))
            for column, unit in zip(columns, units, strict=True)
        ],
        "rows": [
            [year, *("" if np.isnan(value) else number(value) for value in values)]
            for year, *values in rows
            if not np.isnan(values).all()
        ],
    }


def _capelin(run: xr.Dataset) -> Iterator[Headline]:
    first, last = total(run[BIOMASS_AT_AGE].isel(age=slice(1, None), time=[0, -1]))
    if np.isfinite(last):
        label = f"Capelin aged 1+, {day(run['time'].values[-1])}"
        yield Headline(label, number(last), "kt", _change(first, last))
    yearly = run["capelin_biomass_kt"].to_series().dropna()
    if len(yearly) > 2:
        low = f"{number(yearly.min())} in {yearly.idxmin()}"
        high = f"{number(yearly.max())} in {yearly.idxmax()}"
        yield Headline(
            "Mean yearly stock", number(yearly.mean()), "kt", f"least {low}, most {high}"
        )
    table, units = budget_of(run, MAIN_STOCK)
    if len(table):
        flows = table.drop(columns=["opening", "closing"]).sum()
        lost = -flows[flows < 0]
        for flow, amount in lost.nlargest(3).items():
            share = f"{amount / lost.sum():.0%} of all biomass lost"
            yield Headline(f"{sentence(str(flow))}, in all", number(amount), units, share)
    if SURVEY in run:
        surveyed = run[SURVEY].to_series()
        ratio = (yearly / surveyed[surveyed > 0]).iloc[1:].dropna()  # the first is the start
        if len(ratio):
            remark = f"median of {len(ratio)} after the first year"
            yield Headline("Model over survey", number(ratio.median()), "", remark)


def _stocks(run: xr.Dataset) -> Iterator[Headline]:
    for stock in budgeted(run)[:_MOST_STOCKS]:
        table, units = budget_of(run, stock)
        first, last = table["opening"].iloc[0], table["closing"].iloc[-1]
        label = f"{sentence(stock.replace('_', ' '))}, last budget"
        yield Headline(label, number(last), units, _change(first, last))


def _change(first: float, last: float) -> str:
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
