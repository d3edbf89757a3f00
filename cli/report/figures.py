"""The page's figures. Each is an SVG image, in which a browser runs no script."""

import base64
import gc
import io
import json
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.style
import xarray as xr
from matplotlib.figure import Figure

from mallotus.couplings import plots
from mallotus.couplings.plots._budgets import budgeted
from mallotus.couplings.plots._runs import manifest_of

_NOT_IN_XML = dict.fromkeys({*range(32)} - {9, 10, 13}, " ")


class Picture(NamedTuple):
    """An image's address, and its own width in pixels."""

    address: str
    width: int


def draw_all(runs: dict[str, xr.Dataset]) -> dict[str, Any]:
    """All the figures; None for one that these runs have nothing for."""
    alike: dict[str, list[str]] = {}
    for name, run in runs.items():
        alike.setdefault(json.dumps(manifest_of(run)["graph"]), []).append(name)
    return {
        "stock": picture(partial(plots.stock_through_time, runs)),
        "totals": picture(partial(plots.stock_totals, runs)),
        "traits": picture(partial(plots.trait_histories, runs)),
        "ages": picture(partial(plots.numbers_by_age, runs)),
        "lengths": picture(partial(plots.age_length, runs)),
        "rates": picture(partial(plots.rates, runs)),
        "fates": {
            stock: picture(partial(plots.fates, runs, stock=stock)) for stock in budgeted(runs)
        },
        "graphs": {
            ", ".join(names): picture(partial(plots.coupling_graph, runs[names[0]]))
            for names in alike.values()
        },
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
        except plots.NothingToPlotError:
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
