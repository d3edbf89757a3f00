"""What a finished run prints, whatever the model was made of."""

import json
import math
from collections.abc import Iterator

import xarray as xr

from mallotus.cli.terminal import say, table
from mallotus.coupler.io import annual_table, budget_table

_LAST_YEARS = 5


def summarise(results: xr.Dataset, seconds: float) -> None:
    """Print the span of a run, how each stock fared, and the ends of the annual table."""
    plan = json.loads(results.attrs["mallotus_run"])
    ended = results.attrs.get("mallotus_ended", "")
    end = ended.partition(": ")[0] or plan["end"]
    say(f"{results.attrs['title']}: {plan['start']} to {end} in {seconds:.1f} s", "bold")
    if ended:
        say(f"Ended early on {ended}.", "yellow")
    head = ["Stock", "Start", "End", "Units", "Largest gain", "Largest loss"]
    table(head, _stocks(results), right=(1, 2))

    annual = annual_table(results).drop(columns="date").dropna(axis="columns", how="all")
    annual = annual[[name for name in annual if results[name].attrs.get("kind") != "total"]]
    if len(annual) > _LAST_YEARS + 1:
        annual = annual.iloc[[0, *range(-_LAST_YEARS, 0)]]
    if len(annual) > 1:
        rows = ([str(name), *map(_figure, column)] for name, column in annual.items())
        table(["Year", *map(str, annual.index)], rows, right=range(1, len(annual) + 1))


def _stocks(results: xr.Dataset) -> Iterator[list[str]]:
    for stock, entries in budget_table(results).groupby("stock"):
        levels = entries.flow.isin(["opening", "closing"])
        start, *_, end = entries.amount[levels]
        flows = entries[~levels].groupby("flow").amount.sum()
        gain, loss = (
            str(side.abs().idxmax()) if len(side) else "-"
            for side in (flows[flows > 0], flows[flows < 0])
        )
        yield [str(stock), _figure(start), _figure(end), entries.units.iloc[0], gain, loss]


def _figure(value: float) -> str:
    if math.isnan(value):
        return "-"
    return f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"
