"""A run of a model with one role left out, which tells that role what it would have read."""

import gc
import hashlib
import pickle
import warnings
from collections.abc import Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ContractError, MallotusError, MallotusWarning
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import component, contract_of
from mallotus.coupler.arrays import Array, read_only

if TYPE_CHECKING:
    from mallotus.coupler._model.model import Model
    from mallotus.coupler._stepping.step import Step

_KEPT = 2  # rehearsals in a process; a year of a fine grid takes some 20 MB a map
_done: dict[object, "Rehearsal"] = {}


@attrs.frozen(eq=False, repr=False)
class Rehearsal:
    """What a component's `reads` ports gave in each step, as `rehearsal[port]`."""

    dates: tuple[datetime, ...]  # when each step began
    days: Array  # how long each lasted
    day_of_year: Array
    _values: Mapping[str, Array]

    def __getitem__(self, port: ports.Reads) -> Array:
        """By step, then as the variable is shaped, in the port's units; read-only."""
        if not isinstance(port, ports.Reads) or port.name not in self._values:
            raise ContractError(
                f"A rehearsal holds no {port!r}. Give one of the component's own ports, declared "
                "with reads."
            )
        return self._values[port.name]

    def __len__(self) -> int:
        return len(self.dates)

    def __repr__(self) -> str:
        return f"<Rehearsal of {', '.join(self._values)}: {len(self)} steps from {self.dates[0]}>"


@attrs.frozen
class Request:
    """All that a rehearsal follows from, besides the model. Times are seconds since 1970."""

    role: str
    start: int
    end: int
    seed: int
    emptied: bool


def rehearse(model: "Model", request: Request, threads: int, audit: bool) -> Rehearsal:
    """Run the rehearsal, unless this process has lately done so; see `Step.rehearse`."""
    key = _content(model, request)
    if (rehearsal := _done.pop(key, None)) is None:
        try:
            with warnings.catch_warnings():  # the run itself gives them
                warnings.simplefilter("ignore", MallotusWarning)
                rehearsal = _run(model, request, threads, audit)
        except MallotusError as error:
            period = " to ".join(map(clock.format_time, (request.start, request.end)))
            raise type(error)(
                f"{request.role} plans on a rehearsal of the model without it, from {period}, "
                f"however long the run is. That rehearsal failed: {error}"
            ) from error
        gc.collect()  # a simulation is a web of references, and this one's stocks are large
    if key is not None:
        _done[key] = rehearsal
        for stale in list(_done)[:-_KEPT]:
            _done.pop(stale, None)
    return rehearsal


def _run(model: "Model", request: Request, threads: int, audit: bool) -> Rehearsal:
    asking = [
        link.target.port
        for link in model._wiring.links
        if isinstance(link.target.port, ports.Asks)
        and link.source is not None
        and link.source.role == request.role != link.target.role
    ]
    reads = contract_of(model.components[request.role]).declared(ports.Reads)
    heard: dict[str, list[Array]] = {port.name: [] for port in reads}
    times: list[tuple[datetime, float, float]] = []
    simulation = model.swap(**{request.role: _listener(reads, asking, heard, times)}).start(
        clock.to_date(request.start),
        until=clock.to_date(request.end),
        seed=request.seed,
        threads=threads,
        audit=audit,
    )
    steered = {port.about.variable.name for port in asking if port.about and request.emptied}
    while simulation.time < request.end:
        for name in sorted(steered):
            if simulation.totals(name).any():  # recruits may have come
                simulation.scale(name, 0)
        simulation.step(request.end - simulation.time)
    dates, days, day_of_year = zip(*times, strict=True)
    values = {port.name: _stacked(heard.pop(port.name)) for port in reads}
    return Rehearsal(dates, read_only(np.array(days)), read_only(np.array(day_of_year)), values)


def _listener(
    reads: list[ports.Reads],
    asking: list[ports.Asks],
    heard: Mapping[str, list[Array]],
    times: list[tuple[datetime, float, float]],
) -> Any:
    """A stand-in that only reads. It prepares nothing, so rehearsals within rehearsals end."""
    own = {port.name: attrs.evolve(port) for port in reads}
    silent = {
        f"no_{port.variable.name}": ports.answers(port.variable, port.units)(
            (lambda *_: (0.0, 0.0)) if port.variable.vector else (lambda *_: 0.0)
        )
        for port in asking
        if not port.optional
    }

    def step(_: object, now: "Step") -> None:
        times.append((now.date, now.days, now.day_of_year))
        for name, port in own.items():
            value, so_far = now[port], heard[name]
            unchanged = so_far and np.array_equal(value, so_far[-1])
            so_far.append(so_far[-1] if unchanged else value.copy())

    return component(type("Listener", (), {**own, **silent, "step": step}))()


def _stacked(values: list[Array]) -> Array:
    if values[0] is values[-1]:  # it never changed, so one copy serves
        return np.broadcast_to(values[0], (len(values), *values[0].shape))
    return read_only(np.stack(values))


def _content(model: "Model", request: Request) -> object:
    """What tells rehearsals apart, or None if a component holds something that cannot be told."""
    others = {role: part for role, part in model.components.items() if role != request.role}
    settings = [attrs.astuple(part, recurse=False) for part in others.values()]
    try:
        digest = hashlib.sha256(pickle.dumps((settings, attrs.astuple(model.grid)))).digest()
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    classes = tuple((role, type(part)) for role, part in model.components.items())
    return request, classes, digest, model.step, model._year_starts, model.lagged
