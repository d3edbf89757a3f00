"""The coupling graph of the model that made some results."""

import io

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.image import imread

from mallotus.coupler._assembly.manifest import graph_of
from mallotus.coupler.graphs import graph_figure
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import Runs, manifest_of, named


def coupling_graph(results: Runs) -> Figure:
    """The roles and their links as an N-squared diagram; several runs go one below another."""
    runs = named(results)
    if len(runs) == 1:
        return _diagram(*runs.values())
    figure, panels = style.panels(len(runs), 1, 8)
    figure.set_dpi(160)
    for axes, (name, run) in zip(panels, runs.items(), strict=True):
        picture = io.BytesIO()
        _diagram(run).savefig(picture, format="png")
        picture.seek(0)
        axes.imshow(imread(picture))
        axes.set_axis_off()
        style.title(axes, name)
    return figure


def _diagram(run: xr.Dataset) -> Figure:
    return graph_figure(graph_of(manifest_of(run)))
