"""A few numbers from a run, read as it steps: far cheaper than building its results."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mallotus.coupler._model.model import Model
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler._runs.recording import Recorder
from mallotus.coupler._runs.starting import start
from mallotus.coupler.arrays import Array


@attrs.frozen
class Series:
    """A variable of the results that is no map; one with classes stands for their sum."""

    units: str
    annual: bool
    times: list[int]  # when a run records it


def series_of(model: Model, plan: Plan) -> dict[str, Series]:
    """The series that a run would record, by name."""
    recorder = Recorder(start(model.assembly, plan.start, plan.end, plan.seed))
    rows, records = plan.annual_rows(model.assembly.year_starts), [plan.start]
    while records[-1] < plan.end:
        records.append(plan.output_after(records[-1]))
    layout = recorder.layout(rows, {})
    found = {
        str(name): Series(array.attrs["units"], False, records)
        for name, array in layout.data_vars.items()
        if "time" in array.dims and "x" not in array.dims
    }
    for name, first in recorder.annual_row().items():
        # A flow has no value until a year has closed.
        times = [time for time in rows if time > plan.start or not math.isnan(first)]
        annual = layout[name].attrs.get("kind") != "total"  # which can be had at any date
        found[name] = Series(layout[name].attrs["units"], annual, times if annual else records)
    return found


def probe(
    model: Model, plan: Plan, wanted: Mapping[str, Sequence[int]], threads: int
) -> dict[str, Array]:
    """Each series at its times. As in the results, a time counts at the next end of a step."""
    scheduler = start(model.assembly, plan.start, plan.end, plan.seed, threads)
    recorder = Recorder(scheduler)
    found: dict[int, dict[str, float]] = {}
    for time in sorted({time for times in wanted.values() for time in times}):
        while scheduler.time < time:
            scheduler.step(plan.end - scheduler.time)
        sample = recorder.sample()
        names = [name for name, times in wanted.items() if time in times]
        annual = {} if sample.keys() >= set(names) else recorder.annual_row()
        found[time] = {n: float(sample[n].sum()) if n in sample else annual[n] for n in names}
    return {name: np.array([found[t][name] for t in times]) for name, times in wanted.items()}
