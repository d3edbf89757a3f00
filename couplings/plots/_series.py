"""Stocks through time."""

import math

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from mallotus.coupler._basics import units
from mallotus.couplings.plots import _style
from mallotus.couplings.plots._runs import NothingToPlotError, Runs, Values, holding, named, total

BIOMASS_AT_AGE, SURVEY = "capelin_biomass_at_age", "survey_biomass_kt"


def stock_through_time(results: Runs) -> Figure:
    """Capelin biomass at age 1 and older, with the survey beside it if the run had one."""
    runs, order = holding(results, BIOMASS_AT_AGE), list(named(results))
    figure, (axes,) = _style.panels(1, 1, 3.9)
    key: dict[str, Artist] = {}
    for name, run in runs.items():
        ink, time, alone = _style.colour(order.index(name)), run["time"].values, len(order) == 1
        biomass = total(run[BIOMASS_AT_AGE].isel(age=slice(1, None)))
        (key["Age 1 and older" if alone else name],) = axes.plot(time, biomass, color=ink, lw=1.5)
        if alone:
            mature = total(run[BIOMASS_AT_AGE].isel(maturity=1))
            axes.fill_between(time, biomass, color=ink, alpha=0.1, lw=0)
            key["Maturing"] = axes.fill_between(time, mature, color=ink, alpha=0.35, lw=0)
        if run.sizes["year"]:
            (dots,) = axes.plot(run["date"], run["capelin_biomass_kt"], "o", color=ink, ms=4.5)
            key |= {f"On {_style.day_of_year(run['date'].values[0])}": dots} if alone else {}
    for run in runs.values():
        if SURVEY in run and run[SURVEY].notnull().any():
            (key["Survey estimate"],) = axes.plot(
                run["date"], run[SURVEY], "D", color=_style.INK, mfc="white", mew=1.5, ms=6
            )
    axes.set_ylim(bottom=0)
    _style.amounts(axes, "Capelin biomass (kt)")
    _style.dates(axes, 14)
    _style.legend(figure, key)
    return figure


def stock_totals(results: Runs) -> Figure:
    """Every stock of any model, summed over the sea and its classes: a panel each."""
    runs = named(results)
    found: dict[tuple[str, str], dict[str, Values]] = {}
    for name, run in runs.items():
        for stock, array in run.data_vars.items():
            if array.attrs.get("kind") == "stock" and array.sizes.get("time"):
                values, label = _whole_sea(run, array)
                found.setdefault((str(stock), label), {})[name] = values
    if not found:
        raise NothingToPlotError("This plot needs a stock, and the results hold none.")
    columns = math.ceil(len(found) / math.ceil(len(found) / 4))
    figure, panels = _style.panels(math.ceil(len(found) / columns), columns, 2.4)
    key: dict[str, Artist] = {}
    for axes, ((stock, label), series) in zip(panels, found.items(), strict=False):
        for name, values in series.items():
            ink = _style.colour(list(runs).index(name))
            (key[name],) = axes.plot(runs[name]["time"].values, values, color=ink, lw=1.1)
        axes.update_datalim([(axes.dataLim.x0, 0)], updatex=False)
        axes.set_ylim(bottom=0)
        _style.title(axes, stock.replace("_", " "))
        _style.amounts(axes, label)
        _style.dates(axes, 12 // columns + 1)
        if not any(values.any() for values in series.values()):
            axes.set_yticks([0])
            _style.note(axes, "None at any record")
    for axes in panels[len(found) :]:
        axes.remove()
    if len(runs) > 1:
        _style.legend(figure, key)
    return figure


def _whole_sea(run: xr.Dataset, array: xr.DataArray) -> tuple[Values, str]:
    gridded = "x" in array.dims
    values = total(array, run["cell_area"].variable) if gridded else total(array)
    own = f"{array.attrs['units']} m2".removeprefix("1 ") if gridded else array.attrs["units"]
    for target, label in (("1", "individuals"), ("kt", "kt"), ("mol", "mol"), ("J", "J")):
        if units.convertible(own, target):
            return np.multiply(values, units.conversion(own, target).scale), label
    return values, _style.pretty_units(own)
