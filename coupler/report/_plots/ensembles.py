"""An ensemble's spread, as bands."""

import math
import re
from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mallotus.coupler import ParameterError
from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import suggest
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.results import NothingToPlotError, Values

_SHARES = (0.05, 0.25, 0.5, 0.75, 0.95)


def series_of(results: xr.Dataset, along: str) -> list[str]:
    """The variables that have one number for each member and each `time` or `year`."""
    return [str(name) for name, a in results.data_vars.items() if a.dims == ("member", along)]


def totals_of(results: xr.Dataset) -> list[str]:
    """The series that sum up a stock."""
    return [n for n in series_of(results, "time") if results[n].attrs.get("kind") == "total"]


def readable(array: xr.DataArray) -> tuple[Values, str]:
    """The values and their units as they are shown: a stock's mass in kt."""
    own = array.attrs.get("units", "1")
    if array.attrs.get("kind") == "total" and units.convertible(own, "kt"):
        return array.values * units.conversion(own, "kt").scale, "kt"
    if own == "1" and array.attrs.get("substance") == "individuals":
        return array.values, "individuals"
    own = own.replace("Julian_year", "yr")
    return array.values, {"1e9": "billions", "1": ""}.get(own, style.pretty_units(own))


def heading(name: str) -> str:
    """A series' name in words, without the units that its axis gives."""
    return re.sub(r"_(total|kt|billions)$", "", name).replace("_", " ")


def bands(
    results: xr.Dataset, variables: str | Sequence[str] | None = None, *, by: str | None = None
) -> Figure:
    """The members' median, with bands round the middle half and the middle 90% of them.

    Args:
        results: What `ensemble` returned.
        variables: Series or annual columns, a panel each; by default the total of every stock.
        by: A coordinate along `member`; each of its values gets a band of its own.
    """
    if "member" not in results.dims:
        raise ParameterError("Bands need an ensemble, and these results have no members.")
    names = [variables] if isinstance(variables, str) else variables
    if not (names := totals_of(results) if names is None else names):
        raise NothingToPlotError("This plot needs a series, and the ensemble holds none.")
    known = series_of(results, "time") + series_of(results, "year")
    if unknown := [name for name in names if name not in known]:
        raise ParameterError(f"There is no series {unknown[0]!r}. {suggest(unknown[0], known)}")
    groups = _groups(results, by)
    columns = math.ceil(len(names) / math.ceil(len(names) / 3))
    figure, panels = style.tiles(len(names), columns, 2.2 + 1.6 / columns**2)
    key: dict[str, Artist] = {}
    for axes, name in zip(panels, names, strict=False):
        along = str(results[name].dims[1])
        values, label = readable(results[name])
        for n, (group, chosen) in enumerate(groups.items()):
            drawn = _band(axes, results[along].values, values[chosen], style.colour(n))
            key |= drawn if by is None else {group: drawn["Median"]}
        if not (values < 0).any():
            axes.update_datalim([(axes.dataLim.x0, 0)], updatex=False)
            axes.set_ylim(bottom=0)
        style.title(axes, heading(name))
        style.amounts(axes, label)
        if along == "time":
            style.dates(axes, 12 // columns + 1)
        else:
            style.years(axes, 12 // columns + 1)
            years = results["year"].values
            axes.set(xlabel="Year", xlim=(years[0] - 0.5, years[-1] + 0.5))
    style.legend(figure, key)
    return figure


def _groups(results: xr.Dataset, by: str | None) -> dict[str, Values]:
    if by is None:
        return {"": np.ones(results.sizes["member"], bool)}
    known = [str(name) for name, array in results.coords.items() if array.dims == ("member",)]
    if by not in known:
        raise ParameterError(f"The members have no coordinate {by!r}. {suggest(by, known)}")
    labels = results[by].values
    return {f"{by} = {label}": labels == label for label in dict.fromkeys(labels.tolist())}


def _band(axes: Axes, x: Values, values: Values, ink: str) -> dict[str, Artist]:
    """Members without a value, such as those that failed, are left out."""
    held = ~np.isnan(values).all(axis=0)
    levels = np.full((len(_SHARES), len(x)), np.nan)
    if held.any():
        levels[:, held] = np.nanquantile(values[:, held], _SHARES, axis=0)
    lowest, low, median, high, highest = levels
    if held.sum() == 1:  # a band would have no width
        outer: Artist = axes.vlines(x, lowest, highest, color=ink, alpha=0.18, lw=9)
        inner: Artist = axes.vlines(x, low, high, color=ink, alpha=0.35, lw=9)
    else:
        outer = axes.fill_between(x, lowest, highest, color=ink, alpha=0.18, lw=0)
        inner = axes.fill_between(x, low, high, color=ink, alpha=0.35, lw=0)
    (line,) = axes.plot(x, median, "o-" if held.sum() == 1 else "-", color=ink, lw=1.4, ms=4)
    return {"Median": line, "Middle half": inner, "Middle 90%": outer}
