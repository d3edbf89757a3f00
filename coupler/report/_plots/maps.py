"""A map of one variable at one date, with coast, ice edge and graticule."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mallotus.coupler._basics.errors import suggest
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.graticule import graticule
from mallotus.coupler.report._plots.layers import ICE_EDGE_COVER, ice_of, layers_of, scale_of
from mallotus.coupler.report._plots.results import (
    NothingToPlotError,
    Runs,
    Values,
    When,
    day,
    record_at,
    runs_with,
)

MOST_ARROWS = 25  # along a side


def map_of(results: Runs, variable: str, *, date: When = None) -> Figure:
    """A gridded variable at the record nearest to a date, by default the last.

    One class is named as in `"copepods:adult"`. A vector, such as `"current"`, gets arrows.
    """
    runs = runs_with(results, "time")
    layers = {name: layers_of(run) for name, run in runs.items()}
    shown = {name: found[variable] for name, found in layers.items() if variable in found}
    if not shown:
        known = {key for found in layers.values() for key in found}
        raise NothingToPlotError(f"No map is named {variable!r}. {suggest(variable, known)}")
    records = {name: record_at(runs[name], date) for name in shown}
    frames = {name: layer.frame(records[name]) for name, layer in shown.items()}
    first = next(iter(shown.values()))
    scale = scale_of(first, (frame[None] for frame in frames.values()))
    figure, panels = style.panels(1, len(shown), 5)
    figure.set_figwidth(1.5 + 5 * len(shown))
    for axes, (name, layer) in zip(panels, shown.items(), strict=True):
        run, record = runs[name], records[name]
        x, y = (_edges(run, axis) for axis in "xy")
        values = np.maximum(frames[name], scale.low)  # zero has no place on a logarithmic scale
        mesh = axes.pcolormesh(x, y, values, cmap=scale.colormap, norm=scale.norm)
        sea = run["sea"].values > 0
        axes.add_collection(LineCollection(_border(sea, ~sea, x, y), color=style.INK, lw=0.8))
        if ice := ice_of(layers[name].values()):
            iced = ice.frame(record) >= ICE_EDGE_COVER
            edge = LineCollection(_border(iced, sea & ~iced, x, y), color=style.ICE_EDGE, lw=2)
            style.legend(figure, {"Ice edge": axes.add_collection(edge)})
        _draw_graticule(axes, run)
        if np.nanmax(frames[name], initial=0) > 0 and layer.along():
            thin = slice(None, None, -(-max(sea.shape) // MOST_ARROWS))
            u, v = (part.frame(record)[thin, thin] for part in layer.along())
            places = run["x"][thin] / 1e3, run["y"][thin] / 1e3
            axes.quiver(*places, u, v, pivot="middle", scale=scale.high * u.shape[1] / 2)
        axes.set(aspect=1, facecolor=style.LAND, xlabel="Grid x (km)", ylabel="Grid y (km)")
        style.title(axes, name if len(runs) > 1 else "", day(run["time"].values[record]))
    label = style.plain(f"{first.title} ({first.units})")
    figure.colorbar(mesh, ax=panels, label=label, extend="min" if scale.log else "neither")
    del figure.legends[1:]
    return figure


def _edges(run: xr.Dataset, axis: str) -> Values:
    """The cells' bounds along an axis, km."""
    centres = run[axis].values
    steps = np.diff(centres) if len(centres) > 1 else np.sqrt(run["cell_area"].values[0, :1])
    inner = (centres[1:] + centres[:-1]) / 2
    return np.asarray(np.r_[centres[0] - steps[0] / 2, inner, centres[-1] + steps[-1] / 2] / 1e3)


def _border(one: Values, other: Values, x: Values, y: Values) -> list[Values]:
    """The faces that part the cells of one kind from those of another."""
    across = np.argwhere((one[:, :-1] & other[:, 1:]) | (other[:, :-1] & one[:, 1:]))
    along = np.argwhere((one[:-1] & other[1:]) | (other[:-1] & one[1:]))
    return [
        *(np.array([(x[i + 1], y[j]), (x[i + 1], y[j + 1])]) for j, i in across),
        *(np.array([(x[i], y[j + 1]), (x[i + 1], y[j + 1])]) for j, i in along),
    ]


def _draw_graticule(axes: Axes, run: xr.Dataset) -> None:
    for label, line in graticule(run):
        x, y = (
            np.interp(line[:, n], np.arange(run.sizes[axis]), run[axis].values / 1e3)
            for n, axis in enumerate("xy")
        )
        axes.plot(x, y, color=style.FAINT, lw=0.5, alpha=0.7)
        backing = {"facecolor": "white", "alpha": 0.7, "lw": 0, "pad": 1}
        right, top = line[0] > np.array([run.sizes["x"], run.sizes["y"]]) / 2
        inwards = {"ha": "right" if right else "left", "va": "top" if top else "bottom"}
        axes.text(x[0], y[0], label, inwards, size=7, bbox=backing)
