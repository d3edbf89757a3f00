"""The difference between two runs in a stock, split into the differences in its flows."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from mallotus.coupler.report._plots.budgets import budget_of, budgeted
from mallotus.coupler.report._plots.ledger import LedgerYear, ledger_years, measure_of

_ROUNDING = 1e-12  # of a year's largest term: a smaller difference may be the order of a sum


class Term(NamedTuple):
    """The opening, a flow or the closing over the shared years; None in a run without the flow."""

    name: str
    base: float | None
    other: float | None
    yearly: list[float]  # the other less the base
    since: int | None = None  # the first year in which it differs
    first_change: float | None = None  # of its size in that year, as a share of the base's

    @property
    def difference(self) -> float:
        """The other less the base."""
        return sum(self.yearly)


class Breakdown(NamedTuple):
    """The differences in the opening and in the flows add up to that in the closing."""

    years: dict[int, LedgerYear]
    measure: str
    opening: Term
    flows: list[Term]  # that differ, the largest difference first
    closing: Term
    alike: list[str]
    is_partial: bool  # whether either run has other years besides

    @property
    def period(self) -> str:
        """The dates that it covers."""
        return f"{self.years[min(self.years)].start} to {self.years[max(self.years)].end}"


def flow_differences(runs: dict[str, xr.Dataset]) -> dict[str, dict[str, Breakdown | str]]:
    """By stock, each later run against the first: a breakdown, or why there can be none."""
    base, *others = runs
    years = {name: ledger_years(run) for name, run in runs.items()}
    return {
        stock: {name: _compare({n: runs[n] for n in (base, name)}, years, stock) for name in others}
        for stock in (budgeted(runs) if others else ())
    }


def _compare(
    pair: dict[str, xr.Dataset], years: dict[str, dict[int, LedgerYear]], stock: str
) -> Breakdown | str:
    tables, measures = [], []
    for name, run in pair.items():
        table, units = budget_of(run, stock)
        if table.empty:
            return f"{name} has no budget of this stock."
        tables.append(table)
        measures.append(measure_of(run, stock, units))
    if measures[0] != measures[1]:
        return f"The runs keep this stock in unlike units: {' and '.join(measures)}."
    ours, theirs = (years[name] for name in pair)
    if not (shared := {year: span for year, span in ours.items() if theirs.get(year) == span}):
        return (
            "Flows are kept by ledger year, and no such year has the same dates in both runs. "
            "Give them the same start and length."
        )
    stored = [span.stored_as for span in shared.values()]
    base, other = (table.loc[stored].set_axis(list(shared)) for table in tables)
    gaps = other.sub(base, fill_value=0)
    noise = _ROUNDING * base.abs().max(axis="columns")
    gaps = gaps.mask(gaps.abs().le(noise, axis="index"), 0.0)
    flows = [_flow(name, base, other, gaps) for name in gaps.columns.drop(["opening", "closing"])]
    opening, closing = (
        Term(name, base[name].iloc[n], other[name].iloc[n], [gaps[name].iloc[n]])
        for name, n in (("opening", 0), ("closing", -1))
    )
    differing = sorted((x for x in flows if any(x.yearly)), key=lambda x: -abs(x.difference))
    alike = [flow.name for flow in flows if not any(flow.yearly)]
    return Breakdown(shared, measures[0], opening, differing, closing, alike, ours != theirs)


def _flow(name: str, base: pd.DataFrame, other: pd.DataFrame, gaps: pd.DataFrame) -> Term:
    sums = [float(table[name].sum()) if name in table else None for table in (base, other)]
    term = Term(name, sums[0], sums[1], gaps[name].tolist())
    if not any(term.yearly):
        return term
    first = np.flatnonzero(term.yearly)[0]
    before = base[name].iloc[first] if name in base else 0
    change = term.yearly[first] / before if before else None
    return term._replace(since=int(gaps.index[first]), first_change=change)
