"""Stocks through time."""

import math

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from mallotus.coupler._stocks.ledger import reporting_units
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import NothingToPlotError, Runs, Values, named, total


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
    figure, panels = style.tiles(len(found), columns, 2.4)
    key: dict[str, Artist] = {}
    for axes, ((stock, label), series) in zip(panels, found.items(), strict=False):
        for name, values in series.items():
            ink = style.colour(list(runs).index(name))
            (key[name],) = axes.plot(runs[name]["time"].values, values, color=ink, lw=1.1)
        axes.update_datalim([(axes.dataLim.x0, 0)], updatex=False)
        axes.set_ylim(bottom=0)
        style.title(axes, stock.replace("_", " "))
        style.amounts(axes, label)
        style.dates(axes, 12 // columns + 1)
        if not any(values.any() for values in series.values()):
            axes.set_yticks([0])
            style.note(axes, "None at any record")
    if len(runs) > 1:
        style.legend(figure, key)
    return figure


def _whole_sea(run: xr.Dataset, array: xr.DataArray) -> tuple[Values, str]:
    gridded = "x" in array.dims
    values = total(array, run["cell_area"].variable) if gridded else total(array)
    own = f"{array.attrs['units']} m2".removeprefix("1 ") if gridded else array.attrs["units"]
    label, scale = reporting_units(own)
    return np.multiply(values, scale), style.pretty_units(label)
