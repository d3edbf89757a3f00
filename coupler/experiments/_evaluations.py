"""Runs at points of a parameter space, each kept so that none is made twice."""

import functools
import hashlib
import importlib
import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import Any, Generic, Protocol, TypeVar

import attrs
import numpy as np
import xarray as xr

from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import MallotusWarning, ParameterError
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Snapshot
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._failures import Failure
from mallotus.coupler.experiments._journal import Journal
from mallotus.coupler.experiments._probing import probe
from mallotus.coupler.experiments._ranges import Span, settings_at, spell

Score = Callable[[xr.Dataset], float]
Outcome = dict[str, Array] | str  # what was measured, or why the run failed


@attrs.frozen
class Trial:
    """What to run and what to measure: series at their times, and functions of the results."""

    model: Model
    plan: Plan
    threads: int
    spans: Sequence[Span]
    series: Mapping[str, Sequence[int]]
    functions: Mapping[str, Score]

    def measure(self, values: Sequence[float]) -> dict[str, Array]:
        """Run with a value for each span."""
        model, plan = self.model.set(settings_at(self.model, self.spans, values)), self.plan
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
        """What a journal must agree on to be resumed."""
        return {
            "model": self.model.manifest,
            "run": self.plan.describe(),
            "choice of parameters": [attrs.asdict(span) for span in self.spans],
            "choice of series": dict(self.series),
            "function": {name: digest(function) for name, function in self.functions.items()},
        }

    def spell(self, values: Sequence[float]) -> str:
        """A point, for a message."""
        return spell(self.spans, values)


class _Measurable(Protocol):
    def measure(self, values: Sequence[float]) -> dict[str, Array]: ...


_Trial = TypeVar("_Trial", bound=_Measurable)


@attrs.define
class Bench(Generic[_Trial]):
    """Makes trials on an engine, and keeps each outcome in a journal under its point."""

    trial: _Trial
    engine: Engine
    journal: Journal
    progress: Callable[[int, int], None] | None
    total: int
    done: int = 0

    def run(self, points: Sequence[Sequence[float]]) -> list[Outcome]:
        """The outcomes, in the order of the points."""
        keys = [hashlib.sha256(np.array(point).tobytes()).hexdigest()[:24] for point in points]
        new = [
            (k, p) for k, p in dict(zip(keys, points, strict=True)).items() if k not in self.journal
        ]
        self._count(len(keys) - len(new))
        measure = type(self.trial).measure
        for number, outcome in self.engine.map(measure, self.trial, [p for _, p in new]):
            key, point = new[number]
            facts: dict[str, Any] = {"values": list(point)}
            if isinstance(outcome, Failure):
                facts |= {"failure": outcome.message, "trace": outcome.trace}
            else:
                facts["measured"] = {name: value.tolist() for name, value in outcome.items()}
            self.journal[key] = Snapshot(facts, {})
            self._count(1)
        entries = (self.journal[key].facts for key in keys)
        return [
            facts.get("failure") or {n: np.array(v) for n, v in facts["measured"].items()}
            for facts in entries
        ]

    def _count(self, more: int) -> None:
        self.done += more
        if self.progress is not None:
            self.progress(self.done, self.total)


def library(name: str) -> Any:
    """A module of the extra `experiments`."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"This experiment needs {name.partition('.')[0]}. Install it with: "
            "pip install 'mallotus[experiments]'",
            name=error.name,
        ) from None


def check_count(name: str, value: object, least: int) -> None:
    """Refuse what is not a whole number, or too small a one."""
    if not isinstance(value, Integral) or int(value) < least:
        raise ParameterError(f"{name} is {value!r}. Give a whole number, from {least}.")


def warn(message: str) -> None:
    """Tell of a result that needs care."""
    warnings.warn(message, MallotusWarning, stacklevel=3)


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
