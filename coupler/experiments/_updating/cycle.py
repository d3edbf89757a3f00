"""The filter's cycle: forecast every member to a date, analyse, and go on."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from numbers import Real
from typing import TypeVar

import numpy as np
import xarray as xr

from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.errors import AuditError, MallotusWarning, ParameterError
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Snapshot
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._engine import Engine, engine_or_local
from mallotus.coupler.experiments._failures import Failure
from mallotus.coupler.experiments._journal import Journal
from mallotus.coupler.experiments._updating import kalman
from mallotus.coupler.experiments._updating.groups import Groups
from mallotus.coupler.experiments._updating.history import History
from mallotus.coupler.experiments._updating.measured import Evidence, Measured
from mallotus.coupler.experiments._updating.members import MEASURED, Design, Leg, travel
from mallotus.coupler.experiments._updating.targets import Estimated, State, Target, Totals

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
        engine: Where members run; by default on local processes.
        out: A folder for the members' states, which then need no memory, and for `updating.nc`.
        overwrite: Whether an experiment already in that folder may be replaced.
        resume: Whether to go on with the one there.
        progress: Called with the number of legs done, and their total.
    """
    if not (isinstance(members, int) and members >= 2):
        raise ParameterError(f"members is {members!r}. Give a whole number, from 2.")
    if not (isinstance(inflation, Real) and 1 <= inflation < math.inf):
        raise ParameterError(f"inflation is {inflation!r}. Give a factor from 1, such as 1.05.")
    if not isinstance(seed, int | np.integer):
        raise ParameterError(f"The seed is {seed!r}. Give a whole number.")
    measured, chosen = _all(observations, Measured), _all(targets, State, Totals, Estimated)
    begin = clock.to_time(start or model.start_date)
    times = {clock.to_time(date) for series in measured for date in series.values}
    if years is not None or days is not None:
        end = Plan.of(model, years, days, start, seed, None).end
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
    history = History(design, members, design.check())
    plan = {
        "model": model.manifest,
        "kind": "updating",
        "list of observations": plain(measured),
        "list of targets": [[type(target).__name__, plain(target)] for target in chosen],
        "list of dates": list(map(clock.format_time, (begin, *design.times))),
        "number of members": members,
        "inflation": float(inflation),
        "seed": design.seed,
    }
    with (
        Journal(out, plan, overwrite=overwrite, resume=resume) as journal,
        engine_or_local(engine) as running,
    ):
        cycle = _Cycle(design, members, history, journal)
        legs = len(design.times) + 1
        for leg in range(legs):
            for done in cycle.forecast(leg, running):
                if progress is not None:
                    progress(leg * members + done, legs * members)
            if leg < len(design.times):
                cycle.analyse(leg, inflation)
        results = history.dataset(plan)
        if journal.folder is not None:
            with replacing(journal.folder / "updating.nc") as partial:
                results.to_netcdf(partial, engine="netcdf4")
    if failures := history.failures:
        warnings.warn(
            f"{len(failures)} of {members} members failed, and the rest went on; `failure` lists "
            f"them. {failures[min(failures)]}",
            MallotusWarning,
            stacklevel=2,
        )
    return results


def _all(given: Iterable[_Item], *kinds: type) -> tuple[_Item, ...]:
    items = tuple(given) if isinstance(given, Iterable) else ()
    if not items or not all(isinstance(item, kinds) for item in items):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise ParameterError(f"Expected a list of at least one {names}; got {given!r}.")
    return items


