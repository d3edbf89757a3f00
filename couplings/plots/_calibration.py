"""How well a calibration fits, and how its search went."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mallotus.couplings.plots import _style

if TYPE_CHECKING:
    from mallotus.coupler.experiments import Calibration

_COLUMNS = 3


def calibration_fit(calibration: "Calibration") -> Figure:
    """Each observed series beside the first and the best run, then the course of the search."""
    series, runs = list(calibration.fit.groupby("series")), calibration.runs
    count = len(series) + len(calibration.estimates) + 1
    figure, panels = _style.panels(math.ceil(count / _COLUMNS), _COLUMNS, 2.7)
    free = iter(panels)
    key: dict[str, Artist] = {}
    for name, rows in series:
        key = _series(next(free), str(name), rows)
    for row in calibration.estimates.to_dict("records"):
        axes = next(free)
        _by_run(axes, row["parameter"], runs[row["parameter"]], row["scale"] == "log")
        axes.axhline(row["fitted"], color=_style.colour(0))
        axes.set_ylim(row["low"], row["high"])
        axes.set_ylabel(_style.plain(_style.pretty_units(row["units"])))
    misfits = runs["misfit"].replace(np.inf, np.nan)
    _by_run(next(free), "Misfit", misfits, bool(misfits.min() > 0))
    for axes in free:
        axes.set_visible(False)
    if key:
        _style.legend(figure, key)
    return figure


def _series(axes: Axes, name: str, rows: pd.DataFrame) -> dict[str, Artist]:
    date = rows["date"]
    key: dict[str, Artist] = {
        "Start": axes.plot(date, rows["start"], ".--", color=_style.FAINT)[0],
        "Fitted": axes.plot(date, rows["fitted"], ".-", color=_style.colour(0))[0],
        "Observed": axes.plot(date, rows["observed"], "o", color=_style.colour(1), mfc="none")[0],
    }
    _style.title(axes, name)
    _style.amounts(axes, _style.pretty_units(rows["units"].iloc[0]))
    _style.dates(axes, 5)
    return key


def _by_run(axes: Axes, name: str, values: "pd.Series[float]", log: bool) -> None:
    axes.plot(values.index + 1, values, ".", color=_style.FAINT, markersize=3)
    axes.set_yscale("log" if log else "linear")
    axes.set_xlabel("Run")
    _style.title(axes, name)
