"""All that the page's script needs to draw the maps, within a number of bytes."""

import base64
import json
import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.ticker import MaxNLocator

from mallotus.coupler.report._animation import MISSING, TOP_LEVEL, Animation
from mallotus.coupler.report._map_choice import HEADINGS, Mapped, choose_maps
from mallotus.coupler.report._plots.graticule import graticule
from mallotus.coupler.report._plots.layers import ICE_EDGE_COVER, Scale, ice_of, layers_of
from mallotus.coupler.report._plots.maps import MOST_ARROWS
from mallotus.coupler.report._plots.results import Values
from mallotus.coupler.report._plots.style import ICE_EDGE, LAND, number

_MOST_RECORDS, _MOST_MONTHS = 400, 1300
_LEADING_SHARE = 3  # the first map and the ice edge get this many times the room of another


def atlas(runs: dict[str, xr.Dataset], room: int) -> dict[str, Any] | None:
    """The maps of all the runs on common scales; None if nothing is on more than one cell."""
    gridded = (name for name, run in runs.items() if run.sizes["time"] and run["sea"].size > 1)
    layers = {name: layers_of(runs[name]) for name in gridded}
    layers = {name: found for name, found in layers.items() if found}
    if not layers:
        return None
    records = {name: _records(runs[name]) for name in layers}
    seas = {name: runs[name]["sea"].values > 0 for name in layers}
    panels = {name: _panel(name, runs[name], records[name]) for name in layers}
    shown, left_out = choose_maps(layers, records)

    jobs: list[tuple[str, str, Animation, int]] = []  # run, key, animation, share
    for n, mapped in enumerate(shown):
        scale, share = mapped.scale, 1 if n else _LEADING_SHARE
        for name, layer in mapped.layers.items():
            where = records[name], seas[name]
            jobs.append((name, f"{n}", Animation(layer, *where, scale), share))
            signed = Scale(-scale.high, scale.high)
            block = math.ceil(max(seas[name].shape) / MOST_ARROWS)
            for axis, part in zip("xy", layer.along(), strict=False):
                jobs.append((name, f"{n}{axis}", Animation(part, *where, signed, block), 1))
    for name, found in layers.items():
        if ice := ice_of(found.values()):
            edge = Animation(ice, records[name], seas[name], Scale(0, 1), threshold=ICE_EDGE_COVER)
            jobs.append((name, "ice", edge, _LEADING_SHARE))

    book = {
        "runs": list(panels.values()),
        "layers": [_legend(mapped) for mapped in shown],
        "headings": HEADINGS,
        "leftOut": left_out,
        "top": TOP_LEVEL,
        "missing": MISSING,
        "land": LAND,
        "iceEdge": ICE_EDGE,
    }
    left, shares = room - len(json.dumps(book)) - 60 * len(jobs), sum(job[3] for job in jobs)
    # The smallest go first, and leave the room that they do not need to the rest.
    for name, key, animation, share in sorted(
        jobs, key=lambda j: j[2].estimate(j[2].finest) / j[3]
    ):
        packed = panels[name]["animations"][key] = animation.pack(left * share / shares)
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


def _panel(name: str, run: xr.Dataset, records: Values) -> dict[str, Any]:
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
        "animations": {},
    }


def _legend(mapped: Mapped) -> dict[str, Any]:
    layer, scale = mapped.first, mapped.scale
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
        "heading": mapped.heading,
        "units": layer.units,
        "log": scale.log,
        "values": values,
        "colours": scale.colormap(shares, bytes=True)[:, :3].tolist(),
        "ticks": [(float(scale.norm(tick)), number(tick)) for tick in ticks],
    }
