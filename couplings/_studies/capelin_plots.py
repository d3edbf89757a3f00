"""The capelin stock: through time, by age and length, and its yearly rates."""

from datetime import datetime

import cmocean
import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from mallotus.coupler.arrays import Array, Indices
from mallotus.coupler.report import drawing
from mallotus.coupler.report.drawing import NothingToPlotError, Runs, When, named, runs_with

NUMBER_AT_AGE = "capelin_number_at_age"
BIOMASS_AT_AGE, SURVEY = "capelin_biomass_at_age", "survey_biomass_kt"
_RATES = {
    "M_per_year": "M, natural mortality",
    "F_per_year": "F, fishing mortality",
    "g_per_year": "g, growth",
}
_BILLION = 1e9
_MOST_LABELS = 26


def stock_through_time(results: Runs) -> Figure:
    """Capelin biomass at age 1 and older, with the survey beside it if the run had one."""
    runs, order = runs_with(results, BIOMASS_AT_AGE), list(named(results))
    figure, (axes,) = drawing.panels(1, 1, 3.9)
    key: dict[str, Artist] = {}
    for name, run in runs.items():
        ink, time, alone = drawing.colour(order.index(name)), run["time"].values, len(order) == 1
        biomass = drawing.total(run[BIOMASS_AT_AGE].isel(age=slice(1, None)))
        (key["Age 1 and older" if alone else name],) = axes.plot(time, biomass, color=ink, lw=1.5)
        if alone:
            mature = drawing.total(run[BIOMASS_AT_AGE].isel(maturity=1))
            axes.fill_between(time, biomass, color=ink, alpha=0.1, lw=0)
            key["Maturing"] = axes.fill_between(time, mature, color=ink, alpha=0.35, lw=0)
        if run.sizes["year"]:
            (dots,) = axes.plot(run["date"], run["capelin_biomass_kt"], "o", color=ink, ms=4.5)
            key |= {f"On {_day_of_year(run['date'].values[0])}": dots} if alone else {}
    for run in runs.values():
        if SURVEY in run and run[SURVEY].notnull().any():
            (key["Survey estimate"],) = axes.plot(
                run["date"],
                run[SURVEY],
                "D",
                color=drawing.colour("ink"),
                mfc="white",
                mew=1.5,
                ms=6,
            )
    axes.set_ylim(bottom=0)
    drawing.amounts(axes, "Capelin biomass (kt)")
    drawing.dates(axes, 14)
    drawing.legend(figure, key)
    return figure


def rates(results: Runs) -> Figure:
    """The capelin's yearly natural mortality M, fishing mortality F and growth g, all by mass."""
    runs, order = runs_with(results, "M_per_year"), list(named(results))
    runs = {name: run for name, run in runs.items() if run["M_per_year"].notnull().any()}
    if not runs:
        raise NothingToPlotError("M, F and g need a whole year with capelin in the sea.")
    figure, panels = drawing.panels(1, len(_RATES), 2.8)
    by_calendar = all(map(drawing.has_calendar_years, runs.values()))
    key: dict[str, Artist] = {}
    for axes, (column, heading) in zip(panels, _RATES.items(), strict=True):
        for name, run in runs.items():
            ink = drawing.colour(order.index(name))
            years = run["year"] - by_calendar
            (key[name],) = axes.plot(years, run[column], "o-", color=ink, ms=3.5, lw=1.2)
        axes.set_xlim(axes.dataLim.x0 - 0.7, axes.dataLim.x1 + 0.7)
        axes.set_ylim(min(0, 1.1 * axes.dataLim.y0), max(0, 1.1 * axes.dataLim.y1) or 1)
        drawing.title(axes, heading)
        drawing.amounts(axes, "Rate (yr⁻¹)")
        drawing.years(axes, 6)
        if by_calendar:
            axes.set_xlabel("Year")
    if len(order) > 1:
        drawing.legend(figure, key)
    return figure


