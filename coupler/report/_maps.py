"""All that the page's script needs to draw the maps, within a number of bytes."""

import base64
import json
import math
from itertools import chain
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.ticker import MaxNLocator

from mallotus.coupler.report._animation import MISSING, TOP_LEVEL, Film
from mallotus.coupler.report._plots.graticule import graticule
from mallotus.coupler.report._plots.layers import (
    ICE_EDGE_COVER,
    Layer,
    Scale,
    ice_of,
    layers_of,
    scale_of,
)
from mallotus.coupler.report._plots.maps import MOST_ARROWS
from mallotus.coupler.report._plots.results import Values
from mallotus.coupler.report._plots.style import ICE_EDGE, LAND, number

_MOST_RECORDS, _MOST_MONTHS = 400, 1300
_LEADING_SHARE = 3  # the first map and the ice edge get this many times the room of another


def atlas(runs: dict[str, xr.Dataset], room: int) -> dict[str, Any] | None:
    """The maps of all the runs on common scales; None if nothing is on more than one cell."""
    mapped = (name for name, run in runs.items() if run.sizes["time"] and run["sea"].size > 1)
    layers = {name: layers_of(runs[name]) for name in mapped}
    layers = {name: found for name, found in layers.items() if found}
    if not layers:
        return None
    records = {name: _records(runs[name]) for name in layers}
    seas = {name: runs[name]["sea"].values > 0 for name in layers}
    sheets = {name: _sheet(name, runs[name], records[name]) for name in layers}
    alike: dict[tuple[str, str], dict[str, Layer]] = {}
    for name, found in layers.items():
        for layer in found.values():
            alike.setdefault((layer.name, layer.units), {})[name] = layer

    legends: list[dict[str, Any]] = []
    jobs: list[tuple[str, str, Film, int]] = []  # run, key, film, share
    for n, group in enumerate(alike.values()):
        first = next(iter(group.values()))
        frames = (layer.frames(records[name]) for name, layer in group.items())
        scale = scale_of(first, chain.from_iterable(frames))
        legends.append(_legend(first, scale))
        for name, layer in group.items():
            where = records[name], seas[name]
            jobs.append((name, f"{n}", Film(layer, *where, scale), 1 if n else _LEADING_SHARE))
            signed, block = Scale(-scale.high, scale.high), max(seas[name].shape) / MOST_ARROWS
            for axis, part in zip("xy", layer.along(), strict=False):
                jobs.append((name, f"{n}{axis}", Film(part, *where, signed, math.ceil(block)), 1))
    for name, found in layers.items():
        if ice := ice_of(found.values()):
            edge = Film(ice, records[name], seas[name], Scale(0, 1), threshold=ICE_EDGE_COVER)
            jobs.append((name, "ice", edge, _LEADING_SHARE))

    book = {
        "runs": list(sheets.values()),
        "layers": legends,
        "top": TOP_LEVEL,
        "missing": MISSING,
        "land": LAND,
        "iceEdge": ICE_EDGE,
    }
    left, shares = room - len(json.dumps(book)) - 60 * len(jobs), sum(job[3] for job in jobs)
    # The smallest go first, and leave the room that they do not need to the rest.
    for name, key, film, share in sorted(jobs, key=lambda j: j[2].estimate(j[2].finest) / j[3]):
        packed = sheets[name]["films"][key] = film.pack(left * share / shares)
        left, shares = left - len(packed["data"]), shares - share
    return book


def _records(run: xr.Dataset) -> Values:
    """Every record or, if they are too many, the first of each month and the last of all."""
    times = run["time"].values
    if len(times) <= _MOST_RECORDS:
        return np.arange(len(times))
    firsts = np.unique(times.astype("datetime64[M]"), return_index=True)[1]
    if len(firsts) < _MOST_RECORDS / 10:  # a short run, finely recorded
        firsts = np.arange(0, len(times), math.ceil(len(times) / _MOST_RECORDS))
    return np.union1d(firsts[:: math.ceil(len(firsts) / _MOST_MONTHS)], [len(times) - 1])


def _sheet(name: str, run: xr.Dataset, records: Values) -> dict[str, Any]:
    """A run's grid and dates."""
    side = math.sqrt(float(run["cell_area"].mean()))
    cell = [
        float(np.ptp(x) / (len(x) - 1)) if len(x) > 1 else side
        for x in (run["x"].values, run["y"].values)
    ]
    times = np.datetime_as_string(run["time"].values[records], "m")
    return {
        "name": name,
        "nx": run.sizes["x"],
        "ny": run.sizes["y"],
        "cellKm": [size / 1e3 for size in cell],
        "sea": base64.b64encode(np.packbits(run["sea"].values > 0).tobytes()).decode(),
        "graticule": [
            (label, (line + 0.5).round(1 + (len(line) < 60)).tolist())
            for label, line in graticule(run)
        ],
        "dates": [str(time).replace("T", " ").removesuffix(" 00:00") for time in times],
        "recorded": run.sizes["time"],
        "films": {},
    }


def _legend(layer: Layer, scale: Scale) -> dict[str, Any]:
    if scale.log:
        ticks = 10.0 ** np.arange(math.ceil(math.log10(scale.low)), math.log10(scale.high))
    else:
        ticks = np.asarray(MaxNLocator(5, steps=[1, 2, 5]).tick_values(scale.low, scale.high))
    ticks = ticks[(ticks >= scale.low) & (ticks <= scale.high)]
    shares = np.linspace(0, 1, TOP_LEVEL + 1)
    values = [number(value) for value in scale.norm.inverse(shares)]
    if scale.log:
        values[0] = f"at most {values[0]}"
    return {
        "name": layer.name,
        "title": layer.title,
        "units": layer.units,
        "log": scale.log,
        "values": values,
        "colours": scale.colormap(shares, bytes=True)[:, :3].tolist(),
        "ticks": [(float(scale.norm(tick)), number(tick)) for tick in ticks],
    }
