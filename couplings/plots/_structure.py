"""The capelin stock by age and length."""

import cmocean
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from mallotus.couplings.plots import _style
from mallotus.couplings.plots._runs import (
    Runs,
    Values,
    When,
    blocks,
    day,
    holding,
    named,
    record_at,
)

NUMBER_AT_AGE = "capelin_number_at_age"
_BILLION = 1e9
_MOST_LABELS = 26


def numbers_by_age(results: Runs) -> Figure:
    """Capelin at each age, year by year, so that a cohort climbs a diagonal."""
    runs, several = holding(results, NUMBER_AT_AGE), len(named(results)) > 1
    records = {name: _census_records(run) for name, run in runs.items()}
    tables = {name: _by_age(run, records[name]) for name, run in runs.items()}
    most = max(np.nanmax(table, initial=0) for table in tables.values())
    norm = PowerNorm(0.5, 0, most or 1)
    figure, panels = _style.panels(len(runs), 1, 3.1)
    for axes, (name, table) in zip(panels, tables.items(), strict=True):
        ages, columns = runs[name]["age"].values, np.arange(len(table))
        mesh = axes.pcolormesh(
            np.arange(len(table) + 1) - 0.5, np.append(ages, ages[-1] + 1) - 0.5, table.T,
            cmap=cmocean.cm.tempo, norm=norm, edgecolors="white", lw=0.5,
        )  # fmt: skip
        labels = [day(time) for time in runs[name]["time"].values[records[name]]]
        yearly = len(labels) > 1 and len({label[4:] for label in labels}) == 1
        every = -(-len(labels) // (_MOST_LABELS if yearly else 9))
        axes.set_xticks(columns[::every], [x[:4] if yearly else x for x in labels[::every]], size=8)
        axes.set(
            xlabel=f"Year, on {_style.day_of_year(labels[0])}" if yearly else "Date",
            ylabel="Age (years)",
        )
        axes.set_yticks(ages)
        if len(table) <= _MOST_LABELS:
            for column, age in np.argwhere(table >= 0.05):
                value = table[column, age]
                axes.text(
                    column, ages[age], f"{value:.{int(value < 9.95)}f}", ha="center", va="center",
                    size=8, color="white" if norm(value) > 0.5 else _style.INK, in_layout=False,
                )  # fmt: skip
        _style.title(axes, name if several else "")
    figure.colorbar(mesh, ax=panels, label="Capelin (billions)", pad=0.01, aspect=18 * len(runs))
    return figure


def age_length(results: Runs, *, date: When = None) -> Figure:
    """The lengths of the capelin of each age: at the start, and at a date, by default the last.

    Each age is drawn to its own scale, or the youngest would hide the rest.
    """
    runs, several = holding(results, NUMBER_AT_AGE), len(named(results)) > 1
    figure, panels = _style.panels(len(runs), 2, 3.3)
    moments = [(name, n) for name, run in runs.items() for n in (0, record_at(run, date))]
    for axes, (name, record) in zip(panels, moments, strict=True):
        run = runs[name]
        _ridges(axes, run[NUMBER_AT_AGE].isel(time=record).sum("maturity") / _BILLION)
        _style.title(axes, name if several else "", day(run["time"].values[record]))
    return figure


def _ridges(axes: Axes, census: xr.DataArray) -> None:
    ages, lengths = census["age"].values, census["length"].values
    middles = (lengths[1:] + lengths[:-1]) / 2
    edges = np.r_[2 * lengths[0] - middles[0], middles, 2 * lengths[-1] - middles[-1]]
    for n, (age, numbers) in enumerate(zip(ages, census.values, strict=True)):
        if numbers.any():
            top = age + 0.85 * numbers / numbers.max()
            axes.stairs(top, edges, baseline=age, fill=True, color=_style.colour(n), lw=0)
            mean = np.average(lengths, weights=numbers)
            text = f"{_style.number(numbers.sum())} billion\nmean {mean:.1f} cm"
            axes.text(1.02 * edges[-1], age + 0.05, text, size=7.5, color=_style.INK)
    if not census.any():
        _style.note(axes, "No capelin")
    axes.set(xlabel="Length (cm)", xlim=(edges[0], 1.25 * edges[-1]))
    axes.set(ylabel="Age (years)", yticks=ages, ylim=(ages[0], ages[-1] + 1))
    axes.grid(axis="y", color="#e4e8ec")


def _census_records(run: xr.Dataset) -> Values:
    """The records at the turns of the year or, in a short run, some from start to end."""
    times = run["time"].values
    turns = np.unique(np.searchsorted(times, run["date"].values))
    turns = turns[turns < len(times)]
    if len(turns) > 2:
        return np.asarray(turns)
    return np.linspace(0, len(times) - 1, min(13, len(times))).round().astype(np.int64)


def _by_age(run: xr.Dataset, records: Values) -> Values:
    parts = blocks(run[NUMBER_AT_AGE], records)
    sums = [part.sum(["maturity", "length"], skipna=False).values for part in parts]
    return np.asarray(np.concatenate(sums) / _BILLION)
