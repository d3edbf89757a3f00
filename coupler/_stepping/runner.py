"""One component while a model runs: its storage, its sub-steps and its audit."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._assembly.wiring import End, steps_between_runs
from mallotus.coupler._basics import clock, units
from mallotus.coupler._basics.errors import AuditError, ContractError
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._stepping.links import (
    CLAIM,
    EVENT,
    PREPARE,
    SHOW,
    START,
    STEP,
    Feed,
    Mailbox,
    Slot,
)
from mallotus.coupler._stepping.step import Step
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler._stocks.population import Population
from mallotus.coupler._stocks.settlement import IdleClaimant
from mallotus.coupler._stocks.store import Store
from mallotus.coupler.arrays import Array, filled
from mallotus.cython_kernels.sums import all_finite

if TYPE_CHECKING:
    from mallotus.coupler._model.model import Model

MOST_SUB_STEPS = 100_000


@attrs.define
class Timeline:
    """What all runners of a simulation share. Times are seconds since 1970."""

    start: int
    time: int
    seed: int
    end: int | None = None  # where the run is planned to stop, if that is known
    notes: list[str] = attrs.Factory(list)
    ended: str | None = None  # why a component ended the run in the latest step


class Runner:
    """Calls one component's methods, and holds the state that the component does not."""

    def __init__(
        self, role: str, model: "Model", timeline: Timeline, threads: int, audit: bool
    ) -> None:
        self.model, component, grid = model, model.components[role], model.grid
        self.role, self.component, self.contract = role, component, contract_of(component)
        self.grid, self.timeline, self.threads, self.auditing = grid, timeline, threads, audit
        self.every = steps_between_runs(component)
        self.waited = np.zeros(2)  # by a slow component since it last ran: steps and seconds

        # Filled in when the simulation joins the runners.
        self.feeds: dict[ports.Declaration, Feed] = {}
        self.claimants: dict[ports.Port, IdleClaimant] = {}
        self.rules: dict[ports.Port, tuple[Runner, ports.Answers] | None] = {}
        self.early: list[Mailbox] = []  # delivered before the claims
        self.late: list[Mailbox] = []  # delivered when its turn comes

        self.stocks: dict[ports.Port, Store] = {}
        for holder in self.contract.declared(ports.Stock):
            carried = [port for port in self.contract.declared(ports.Carried) if port.by is holder]
            kind = Population if isinstance(holder, ports.Individuals) else Continuum
            stock = kind(grid, [holder, *carried], threads)
            self.stocks.update(dict.fromkeys(stock._layers, stock))
        self.held = list(dict.fromkeys(self.stocks.values()))
        self.slots: dict[ports.Port, Slot] = {
            port: self._slot(port)
            for port in self.contract.outputs
            if not isinstance(port, ports.Answers)
        }
        self.kept = [
            slot
            for port, slot in self.slots.items()
            if isinstance(port, ports.Writes | ports.State | ports.Sends)
        ]
        self.writable: dict[ports.Port, Slot] = {
            port: slot
            for port, slot in self.slots.items()
            if isinstance(port, ports.Writes | ports.State)
        }
        self._written = [slot for slot in self.kept if isinstance(slot.end.port, ports.Writes)]
        self._carriers: dict[ports.Port, Continuum] = {}
        self._showing: set[ports.Declaration] = set()
        self._prepared: dict[ports.Declaration, tuple[int, Any]] = {}  # each with its moment
        self._started = False
        self._claim = getattr(type(component), "claim", None)
        self._step = getattr(type(component), "step", None)
        self._longest_step = getattr(component, "longest_step", None)

    def ensure_started(self) -> None:
        """Run `start`, once. It runs on demand, so that a component can start from another."""
        if self._started:
            return
        self._started = True
        if hasattr(self.component, "start"):
            self._call(type(self.component).start, Step(self, START, self.timeline.start))
        for stock in self.held:
            for port, account in zip(stock._layers, stock._accounts, strict=True):
                account.audit(float(stock.totals(port)))  # the opening stock needs no explaining
        self.audit(has_run=False)
        for stock in self.held:
            for account in stock._accounts:
                account.open()

    def fire(self, event: ports.Yearly) -> None:
        """Run a yearly event."""
        self._call(event.method, Step(self, EVENT, self.timeline.time))
        self.audit(has_run=False)

    @cached_property
    def takes_part_in_claims(self) -> bool:
        """Whether `claim` has anything to do."""
        return bool(self.early or self.claimants or self._claim)

    def claim(self, begin: int, seconds: int) -> None:
        """Post the claims for the period that it is about to cover."""
        for mailbox in self.early:
            mailbox.deliver()
        for claimant in self.claimants.values():
            claimant.clear()
        if self._claim is not None:
            self._call(self._claim, Step(self, CLAIM, begin, seconds))
            if any(stock._touched for stock in self.held):
                raise ContractError(f"{self.role} changes its stock in claim(). Do so in step().")

    def run(self, begin: int, seconds: int) -> None:
        """Cover a period in a whole number of equal sub-steps."""
        for mailbox in self.late:
            mailbox.deliver()
        if self._step is not None:
            count = 1 if self._longest_step is None else self._sub_steps(begin, seconds)
            length = seconds / count
            for n in range(count):
                self._call(self._step, Step(self, STEP, begin + n * length, length, n, count))
                for slot in self._written:
                    for mailbox in slot.mailboxes:
                        mailbox.post(slot.value, length)
        self.audit(has_run=True)

    def prepared(self, wanted: ports.Prepared[Any], time: float) -> Any:
        """The prepared value that holds at a time."""
        since = wanted.since(self.timeline.start, time)
        if wanted in self._prepared and self._prepared[wanted][0] == since:
            return self._prepared[wanted][1]
        if wanted not in self.contract.declarations:
            raise ContractError(
                f"{self.role} uses {wanted.name}, which another component prepares. Let that one "
                "show what is needed as a variable."
            )
        if wanted in self._showing:
            raise ContractError(
                f"{self.role}.{wanted.name} is prepared from values that need it in turn. "
                "Work them out in one method."
            )
        self._prepared.pop(wanted, None)  # frees last year's before this year's is made
        self._showing.add(wanted)
        try:
            value = self._call(wanted.method, Step(self, PREPARE, since))
        finally:
            self._showing.discard(wanted)
        self._prepared[wanted] = since, value
        return value

    def audit(self, *, has_run: bool) -> None:
        """Check its stocks against the ledger, and its values for NaN."""
        for stock in self.held:
            if stock._touched and (problem := stock._audit()) and self.auditing:
                raise self.broke(problem)
        if not self.auditing:
            return
        for slot in self.kept:
            if not all_finite(slot.flat, 1):
                port = slot.end.port
                unset = isinstance(port, ports.Writes) and port.initial is None
                if has_run or not unset:
                    raise self.broke(
                        f"put a NaN or an infinity into {port.variable.name!r}"
                        + (", or did not write it" if unset else "")
                    )

    def broke(self, problem: str) -> AuditError:
        """The error that names this component and the date."""
        when = clock.format_time(self.timeline.time)
        return AuditError(f"On {when}, {self.role} ({self.contract.name}) {problem}.")

    def shaped(
        self, port: ports.Port, value: ArrayLike, shape: tuple[int, ...] | None = None
    ) -> Array:
        """A value broadcast to a port's shape."""
        shape = self.slots[port].value.shape if shape is None else shape
        try:
            return filled(value, shape)
        except (ValueError, TypeError):
            raise self.misshapen(port, value, shape) from None

    def misshapen(
        self, port: ports.Port, value: ArrayLike, shape: tuple[int, ...]
    ) -> ContractError:
        """The error for a value that does not fit a port."""
        return ContractError(
            f"{self.role}.{port.name} was given a value shaped {np.shape(value)}, but "
            f"{port.variable.name!r} is shaped {shape}."
        )

    def carrier(self, port: ports.State) -> Continuum:
        """Working space in which a state can drift as a stock does."""
        if port not in self._carriers:
            as_stock = ports.stock(port.variable, port.units)
            self._carriers[port] = Continuum(self.grid, [as_stock], self.threads)
        return self._carriers[port]

    @cached_property
    def velocity_scale(self) -> float:
        """The component's unit of velocity, in m s-1."""
        spellings = {
            units.conversion(port.units, "m s-1").scale: port.units
            for port in self.contract.ports
            if port.variable.vector and units.convertible(port.units, "m s-1")
        }
        if len(spellings) > 1:
            raise ContractError(
                f"{self.role} drifts, but has velocities in {' and '.join(spellings.values())}. "
                "Declare them all in the same units."
            )
        return next(iter(spellings), 1 / clock.DAY)

    def _slot(self, port: ports.Output) -> Slot:
        initial = getattr(port, "initial", 0.0)
        slot = Slot(
            End(self.role, port),
            port.variable.shape(self.grid),
            math.nan if initial is None else initial,
        )
        slot.fetch = partial(self._fetch, port)
        return slot

    def _fetch(self, port: ports.Output) -> Array:
        self.ensure_started()
        if port in self.stocks:
            return self.stocks[port].summed(port, port.variable.axes)
        if not isinstance(port, ports.Shows):
            return self.slots[port].value
        if port in self._showing:
            raise ContractError(
                f"{self.role}.{port.name} is shown from values that are shown from it in turn. "
                "Keep one of them as state(...), which lags it by a step."
            )
        self._showing.add(port)
        try:
            time = self.timeline.start if port.constant else self.timeline.time
            value = self.shaped(port, self._call(port.method, Step(self, SHOW, time)))
        finally:
            self._showing.discard(port)
        if self.auditing and not (port.variable.gaps or all_finite(value.ravel(), 1)):
            raise self.broke(f"put a NaN or an infinity into {port.variable.name!r}")
        return value

    def _sub_steps(self, begin: int, seconds: int) -> int:
        longest: Any = self._longest_step
        days = float(longest(Step(self, STEP, begin, seconds)) if callable(longest) else longest)
        if not days * MOST_SUB_STEPS * clock.DAY >= seconds:
            raise self.broke(f"states a longest step of {days:g} d, which is too short to run")
        return clock.count_sub_steps(seconds, days)

    def _call(self, method: Callable[..., Any], now: Step) -> Any:
        try:
            return method(self.component, now)
        except OverflowError as error:
            raise self.broke(f"cannot go on: {error}") from error
        except Exception as error:
            if not hasattr(error, "__notes__"):
                when = clock.format_time(self.timeline.time)
                error.add_note(f"In {self.role} ({self.contract.name}), on {when}.")
            raise
