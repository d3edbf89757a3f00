"""The filter's cycle: forecast every member to a date, analyse, and go on."""

import functools
import math
import os
from collections.abc import Callable, Iterable
from numbers import Real
from typing import TypeVar

import numpy as np
import xarray as xr

from mallotus.coupler import AuditError, Model, ParameterError, Snapshot
from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._experiment import Experiment, warn
from mallotus.coupler.experiments._failures import Failure
from mallotus.coupler.experiments._updating import kalman
from mallotus.coupler.experiments._updating.groups import group_shifts
from mallotus.coupler.experiments._updating.history import History
from mallotus.coupler.experiments._updating.measured import (
    Evidence,
    Measured,
    corrects,
    observation,
)
from mallotus.coupler.experiments._updating.members import MEASURED, Design, Orders, forecast_member
from mallotus.coupler.experiments._updating.targets import (
    Estimated,
    Groups,
    Scalar,
    State,
    Target,
    Totals,
    first_estimate,
    parameter_value,
)

_Item = TypeVar("_Item")


def update(
    model: Model,
    observations: Iterable[Measured],
    targets: Iterable[Target],
    *,
    members: int = 20,
    inflation: float = 1.0,
    years: int | None = None,
    days: float | None = None,
    start: clock.DateLike | None = None,
    seed: int = 0,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Run an ensemble that is corrected at every observation; return forecasts and analyses.

    With `out`, the members' states need no memory, and the results are in `updating.nc`. The
    keywords not listed are as in `Experiment`, where a task is one member's forecast.

    Args:
        model: What to run.
        observations: The series. Their dates outside the run are left out.
        targets: What members differ in, besides their seeds, and what is corrected.
        members: How many.
        inflation: Multiplies the members' distances from their mean before each correction.
        years: How long to run; by default, to the last observation.
        days: The same, in days.
        start: The first day, if not the model's own.
        seed: Keys all random numbers.
    """
    if not (isinstance(members, int) and members >= 2):
        raise ParameterError(f"members is {members!r}. Give a whole number, from 2.")
    if not (isinstance(inflation, Real) and 1 <= inflation < math.inf):
        raise ParameterError(f"inflation is {inflation!r}. Give a factor from 1, such as 1.05.")
    if not isinstance(seed, int | np.integer):
        raise ParameterError(f"The seed is {seed!r}. Give a whole number.")
    measured, chosen = _all(observations, Measured), _all(targets, State, Totals, Scalar, Estimated)
    begin = clock.to_time(start or model.start_date)
    times = {clock.to_time(date) for series in measured for date in series.values}
    if years is not None or days is not None:
        end = Plan.of(start or model.start_date, years, days, seed, None).end
        times = {end, *(time for time in times if time < end)}
    if not (times := {time for time in times if time >= begin}):
        raise ParameterError(
            f"No observation is dated {clock.format_time(begin)} or later. Give an earlier start=."
        )
    design = Design(
        model,
        measured,
        tuple(target for target in chosen if not isinstance(target, Estimated)),
        tuple(target for target in chosen if isinstance(target, Estimated)),
        begin,
        tuple(sorted(times)),
        int(seed),
        members,
    )
    history = History(design, trial := design.check())
    settings = {
        "kind": "updating",
        "list of observations": plain(measured),
        "list of targets": [[type(target).__name__, plain(target)] for target in chosen],
        "list of dates": list(map(clock.format_time, (begin, *design.times))),
        "number of members": members,
        "inflation": float(inflation),
        "seed": design.seed,
    }
    with Experiment(model, settings, engine, out, overwrite, resume, progress) as experiment:
        experiment.total = (len(design.times) + 1) * members
        while not _Ensemble(design, history, experiment).run(inflation):
            history, experiment.done = History(design, trial), 0
        results = history.dataset(settings)
        if experiment.folder is not None:
            with replacing(experiment.folder / "updating.nc") as partial:
                results.to_netcdf(partial, engine="netcdf4")
    if failures := history.failures:
        warn(
            f"{len(failures)} of {members} members failed, and the rest went on; `failure` lists "
            f"them. {failures[min(failures)]}"
        )
    return results


def _all(given: Iterable[_Item], *kinds: type) -> tuple[_Item, ...]:
    items = tuple(given) if isinstance(given, Iterable) else ()
    if not items or not all(isinstance(item, kinds) for item in items):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise ParameterError(f"Expected a list of at least one {names}; got {given!r}.")
    return items


class _Ensemble:
    """The members between dates. Analyses are not stored: they follow from the forecasts."""

    def __init__(self, design: Design, history: History, experiment: Experiment) -> None:
        self._design, self._history, self._experiment = design, history, experiment
        self._alive = list(range(design.members))
        self._corrections: dict[int, dict[str, Array]] = {}
        self._estimates = {  # on the scale of the analysis
            parameter: first_estimate(parameter, design.model) + self._draws(parameter, None)
            for parameter in design.estimated
        }

    def run(self, inflation: float) -> bool:
        """Go through all the cycles; False if the stored ones proved stale, and are removed."""
        last = len(self._design.times)  # this cycle only applies the last correction
        for cycle in range(last + 1):
            if cycle < last:
                self.perturb_parameters(cycle)
            if not self.retry(cycle):
                for stale in reversed(range(last + 1)):
                    for member in range(self._design.members):
                        del self._experiment[_record(stale, member)]
                return False
            self.forecast(cycle)
            if cycle < last:
                self.analyse(cycle, inflation)
        return True

    def retry(self, cycle: int) -> bool:
        """Try the members again that failed before; say whether the later cycles still hold.

        A member that now gets through changes every analysis since, whose states are gone.
        """
        experiment, entries = self._experiment, {_record(cycle, m): m for m in self._alive}
        failed = [e for e in entries if e in experiment and "failure" in experiment[e].facts]
        if not any(_record(cycle + 1, member) in experiment for member in self._alive):
            for entry in failed:
                del experiment[entry]
            return True
        if not all(entry in experiment for entry in entries):
            return False
        again = {f"again-{entry}": entries[entry] for entry in failed}
        orders, counts = functools.partial(self._orders, cycle), (experiment.done, experiment.total)
        outcomes = list(experiment.run(forecast_member, self._design, again, prepare=orders))
        experiment.done, experiment.total = counts
        return all(isinstance(outcome, Failure) for _, outcome in outcomes)

    def perturb_parameters(self, cycle: int) -> None:
        """Add a cycle's noise to the estimates."""
        for parameter, values in self._estimates.items():
            values += self._draws(parameter, cycle)
        self._note_parameters("forecast", cycle)

    def forecast(self, cycle: int) -> None:
        """Bring all members to the next date."""
        design, history, experiment = self._design, self._history, self._experiment
        members = {_record(cycle, member): member for member in self._alive}
        experiment.done += design.members - len(members)
        orders = functools.partial(self._orders, cycle)
        for entry, outcome in experiment.run(forecast_member, design, members, prepare=orders):
            if isinstance(outcome, Failure):
                told = self._describe(cycle, members[entry], outcome)
                record = Snapshot({"failure": told, "trace": outcome.trace}, {})
            else:
                record, experiment[_state(cycle, members[entry])] = outcome
            experiment[entry] = record  # last, since it vouches for the state
        for entry, member in members.items():
            history.enter(member, cycle, experiment[entry])
        self._alive = [member for member in self._alive if member not in history.failures]
        if len(self._alive) < 2:
            raise AuditError(
                f"{len(history.failures)} of {design.members} members failed, and the filter needs "
                f"two. {history.failures[min(history.failures)]}"
            )

    def analyse(self, cycle: int, inflation: float) -> None:
        """Work out each member's correction from the forecasts for a date."""
        design, history, alive = self._design, self._history, self._alive
        self._corrections = {member: {} for member in alive}
        evidence = self._evidence(cycle)
        for target in design.variables + design.estimated:
            heeded = [each for each in evidence if design.heeds(target, each.series)]
            if not (heeded and target.corrected):
                continue
            if isinstance(target, Estimated):
                values = self._estimates[target]
                values[alive] += _increments(values[alive], heeded, inflation)
                continue
            if isinstance(target, Groups):
                shifts = group_shifts(target, heeded, inflation)
            else:
                values = history[f"forecast/{target.label}"][alive, cycle]
                values = kalman.logarithm(values) if isinstance(target, Totals) else values
                shifts = _increments(values, heeded, inflation)
            for member, shift in zip(alive, shifts, strict=True):
                self._corrections[member][target.label] = np.asarray(shift)
        self._note_parameters("analysis", cycle)

    def _evidence(self, cycle: int) -> list[Evidence]:
        """The observations of a date that can correct anything."""
        date, history = clock.format_time(self._design.times[cycle]), self._history
        evidence = []
        for number, series in enumerate(self._design.measured):
            if not corrects(series, date):
                continue
            forecasts = history[f"forecast/{MEASURED}"][self._alive, cycle, number]
            if series.cv is not None:
                forecasts = kalman.logarithm(forecasts)
            known = forecasts[~np.isnan(forecasts)]
            if len(known) and np.ptp(known) > 0:
                evidence.append(Evidence(series, forecasts, *observation(series, date)))
                history.used[cycle, number] = True
            else:
                why = "the members agree on it" if len(known) > 1 else "the members have none"
                history.notes.append(f"{series.name!r} corrected nothing on {date}: {why}.")
        return evidence

    def _draws(self, parameter: Estimated, cycle: int | None) -> Array:
        design = self._design
        return np.array([design.draw(parameter, m, cycle, ()) for m in range(design.members)])

    def _parameters(self, member: int) -> dict[str, float]:
        model, estimates = self._design.model, self._estimates.items()
        return {p.name: parameter_value(p, model, values[member]) for p, values in estimates}

    def _note_parameters(self, stage: str, cycle: int) -> None:
        for member in self._alive:
            for name, value in self._parameters(member).items():
                self._history[f"{stage}/{name}"][member, cycle] = value

    def _orders(self, cycle: int, member: int) -> Orders:
        state = self._experiment[_state(cycle - 1, member)] if cycle else None
        corrections = self._corrections.get(member, {})
        return Orders(member, cycle, self._parameters(member), corrections, state)

    def _describe(self, cycle: int, member: int, failure: Failure) -> str:
        design = self._design
        own = {"seed": design.seed_of(member), **self._parameters(member)}
        return (
            f"Member {member} ({', '.join(f'{name} = {value}' for name, value in own.items())}) "
            f"failed after {clock.format_time((design.start, *design.times)[cycle])}: "
            f"{failure.message}"
        )


def _increments(values: Array, evidence: list[Evidence], inflation: float) -> Array:
    """What to add to the members' values."""
    _, *parts = zip(*evidence, strict=True)
    predicted, observed, sd = (np.array(part).T for part in parts)
    found = kalman.increments(values.reshape(len(values), -1), predicted, observed, sd, inflation)
    return found.reshape(values.shape)


def _record(cycle: int, member: int) -> str:
    """The stored format calls a cycle a leg."""
    return f"leg-{cycle}-member-{member}"


def _state(cycle: int, member: int) -> str:
    """Two files take turns, so that the disk holds two states a member however long the run."""
    return f"state-{cycle % 2}-member-{member}"
