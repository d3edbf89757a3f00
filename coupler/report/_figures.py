"""The page's figures. Each is an SVG image, in which a browser runs no script."""

import base64
import gc
import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.style
import xarray as xr
from matplotlib.figure import Figure

from mallotus.coupler.report._plots.budgets import budgeted, fates
from mallotus.coupler.report._plots.classes import profiles, spectra
from mallotus.coupler.report._plots.results import NothingToPlotError
from mallotus.coupler.report._plots.totals import stock_totals
from mallotus.coupler.report._plots.traits import trait_histories
from mallotus.coupler.report._topics import topics

_NOT_IN_XML = dict.fromkeys({*range(32)} - {9, 10, 13}, " ")


class Picture(NamedTuple):
    """An image's address, and its own width in pixels."""

    address: str
    width: int


def draw_all(runs: dict[str, xr.Dataset]) -> dict[str, Any]:
    """All the figures; None for one that these runs have nothing for."""
    added = []
    for topic in topics():
        drawn = [picture(partial(plot.draw, runs)) for plot in topic.plots]
        added += [
            {"plot": plot, "picture": shown}
            for plot, shown in zip(topic.plots, drawn, strict=True)
            if shown or (plot.otherwise and any(drawn))
        ]
    return {
        "added": added,
        "totals": picture(partial(stock_totals, runs)),
        "profiles": picture(partial(profiles, runs)),
        "spectra": picture(partial(spectra, runs)),
        "traits": picture(partial(trait_histories, runs)),
        "fates": {stock: picture(partial(fates, runs, stock=stock)) for stock in budgeted(runs)},
    }


def picture(draw: Callable[[], Figure]) -> Picture | None:
    """What a function draws, as an image for a page; None if it has nothing to plot."""
    content = io.StringIO()
    with (
        matplotlib.style.context("default"),  # whatever the user's matplotlibrc says
        mpl.rc_context({"svg.hashsalt": "mallotus", "svg.fonttype": "none"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text
        try:
            figure = draw()
        except NothingToPlotError:
            return None
        if engine := figure.get_layout_engine():  # or savefig would draw it twice
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
    width = round(figure.get_figwidth() * 96)
    del figure
    gc.collect(1)  # a figure is full of cycles, which would otherwise pile up
    svg = content.getvalue().translate(_NOT_IN_XML).encode(errors="replace")
    return Picture(f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", width)
