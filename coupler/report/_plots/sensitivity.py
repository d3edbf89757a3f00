"""Sensitivity indices as bars."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mallotus.coupler.report._plots import style

_BARS = {
    "morris": {"mu_star": "Mean size of the effect (μ*)", "sigma": "Its standard deviation"},
    "sobol": {"ST": "With interactions (total)", "S1": "Alone (first order)"},
}
_THICKNESS = 0.38


def sensitivity_indices(indices: xr.Dataset) -> Figure:
    """A panel for each output, the weightiest parameter first, with 95% confidence intervals."""
    method, places = indices.attrs["method"], np.arange(indices.sizes["parameter"])
    bars = _BARS[method]
    figure, panels = style.panels(indices.sizes["output"], 1, 1.4 + 0.4 * len(places))
    key = {}
    for axes, output in zip(panels, indices["output"].values, strict=True):
        own = indices.sel(output=output).sortby(next(iter(bars)), ascending=False)
        for n, (name, label) in enumerate(bars.items()):
            key[label] = axes.barh(
                places + (n - 0.5) * _THICKNESS,
                own[name].values,
                _THICKNESS,
                xerr=own[f"{name}_conf"].values if f"{name}_conf" in own else None,
                color=style.colour(n),
                ecolor=style.INK,
            )[0]
        axes.set_yticks(places, [style.plain(str(name)) for name in own["parameter"].values])
        axes.set_ylim(len(places) - 0.5, -0.5)
        axes.grid(axis="x", color="#e4e8ec")
        style.title(axes, str(output))
        units = style.pretty_units(str(own["output_units"].item()))
        effect = "Change across the parameter's range" + (f" ({units})" if units.strip("1") else "")
        axes.set_xlabel("Share of the variance" if method == "sobol" else style.plain(effect))
        if own[next(iter(bars))].isnull().all():
            style.note(axes, "The same in every run")
    style.legend(figure, key)
    return figure
