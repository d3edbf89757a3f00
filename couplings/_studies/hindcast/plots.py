"""A hindcast against the survey."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from mallotus.coupler.report import drawing
from mallotus.coupler.report.drawing import NothingToPlotError
from mallotus.couplings._studies.hindcast.skill import Hindcast


def hindcast_forecasts(hindcast: Hindcast) -> Figure:
    """Each year's forecast and interval, with the survey."""
    table, ink = hindcast.table, drawing.colour(0)
    figure, (axes,) = drawing.panels(1, 1, 4.4)
    years, observed = table.index, table["observed_kt"]
    width = min(14, 400 / len(table))
    key: dict[str, Artist] = {
        "Forecast": axes.plot(years, table["forecast_kt"], "_", color=ink, ms=width, mew=2.5)[0],
        "90% interval": axes.vlines(
            years, table["low_kt"], table["high_kt"], color=ink, alpha=0.22, lw=width
        ),
        "Survey": axes.plot(years, observed, "o-", color=drawing.colour("ink"), lw=0.8, ms=4.5)[0],
    }
    if len(missed := observed[hindcast.inside.index[~hindcast.inside]]):
        key["Survey outside it"] = axes.plot(missed, "o", color=drawing.colour(1), ms=7)[0]
    drawing.amounts(axes, "Biomass aged 1 and older (kt)")
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: drawing.number(value)))
    _octobers(axes, hindcast)
    drawing.legend(figure, key)
    return figure


def hindcast_errors(hindcast: Hindcast) -> Figure:
    """Each year's log error, beside those of the baselines."""
    errors = hindcast.log_errors.dropna(axis=1, how="all")
    if errors.empty:
        raise NothingToPlotError("This plot needs a year with a survey, and the hindcast has none.")
    figure, (axes,) = drawing.panels(1, 1, 3.4)
    key: dict[str, Artist] = {}
    width = 0.75 / len(errors.columns)
    inks = (drawing.colour(0), drawing.colour("pale"), drawing.colour(3))
    for n, (method, ink) in enumerate(zip(errors.columns, inks, strict=False)):
        places = np.array(errors.index) + (n + 0.5) * width - 0.375
        key[method] = axes.bar(places, errors[method], width, color=ink)[0]
    axes.axhline(0, color=drawing.colour("faint"), lw=0.8)
    drawing.amounts(axes, "ln(forecast / survey)")
    _octobers(axes, hindcast)
    drawing.legend(figure, key)
    return figure


def _octobers(axes: Axes, hindcast: Hindcast) -> None:
    years = hindcast.table.index
    drawing.years(axes, 15)
    axes.set(xlabel="1 October", xlim=(years[0] - 0.7, years[-1] + 0.7))
