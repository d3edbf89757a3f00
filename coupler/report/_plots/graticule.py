"""Meridians and parallels on a grid of any projection."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator

from mallotus.coupler.report._plots.results import Values


def graticule(run: xr.Dataset) -> Iterator[tuple[str, Values]]:
    """Labelled lines, as points (column, row). Each begins where its label belongs."""
    lon, lat = run["lon"].values, run["lat"].values
    if min(lon.shape) < 2:
        return
    for parallel in _round_values(lat, [1, 2, 5, 10]):
        for line in _zero_lines(lat - parallel):
            forwards = line[0, 0] <= line[-1, 0]
            yield (
                f"{abs(parallel):g}°{'S' if parallel < 0 else 'N'}",
                line[:: 1 if forwards else -1],
            )
    centre = lon[len(lon) // 2, lon.shape[1] // 2]
    meridians = _round_values(centre + _wrapped(lon - centre), [1, 2, 3, 6, 10])
    for meridian in np.unique(_wrapped(meridians)):
        east = _wrapped(lon - meridian)
        for line in _zero_lines(np.ma.masked_where(np.abs(east) > 90, east)):  # not its far side
            first, last = (abs(lat[round(y), round(x)]) for x, y in line[[0, -1]])
            label = f"{abs(meridian):g}°{'W' if meridian < 0 else 'E'}"
            yield label, line[:: 1 if first <= last else -1]


def _wrapped(degrees: Values) -> Values:
    return np.asarray((degrees + 180) % 360 - 180)


def _round_values(degrees: Values, steps: list[int]) -> Values:
    return np.asarray(MaxNLocator(7, steps=steps).tick_values(degrees.min(), degrees.max()))


def _zero_lines(field: Values) -> list[Values]:
    lines = contour_generator(z=field, line_type="Separate").lines(0)
    return [np.asarray(line) for line in lines if len(line) > 2]
