"""Stocks along one axis: a profile by depth, or a spectrum by size."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from mallotus.coupler._basics.units import convertible
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import NothingToPlotError, Runs, day, named

_RECORDS = 5  # shown of one run; of several, the last of each
_DECADES = 12


def profiles(results: Runs) -> Figure:
    """Each variable by depth, as its mean over the sea."""
    return _draw(results, by_depth=True)


def spectra(results: Runs) -> Figure:
    """Each stock by size, on logarithmic axes."""
    return _draw(results, by_depth=False)


def _draw(results: Runs, by_depth: bool) -> Figure:
    runs = named(results)
    found: dict[str, dict[str, xr.DataArray]] = {}
    for name, run in runs.items():
        count = run.sizes["time"]
        records = np.unique(np.linspace(count - 1, 0, _RECORDS if len(runs) == 1 else 1).round())
        for array in _along_one_axis(run, by_depth) if count else ():
            some = array.isel(time=records.astype(int))
            if "x" in some.dims:
                some = some.weighted(run["cell_area"]).mean(["y", "x"], keep_attrs=True)
            for record in some:
                label = name if len(runs) > 1 else day(record["time"].values)
                found.setdefault(str(array.name), {})[label] = record
    if not found:
        raise NothingToPlotError(f"The results hold nothing by {'depth' if by_depth else 'size'}.")
    figure, panels = style.tiles(len(found), min(len(found), 4), 3.6 if by_depth else 2.6)
    labels = list(dict.fromkeys(label for lines in found.values() for label in lines))
    key: dict[str, Artist] = {}
    for axes, (variable, lines) in zip(panels, found.items(), strict=True):
        for label, line in lines.items():
            axis = line[line.dims[0]]
            pair = (line, axis) if by_depth else (axis, line.where(line > 0))
            (key[label],) = axes.plot(*pair, color=style.colour(labels.index(label)), lw=1.2)
        along = style.plain(f"{style.sentence(axis.long_name)} ({style.pretty_units(axis.units)})")
        amount = style.plain(style.pretty_units(line.units))
        style.title(axes, variable.replace("_", " "))
        if by_depth:
            axes.invert_yaxis()
            axes.set(xlabel=amount, ylabel=along)
        else:
            axes.set(xlabel=along, ylabel=f"{amount} in a class")
            if (top := max(float(line.max()) for line in lines.values())) > 0:
                axes.set(xscale="log" if axis.min() > 0 else "linear", yscale="log")
                axes.set_ylim(max(axes.get_ylim()[0], top / 10**_DECADES), 2 * top)
    style.legend(figure, key)
    return figure


def _along_one_axis(run: xr.Dataset, by_depth: bool) -> Iterator[xr.DataArray]:
    for array in run.data_vars.values():
        classes = [dim for dim in array.dims if dim not in ("time", "y", "x")]
        if "time" not in array.dims or len(classes) != 1 or "units" not in run[classes[0]].attrs:
            continue
        axis, kind = run[classes[0]], array.attrs.get("kind")
        is_depth = "depth" in f"{axis.name} {axis.long_name}" and convertible(axis.units, "m")
        is_size = kind == "stock" and any(convertible(axis.units, size) for size in ("g", "m"))
        if is_depth if by_depth else is_size and not is_depth:
            yield array
