"""Starting an assembly, and rehearsing it: a run that tells one role what it would have read."""

import hashlib
import pickle
import warnings
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

import attrs
import numpy as np

from mallotus.coupler._assembly.assembly import Assembly
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import MallotusError, MallotusWarning, ParameterError
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import check_fit, component, contract_of
from mallotus.coupler._stepping import interventions
from mallotus.coupler._stepping.rehearsal import Rehearsal, Request
from mallotus.coupler._stepping.role import Setting, Timeline
from mallotus.coupler._stepping.scheduler import Scheduler
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array, read_only
from mallotus.cython_kernels.build_facts import has_openmp

MOST_THREADS = 1024
_KEPT = 2  # rehearsals in a process; a year of a fine grid takes some 20 MB a map
_done: dict[object, Rehearsal] = {}


def start(
    assembly: Assembly, begin: int, end: int | None, seed: int, threads: int = 1, audit: bool = True
) -> Scheduler:
    """An assembly under way; see `Model.start`. Times are seconds since 1970."""
    if not (isinstance(threads, int) and 1 <= threads <= MOST_THREADS):
        raise ParameterError(f"threads is {threads!r}. Give a number from 1 to {MOST_THREADS}.")
    if threads > 1 and not has_openmp():
        warnings.warn(
            f"This Mallotus was built without OpenMP, so it runs on one thread, not {threads}. "
            "The results are the same. For more, reinstall with a compiler that has OpenMP.",
            MallotusWarning,
            stacklevel=3,
        )
    if not isinstance(seed, int | np.integer):
        raise ParameterError(f"The seed is {seed!r}. Give a whole number.")
    for part in assembly.components.values():
        check_fit(part, assembly.grid)
    setting = Setting(assembly, threads, audit, partial(_rehearse, assembly, threads, audit))
    return Scheduler(setting, Timeline(begin, begin, int(seed), end))


def _rehearse(assembly: Assembly, threads: int, audit: bool, request: Request) -> Rehearsal:
    """Run the rehearsal, unless this process has lately done so; see `Step.rehearse`."""
    key = None if request.answers else _content(assembly, request)
    if (rehearsal := _done.pop(key, None)) is None:
        try:
            with warnings.catch_warnings():  # the run itself gives them
                warnings.simplefilter("ignore", MallotusWarning)
                rehearsal = _run(assembly, request, threads, audit)
        except MallotusError as error:
            period = " to ".join(map(clock.format_time, (request.start, request.end)))
            raise type(error)(
                f"{request.role} plans on a rehearsal of the model without it, from {period}, "
                f"however long the run is. That rehearsal failed: {error}"
            ) from error
    if key is not None:
        _done[key] = rehearsal
        for stale in list(_done)[:-_KEPT]:
            _done.pop(stale, None)
    return rehearsal


def _run(assembly: Assembly, request: Request, threads: int, audit: bool) -> Rehearsal:
    asking = [
        link.target.port
        for link in assembly.wiring.links
        if isinstance(link.target.port, ports.Asks)
        and link.source is not None
        and link.source.role == request.role != link.target.role
    ]
    declared = contract_of(assembly.components[request.role]).declared(ports.Reads)
    reads = [port for port in declared if not port.joins]
    heard: dict[str, list[Array]] = {port.name: [] for port in reads}
    times: list[tuple[datetime, float, float]] = []
    listening = assembly.refilled(request.role, _listener(reads, asking, request, heard, times))
    scheduler = start(listening, request.start, request.end, request.seed, threads, audit)
    steered = {port.about.variable.name for port in asking if port.about and request.emptied}
    while scheduler.time < request.end:
        for name in sorted(steered):
            if interventions.totals(scheduler, name).any():  # recruits may have come
                interventions.scale(scheduler, name, 0)
        scheduler.step(request.end - scheduler.time)
    dates, days, day_of_year = zip(*times, strict=True)
    values = {port.name: _stacked(heard.pop(port.name)) for port in reads}
    return Rehearsal(dates, read_only(np.array(days)), read_only(np.array(day_of_year)), values)


def _listener(
    reads: list[ports.Reads],
    asking: list[ports.Asks],
    request: Request,
    heard: Mapping[str, list[Array]],
    times: list[tuple[datetime, float, float]],
) -> Any:
    """A stand-in that only reads. It prepares nothing, so rehearsals within rehearsals end."""
    own = {p.name: attrs.evolve(p, shared_by=None) for p in reads}
    rules = {
        f"rule_{port.variable.name}": ports.answers(port.variable, port.units)(
            (lambda *_: (0.0, 0.0)) if port.variable.vector else (lambda *_: 0.0)
        )
        for port in asking
        if not port.optional
    } | {
        f"rule_{port.variable.name}": ports.answers(port.variable, port.units)(
            lambda _, now, members, rule=rule: rule(now, members)
        )
        for port, rule in request.answers
    }

    def step(_: object, now: Step) -> None:
        times.append((now.date, now.days, now.day_of_year))
        for name, port in own.items():
            value, so_far = now[port], heard[name]
            unchanged = so_far and np.array_equal(value, so_far[-1])
            so_far.append(so_far[-1] if unchanged else value.copy())

    return component(type("Listener", (), {**own, **rules, "step": step}))()


def _stacked(values: list[Array]) -> Array:
    if values[0] is values[-1]:  # it never changed, so one copy serves
        return np.broadcast_to(values[0], (len(values), *values[0].shape))
    return read_only(np.stack(values))


def _content(assembly: Assembly, request: Request) -> object:
    """What tells rehearsals apart, or None if a component holds something that cannot be told."""
    others = {role: part for role, part in assembly.components.items() if role != request.role}
    settings = [attrs.astuple(part, recurse=False) for part in others.values()]
    try:
        digest = hashlib.sha256(pickle.dumps((settings, attrs.astuple(assembly.grid)))).digest()
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    classes = tuple((role, type(part)) for role, part in assembly.components.items())
    timing = assembly.step, assembly.year_starts, assembly.lagged
    return request, classes, digest, timing, assembly.transport
