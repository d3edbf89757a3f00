"""Where a stock came from and where it went."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from mallotus.coupler._basics.errors import suggest
from mallotus.coupler.io import budget_table
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import (
    NothingToPlotError,
    Runs,
    has_calendar_years,
    named,
)
from mallotus.coupler.report._topics import leads


def fates(results: Runs, *, stock: str | None = None) -> Figure:
    """A stock's gains and losses, by year and in all; by default the leading one."""
    known = budgeted(results)
    if not known:
        raise NothingToPlotError("This plot needs a stock's budget, and the results hold none.")
    stock = known[0] if stock is None else stock
    if stock not in known:
        raise NothingToPlotError(f"No stock is named {stock!r}. {suggest(stock, known)}")
    runs = named(results)
    budgets = {name: budget_of(run, stock) for name, run in runs.items()}
    tables = {
        name: table.drop(columns=["opening", "closing"])
        for name, (table, _) in budgets.items()
        if len(table)
    }
    flows = sorted({str(flow) for table in tables.values() for flow in table})
    inks = {flow: style.colour(n) for n, flow in enumerate(flows)}
    figure, panels = style.panels(len(tables), 2, max(3.3, 0.28 * len(flows)), [2.4, 1])
    for n, (name, table) in enumerate(tables.items()):
        yearly, summed, units = panels[2 * n], panels[2 * n + 1], budgets[name][1]
        by_calendar = has_calendar_years(runs[name])
        _stack(yearly, table.set_axis(table.index - int(by_calendar)), inks)
        if by_calendar:
            yearly.set_xlabel("Year")
        style.amounts(yearly, f"Lost (below 0) and gained ({units})")
        style.title(yearly, name if len(runs) > 1 else "", stock.replace("_", " "))
        _rank(summed, table.sum(), inks)
        summed.set_xlabel(style.plain(f"Over the whole run ({units})"))
    if len({units for _, units in budgets.values() if units}) == 1:  # one scale, to compare by eye
        spans = np.array([axes.get_ylim() for axes in panels[::2]])
        for axes in panels[::2]:
            axes.set_ylim(spans.min(), spans.max())
    return figure


def budgeted(results: Runs) -> list[str]:
    """The stocks that have a budget in any of the runs, the leading one first."""
    stocks = {str(stock) for run in named(results).values() for stock in run["budget_stock"].values}
    return sorted(stocks, key=lambda stock: (not leads(stock), stock))


def budget_of(run: xr.Dataset, stock: str) -> tuple[pd.DataFrame, str]:
    """A stock's opening, flows and closing as columns, a row for each year; and their units."""
    rows = budget_table(run)
    rows = rows[rows["stock"] == stock]
    table = rows.pivot(index="year", columns="flow", values="amount").fillna(0.0)
    return table, style.pretty_units(rows["units"].iloc[0]) if len(rows) else ""


def _stack(axes: Axes, table: pd.DataFrame, inks: dict[str, str]) -> None:
    years = table.index.to_numpy()
    gained, lost = np.zeros((2, len(years)))
    x = years[:, None] + 0.4 * np.array([-1, 1, 1, -1])
    for flow in table.abs().sum().sort_values(ascending=False).index:
        amount = table[flow].to_numpy()
        base = np.where(amount > 0, gained, lost)
        y = base[:, None] + amount[:, None] * [0, 0, 1, 1]
        # One artist a flow: one a bar is slow, and its memory grows with the run.
        axes.add_collection(PolyCollection(list(np.dstack([x, y])), facecolor=inks[flow], lw=0))
        gained, lost = gained + np.maximum(amount, 0), lost + np.minimum(amount, 0)
    axes.axhline(0, color=style.INK, lw=0.8)
    axes.autoscale_view()
    axes.set_xlim(years[0] - 0.9, years[-1] + 0.9)
    style.years(axes)


def _rank(axes: Axes, sums: "pd.Series[float]", inks: dict[str, str]) -> None:
    """Bars of the sums, which are also the key to the colours."""
    sums = sums.sort_values()
    rows, flows = np.arange(len(sums)), [str(flow) for flow in sums.index]
    bars = axes.barh(rows, sums.abs(), color=[inks[flow] for flow in flows], height=0.7)
    beside = axes.get_yaxis_transform() + ScaledTranslation(-0.12, 0, axes.figure.dpi_scale_trans)
    key = [inks[flow] for flow in flows]
    axes.scatter(0 * rows, rows, 50, key, transform=beside, clip_on=False, in_layout=False)
    axes.bar_label(bars, ["+" * (x > 0) + style.number(x) for x in sums], padding=4, size=9)
    axes.set_yticks(rows, [style.plain(flow) for flow in flows])
    axes.tick_params(axis="y", length=0, pad=16)
    axes.set(xticks=[], xlim=(0, 1.45 * np.abs(sums.to_numpy()).max(initial=0) or 1))
    axes.set_ylim(min(-0.6, len(sums) - 6), len(sums) - 0.4)
    axes.spines[["left", "bottom"]].set_visible(False)
    if sums.empty:
        style.note(axes, "No gains or losses")
