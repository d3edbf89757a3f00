"""How well a calibration fits, and how its search went."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mallotus.coupler.experiments import Calibration
from mallotus.coupler.report._plots import style

_COLUMNS = 3


def calibration_fit(calibration: Calibration) -> Figure:
    """Each observed series beside the first and the best run, then the course of the search."""
    series, runs = list(calibration.fit.groupby("series")), calibration.runs
    count = len(series) + len(calibration.estimates) + 1
    figure, panels = style.tiles(count, _COLUMNS, 2.7)
    free = iter(panels)
    key: dict[str, Artist] = {}
    for name, rows in series:
        key = _series(next(free), str(name), rows)
    for row in calibration.estimates.to_dict("records"):
        axes = next(free)
        _by_run(axes, row["parameter"], runs[row["parameter"]], row["scale"] == "log")
        axes.axhline(row["fitted"], color=style.colour(0))
        axes.set_ylim(row["low"], row["high"])
        axes.set_ylabel(style.plain(style.pretty_units(row["units"])))
    misfits = runs["misfit"].replace(np.inf, np.nan)
    _by_run(next(free), "Misfit", misfits, bool(misfits.min() > 0))
    if key:
        style.legend(figure, key)
    return figure


def _series(axes: Axes, name: str, rows: pd.DataFrame) -> dict[str, Artist]:
    date = rows["date"]
    key: dict[str, Artist] = {
        "Start": axes.plot(date, rows["start"], ".--", color=style.FAINT)[0],
        "Fitted": axes.plot(date, rows["fitted"], ".-", color=style.colour(0))[0],
        "Observed": axes.plot(date, rows["observed"], "o", color=style.colour(1), mfc="none")[0],
    }
    style.title(axes, name)
    style.amounts(axes, style.pretty_units(rows["units"].iloc[0]))
    style.dates(axes, 5)
    return key


def _by_run(axes: Axes, name: str, values: "pd.Series[float]", log: bool) -> None:
    axes.plot(values.index + 1, values, ".", color=style.FAINT, markersize=3)
    axes.set_yscale("log" if log else "linear")
    axes.set_xlabel("Run")
    style.title(axes, name)