class _Cycle:
    """The ensemble between dates. Analyses are not stored: they follow from the legs' records."""

    def __init__(self, design: Design, members: int, history: History, journal: Journal) -> None:
        self._design, self._history, self._journal = design, history, journal
        self._members, self._alive = members, list(range(members))
        self._corrections: dict[int, dict[str, Array]] = {}
        self._estimates = {  # on the scale of the analysis
            p: p._first(design.model) + np.array([design.draw(p, m, None, ()) for m in self._alive])
            for p in design.estimated
        }

    def forecast(self, leg: int, engine: Engine) -> Iterator[int]:
        """Bring all members through a leg; yield how many are dealt with, as that rises."""
        design, history, journal = self._design, self._history, self._journal
        if leg < len(design.times):
            for parameter, values in self._estimates.items():
                values += [design.draw(parameter, m, leg, ()) for m in range(self._members)]
            self._note_parameters("forecast", leg)
        waiting = [member for member in self._alive if _record(leg, member) not in journal]
        done = self._members - len(waiting)
        yield done
        orders = (self._orders(leg, member) for member in waiting)
        for number, outcome in engine.map(travel, design, orders) if waiting else ():
            member = waiting[number]
            if isinstance(outcome, Failure):
                facts = {"failure": self._describe(leg, member, outcome), "trace": outcome.trace}
                record = Snapshot(facts, {})
            else:
                record, journal[_state(leg, member)] = outcome
            journal[_record(leg, member)] = record  # last, since it vouches for the state
            done += 1
            yield done
        for member in self._alive:
            history.enter(member, leg, journal[_record(leg, member)])
        self._alive = [member for member in self._alive if member not in history.failures]
        if len(self._alive) < 2:
            raise AuditError(
                f"{len(history.failures)} of {self._members} members failed, and the filter needs "
                f"two. {history.failures[min(history.failures)]}"
            )

    def analyse(self, leg: int, inflation: float) -> None:
        """Work out each member's correction from the forecasts for a date."""
        design, history, alive = self._design, self._history, self._alive
        self._corrections = {member: {} for member in alive}
        if evidence := self._evidence(leg):
            _, *parts = zip(*evidence, strict=True)
            predicted, observed, sd = (np.array(part).T for part in parts)

            def increments(values: Array) -> Array:
                flat = values.reshape(len(alive), -1)
                found = kalman.increments(flat, predicted, observed, sd, inflation)
                return found.reshape(values.shape)

            for target in design.held:
                if not target.corrected:
                    continue
                if isinstance(target, Groups):
                    shifts = target._shifts(evidence, inflation)
                else:
                    totals = history[f"forecast/{target.label}"][alive, leg]
                    shifts = increments(target._analysed(totals))
                for member, shift in zip(alive, shifts, strict=True):
                    self._corrections[member][target.label] = np.asarray(shift)
            for parameter, values in self._estimates.items():
                if parameter.corrected:
                    values[alive] += increments(values[alive])
        self._note_parameters("analysis", leg)

    def _evidence(self, leg: int) -> list[Evidence]:
        """The observations of a date that can correct anything."""
        date, history = clock.format_time(self._design.times[leg]), self._history
        evidence = []
        for number, series in enumerate(self._design.measured):
            if not series._corrects(date):
                continue
            forecasts = history[f"forecast/{MEASURED}"][self._alive, leg, number]
            if series.cv is not None:
                forecasts = kalman.logarithm(forecasts)
            known = forecasts[~np.isnan(forecasts)]
            if len(known) and np.ptp(known) > 0:
                evidence.append(Evidence(series, forecasts, *series._analysed(date)))
                history.used[leg, number] = True
            else:
                why = "the members agree on it" if len(known) > 1 else "the members have none"
                history.notes.append(f"{series.name!r} corrected nothing on {date}: {why}.")
        return evidence

    def _parameters(self, member: int) -> dict[str, float]:
        model = self._design.model
        return {p.name: p._value(model, values[member]) for p, values in self._estimates.items()}

    def _note_parameters(self, stage: str, leg: int) -> None:
        for member in self._alive:
            for name, value in self._parameters(member).items():
                self._history[f"{stage}/{name}"][member, leg] = value

    def _orders(self, leg: int, member: int) -> Leg:
        state = self._journal[_state(leg - 1, member)] if leg else None
        return Leg(member, leg, self._parameters(member), self._corrections.get(member, {}), state)

    def _describe(self, leg: int, member: int, failure: Failure) -> str:
        design = self._design
        own = {"seed": design.seed_of(member), **self._parameters(member)}
        return (
            f"Member {member} ({', '.join(f'{name} = {value}' for name, value in own.items())}) "
            f"failed after {clock.format_time((design.start, *design.times)[leg])}: "
            f"{failure.message}"
        )


def _record(leg: int, member: int) -> str:
    return f"leg-{leg}-member-{member}"


def _state(leg: int, member: int) -> str:
    """Two files take turns, so that the disk holds two states a member however long the run."""
    return f"state-{leg % 2}-member-{member}"
