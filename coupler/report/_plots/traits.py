"""Inherited traits through time."""

import math

import cmocean
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import NothingToPlotError, Runs, named

_MOST_LINES = 6  # more classes are drawn as colours


def trait_histories(results: Runs) -> Figure:
    """Every variable marked as inherited: a panel each, and a column for each of several runs."""
    runs = {name: run for name, run in named(results).items() if _traits(run)}
    if not runs:
        raise NothingToPlotError("This plot needs an inherited trait, and the results hold none.")
    traits = list(dict.fromkeys(trait for run in runs.values() for trait in _traits(run)))
    shown = [(name, trait) for trait in traits for name in runs]
    columns = len(runs) if len(runs) > 1 else min(len(traits), 2)
    figure, panels = style.tiles(len(shown), columns, 2.6)
    for axes, (name, trait) in zip(panels, shown, strict=False):
        style.title(axes, name if len(runs) > 1 else "", trait.replace("_", " "))
        if trait in _traits(runs[name]) and runs[name][trait].notnull().any():
            _history(figure, axes, runs[name][trait])
            style.dates(axes, 12 // columns + 1)
        else:
            style.note(axes, "None at any record")
            axes.set_axis_off()
    return figure


def _traits(run: xr.Dataset) -> list[str]:
    return [
        str(name)
        for name, array in run.data_vars.items()
        if array.attrs.get("kind") == "trait"
        and array.dims[:1] == ("time",)
        and array.ndim <= 2
        and array.size
    ]


def _history(figure: Figure, axes: Axes, array: xr.DataArray) -> None:
    time, values = array["time"].values, array.values.reshape(len(array), -1)
    units = "" if array.attrs["units"] == "1" else style.pretty_units(array.attrs["units"])
    classes = array[array.dims[-1]]
    labels = _labels(classes) if array.ndim == 2 else []
    if len(labels) > _MOST_LINES:
        rows = np.arange(len(labels))
        mesh = axes.pcolormesh(time, rows, values.T, cmap=cmocean.cm.tempo, rasterized=True)
        figure.colorbar(mesh, ax=axes, label=style.plain(units))
        every = math.ceil(len(labels) / 12)
        axes.set_yticks(rows[::every], labels[::every])
        axes.set_ylabel(style.plain(style.sentence(str(classes.name).replace("_", " "))))
        return
    lines = [
        axes.plot(time, series, color=style.colour(n), lw=1.2)[0]
        for n, series in enumerate(values.T)
    ]
    style.amounts(axes, units)
    if labels:
        axes.legend(lines, labels, frameon=False, fontsize=9)


def _labels(classes: xr.DataArray) -> list[str]:
    if meanings := classes.attrs.get("flag_meanings"):
        return [style.plain(word.replace("_", " ")) for word in meanings.split(" ")]
    return [style.number(value) for value in classes.values]