def numbers_by_age(results: Runs) -> Figure:
    """Capelin at each age, year by year, so that a cohort climbs a diagonal."""
    runs, several = runs_with(results, NUMBER_AT_AGE), len(named(results)) > 1
    records = {name: _census_records(run) for name, run in runs.items()}
    tables = {name: _by_age(run, records[name]) for name, run in runs.items()}
    most = max(np.nanmax(table, initial=0) for table in tables.values())
    norm = PowerNorm(0.5, 0, most or 1)
    figure, panels = drawing.panels(len(runs), 1, 3.1)
    for axes, (name, table) in zip(panels, tables.items(), strict=True):
        ages, columns = runs[name]["age"].values, np.arange(len(table))
        mesh = axes.pcolormesh(
            np.arange(len(table) + 1) - 0.5, np.append(ages, ages[-1] + 1) - 0.5, table.T,
            cmap=cmocean.cm.tempo, norm=norm, edgecolors="white", lw=0.5,
        )  # fmt: skip
        labels = [drawing.day(time) for time in runs[name]["time"].values[records[name]]]
        yearly = len(labels) > 1 and len({label[4:] for label in labels}) == 1
        every = -(-len(labels) // (_MOST_LABELS if yearly else 9))
        axes.set_xticks(columns[::every], [x[:4] if yearly else x for x in labels[::every]], size=8)
        axes.set(
            xlabel=f"Year, on {_day_of_year(labels[0])}" if yearly else "Date",
            ylabel="Age (years)",
        )
        axes.set_yticks(ages)
        if len(table) <= _MOST_LABELS:
            for column, age in np.argwhere(table >= 0.05):
                value = table[column, age]
                ink = "white" if norm(value) > 0.5 else drawing.colour("ink")
                axes.text(
                    column, ages[age], f"{value:.{int(value < 9.95)}f}", ha="center", va="center",
                    size=8, color=ink, in_layout=False,
                )  # fmt: skip
        drawing.title(axes, name if several else "")
    figure.colorbar(mesh, ax=panels, label="Capelin (billions)", pad=0.01, aspect=18 * len(runs))
    return figure


def age_length(results: Runs, *, date: When = None) -> Figure:
    """The lengths of the capelin of each age: at the start, and at a date, by default the last.

    Each age is drawn to its own scale, or the youngest would hide the rest.
    """
    runs, several = runs_with(results, NUMBER_AT_AGE), len(named(results)) > 1
    figure, panels = drawing.panels(len(runs), 2, 3.3)
    moments = [(name, n) for name, run in runs.items() for n in (0, drawing.record_at(run, date))]
    for axes, (name, record) in zip(panels, moments, strict=True):
        run = runs[name]
        _ridges(axes, run[NUMBER_AT_AGE].isel(time=record).sum("maturity") / _BILLION)
        drawing.title(axes, name if several else "", drawing.day(run["time"].values[record]))
    return figure


def _ridges(axes: Axes, census: xr.DataArray) -> None:
    ages, lengths = census["age"].values, census["length"].values
    middles = (lengths[1:] + lengths[:-1]) / 2
    edges = np.r_[2 * lengths[0] - middles[0], middles, 2 * lengths[-1] - middles[-1]]
    for n, (age, numbers) in enumerate(zip(ages, census.values, strict=True)):
        if numbers.any():
            top = age + 0.85 * numbers / numbers.max()
            axes.stairs(top, edges, baseline=age, fill=True, color=drawing.colour(n), lw=0)
            mean = np.average(lengths, weights=numbers)
            text = f"{drawing.number(numbers.sum())} billion\nmean {mean:.1f} cm"
            axes.text(1.02 * edges[-1], age + 0.05, text, size=7.5, color=drawing.colour("ink"))
    if not census.any():
        drawing.note(axes, "No capelin")
    axes.set(xlabel="Length (cm)", xlim=(edges[0], 1.25 * edges[-1]))
    axes.set(ylabel="Age (years)", yticks=ages, ylim=(ages[0], ages[-1] + 1))
    axes.grid(axis="y", color="#e4e8ec")


def _census_records(run: xr.Dataset) -> Indices:
    """The records at the turns of the year or, in a short run, some from start to end."""
    times = run["time"].values
    turns = np.unique(np.searchsorted(times, run["date"].values))
    turns = turns[turns < len(times)]
    if len(turns) > 2:
        return np.asarray(turns)
    return np.linspace(0, len(times) - 1, min(13, len(times))).round().astype(np.int64)


def _by_age(run: xr.Dataset, records: Indices) -> Array:
    numbers = run[NUMBER_AT_AGE].isel(time=records).sum(["maturity", "length"], skipna=False)
    return np.asarray(numbers.values / _BILLION)


def _day_of_year(time: object) -> str:
    """The day and month of a time, as in 1 October."""
    moment = datetime.fromisoformat(str(time)[:10])
    return f"{moment.day} {moment:%B}"
