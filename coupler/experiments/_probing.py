"""A few numbers from a run, read as it steps: far cheaper than building its results."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mallotus.coupler._basics import clock
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler._runs.recording import Recorder
from mallotus.coupler.arrays import Array


@attrs.frozen
class Series:
    """A variable of the results that is no map; one with classes stands for their sum."""

    units: str
    annual: bool
    times: list[int]  # when a run records it


def series_of(model: Model, plan: Plan) -> dict[str, Series]:
    """The series that a run would record, by name."""
    recorder = Recorder(_start(model, plan, threads=1))
    rows, records = plan.annual_rows(clock.Anniversary.parse(model.year_starts)), [plan.start]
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
        found[name] = Series(layout[name].attrs["units"], True, times)
    return found


def probe(
    model: Model, plan: Plan, wanted: Mapping[str, Sequence[int]], threads: int
) -> dict[str, Array]:
    """Each series at its times. As in the results, a time counts at the next end of a step."""
    simulation = _start(model, plan, threads)
    recorder = Recorder(simulation)
    found: dict[int, dict[str, float]] = {}
    for time in sorted({time for times in wanted.values() for time in times}):
        while simulation.time < time:
            simulation.step(plan.end - simulation.time)
        sample = recorder.sample()
        names = [name for name, times in wanted.items() if time in times]
        annual = {} if sample.keys() >= set(names) else recorder.annual_row()
        found[time] = {n: float(sample[n].sum()) if n in sample else annual[n] for n in names}
    return {name: np.array([found[t][name] for t in times]) for name, times in wanted.items()}


def _start(model: Model, plan: Plan, threads: int) -> Simulation:
    begin, end = clock.to_date(plan.start), clock.to_date(plan.end)
    return model.start(begin, until=end, seed=plan.seed, threads=threads)
