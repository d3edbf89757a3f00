"""Runs at points of a parameter space, each kept so that none is made twice."""

import functools
import hashlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
import xarray as xr

from mallotus.coupler import Model, Snapshot
from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._basics import clock
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._experiment import Experiment
from mallotus.coupler.experiments._failures import Failure
from mallotus.coupler.experiments._probing import probe
from mallotus.coupler.experiments._ranges import ParameterSpace

Score = Callable[[xr.Dataset], float]
Measure = Callable[[Model], dict[str, Array]]
Outcome = dict[str, Array] | str  # what was measured, or why the run failed


@attrs.frozen
class Readings:
    """What to run and what to measure: series at their times, and functions of the results."""

    plan: Plan
    threads: int
    series: Mapping[str, Sequence[int]]
    functions: Mapping[str, Score]

    def __call__(self, model: Model) -> dict[str, Array]:
        plan = self.plan
        found = probe(model, plan, self.series, self.threads) if self.series else {}
        if self.functions:
            results = model.run(
                days=(plan.end - plan.start) / clock.DAY,
                start=clock.to_date(plan.start),
                seed=plan.seed,
                threads=self.threads,
                output_every=plan.describe()["output_every"],
            )
            found |= {name: np.array([float(f(results))]) for name, f in self.functions.items()}
        if bad := [name for name, value in found.items() if not np.isfinite(value).all()]:
            raise ValueError(f"{bad[0]} is not a finite number")
        return found

    def describe(self) -> dict[str, Any]:
        """What an experiment must agree on to be resumed."""
        return {
            "run": self.plan.describe(),
            "choice of series": dict(self.series),
            "function": {name: digest(function) for name, function in self.functions.items()},
        }


@attrs.frozen
class Evaluator:
    """Measures the model at points of a space, and keeps each outcome under its point."""

    experiment: Experiment
    space: ParameterSpace
    measure: Measure
    _seen: set[str] = attrs.field(factory=set, init=False)

    def __call__(self, points: Sequence[Sequence[float]]) -> list[Outcome]:
        """The outcomes, in the order of the points."""
        experiment = self.experiment
        keys = [hashlib.sha256(np.array(point).tobytes()).hexdigest()[:24] for point in points]
        distinct = dict(zip(keys, points, strict=True))
        for key in distinct.keys() - self._seen:  # a failure of an earlier day may have been mended
            if key in experiment and "failure" in experiment[key].facts:
                del experiment[key]
        self._seen.update(distinct)
        experiment.done += len(keys) - len(distinct)
        for key, outcome in experiment.run(_measure_at, (self.space, self.measure), distinct):
            facts: dict[str, Any] = {"values": list(distinct[key])}
            if isinstance(outcome, Failure):
                facts |= {"failure": outcome.message, "trace": outcome.trace}
            else:
                facts["measured"] = {name: value.tolist() for name, value in outcome.items()}
            experiment[key] = Snapshot(facts, {})
        entries = (experiment[key].facts for key in keys)
        return [
            facts.get("failure") or {n: np.array(v) for n, v in facts["measured"].items()}
            for facts in entries
        ]


def _measure_at(shared: tuple[ParameterSpace, Measure], point: Sequence[float]) -> dict[str, Array]:
    space, measure = shared
    return measure(space.model.set(space.settings(point)))


def digest(function: Callable[..., object]) -> str:
    """Changes with a function's own text, and with the plain values bound to it."""
    bound: object = plain(function) if attrs.has(type(function)) else ""
    if isinstance(function, functools.partial):
        bound = plain([function.args, function.keywords])
        function = function.func
    try:
        text = inspect.getsource(function if inspect.isroutine(function) else type(function))
    except (OSError, TypeError):  # typed at a prompt
        text = getattr(function, "__qualname__", type(function).__qualname__)
    return hashlib.sha256(f"{text}{bound}".encode()).hexdigest()
