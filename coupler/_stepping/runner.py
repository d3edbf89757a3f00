"""Calling one component: its start, claims, sub-steps and shown values, and its audit."""

import weakref
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from mallotus.coupler._assembly.grouping import steps_between_runs
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations import ports
from mallotus.coupler._stepping.links import CLAIM, EVENT, PREPARE, SHOW, START, STEP, Mailbox
from mallotus.coupler._stepping.role import Role, Setting, Timeline
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array
from mallotus.cython_kernels.sums import all_finite

MOST_SUB_STEPS = 100_000


class Runner(Role):
    """Calls one component's methods, each with a `Step` that opens on its role."""

    def __init__(self, role: str, setting: Setting, timeline: Timeline) -> None:
        super().__init__(role, setting, timeline)
        component = self.component
        self.every = steps_between_runs(component)
        self.waited = np.zeros(2)  # by a slow component since it last ran: steps and seconds
        self.days: list[clock.Anniversary | clock.DayOfYear] = [  # on which it must have run
            *(event.day for event in self.contract.events),
            *(end.of(component) for end in self.contract.declared(ports.StepEnd)),
        ]
        self.early: list[Mailbox] = []  # delivered before the claims
        self.late: list[Mailbox] = []  # delivered when its turn comes
        me = weakref.proxy(self)  # a cycle would keep a dropped simulation's stocks in memory
        for port, slot in self.slots.items():
            slot.fetch = partial(lambda port: me.fetch(port), port)
        self._written = [slot for slot in self.kept if isinstance(slot.end.port, ports.Writes)]
        self._showing: set[ports.Declaration] = set()
        self._prepared: dict[ports.Declaration, tuple[int, Any]] = {}  # each with its moment
        self._started = False
        self._claim = getattr(type(component), "claim", None)
        self._step = getattr(type(component), "step", None)
        self._longest_step = getattr(component, "longest_step", None)

    def ensure_started(self) -> None:
        if self._started:
            return
        self._started = True
        if hasattr(self.component, "start"):
            self._call(type(self.component).start, Step(self, START, self.timeline.start))
        for stock in self.held:
            for port, account in stock.accounts.items():
                account.audit(float(stock.totals(port)))  # the opening stock needs no explaining
        self.audit(has_run=False)
        for stock in self.held:
            for account in stock.accounts.values():
                account.open()

    def fire(self, event: ports.Yearly) -> None:
        """Run a yearly event."""
        self._call(event.method, Step(self, EVENT, self.timeline.time))
        self.audit(has_run=False)

    @cached_property
    def takes_part_in_claims(self) -> bool:
        """Whether `claim` has anything to do."""
        return bool(self.early or self.claimants or self._claim)

    def claim(self, begin: float, seconds: float) -> None:
        """Post the claims for the period that it is about to cover."""
        for mailbox in self.early:
            mailbox.deliver()
        for claimant in self.claimants.values():
            claimant.clear()
        if self._claim is not None:
            self._call(self._claim, Step(self, CLAIM, begin, seconds))
            if any(stock.touched for stock in self.held):
                raise ContractError(f"{self.name} changes its stock in claim(). Do so in step().")

    def run(self, begin: float, seconds: float) -> None:
        """Cover a period in a whole number of equal sub-steps."""
        for mailbox in self.late:
            mailbox.deliver()
        if self._step is not None:
            count = 1 if self._longest_step is None else self.sub_steps(begin, seconds)
            length = seconds / count
            for n in range(count):
                self._call(self._step, Step(self, STEP, begin + n * length, length, n, count))
                for slot in self._written:
                    for mailbox in slot.mailboxes:
                        mailbox.post(slot.value, length)
        self.audit(has_run=True)

    def sub_steps(self, begin: float, seconds: float) -> int:
        """How many it asks for in a period."""
        longest: Any = self._longest_step
        days = float(longest(Step(self, STEP, begin, seconds)) if callable(longest) else longest)
        if not days * MOST_SUB_STEPS * clock.DAY >= seconds:
            raise self.broke(f"states a longest step of {days:g} d, which is too short to run")
        return clock.count_sub_steps(seconds, days)

    def prepared(self, wanted: ports.Prepared[Any], time: float) -> Any:
        since = wanted.since(self.timeline.start, time)
        if wanted in self._prepared and self._prepared[wanted][0] == since:
            return self._prepared[wanted][1]
        if wanted not in self.contract.declarations:
            raise ContractError(
                f"{self.name} uses {wanted.name}, which another component prepares. Let that one "
                "show what is needed as a variable."
            )
        if wanted in self._showing:
            raise ContractError(
                f"{self.name}.{wanted.name} is prepared from values that need it in turn. "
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

    def save_external(self, thing: ports.External[Any]) -> dict[str, Array] | None:
        """The state of an outside object, or None if the component has no way to save it."""
        if thing.saver is None:
            return None
        saved = thing.saver(self.component, self.prepared(thing, self.timeline.time))
        arrays = {key: np.array(value) for key, value in saved.items()}
        for key in (key for key, array in arrays.items() if array.dtype.kind not in "biufc"):
            raise ContractError(f"{self.name}.{thing.name} saves {key!r}, which is not numbers.")
        return arrays

    def restore_external(self, thing: ports.External[Any], saved: Mapping[str, Array]) -> None:
        """Make an outside object anew, and give it a saved state."""
        assert thing.restorer is not None
        self._prepared.pop(thing, None)
        copies = {key: array.copy() for key, array in saved.items()}
        thing.restorer(self.component, self.prepared(thing, self.timeline.time), copies)

    def audit(self, *, has_run: bool) -> None:
        """Check its stocks against the ledger, and its values for NaN."""
        for stock in self.held:
            if stock.touched and (problem := stock.audit()) and self.auditing:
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

    def fetch(self, port: ports.Port) -> Array:
        """What one of its outputs holds or shows now."""
        self.ensure_started()
        if port in self.stocks:
            return self.stocks[port].summed(port, port.variable.axes)
        if not isinstance(port, ports.Shows):
            return self.slots[port].value
        if port in self._showing:
            raise ContractError(
                f"{self.name}.{port.name} is shown from values that are shown from it in turn. "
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

    def _call(self, method: Callable[..., Any], now: Step) -> Any:
        try:
            return method(self.component, now)
        except OverflowError as error:
            raise self.broke(f"cannot go on: {error}") from error
        except Exception as error:
            if not hasattr(error, "__notes__"):
                when = clock.format_time(self.timeline.time)
                error.add_note(f"In {self.name} ({self.contract.name}), on {when}.")
            raise
