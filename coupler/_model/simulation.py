"""The stepping object: start, advance, get and set by variable, save and restore."""

import copy
import math
import warnings
from collections.abc import Iterator, Mapping
from datetime import datetime
from numbers import Real
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._assembly.manifest import differences, manifest
from mallotus.coupler._basics import clock
from mallotus.coupler._basics import units as unit_rules
from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis, Variable
from mallotus.coupler._stepping import interventions
from mallotus.coupler._stepping.network import Network
from mallotus.coupler._stepping.runner import Runner, Timeline
from mallotus.coupler._stocks import settlement
from mallotus.coupler._stocks.ledger import Budget
from mallotus.coupler.arrays import Array
from mallotus.cython_kernels.build_facts import has_openmp

if TYPE_CHECKING:
    from mallotus.coupler._model.model import Model

MOST_THREADS = 1024


@attrs.frozen(eq=False, repr=False)
class Snapshot:
    """A simulation at one moment: `facts` are plain values that JSON can hold."""

    facts: Mapping[str, Any]
    arrays: Mapping[str, Array]

    def __repr__(self) -> str:
        return f"<Snapshot at {clock.format_time(self.facts['time'])}>"


class Simulation:
    """A model under way. Make one with `Model.start`."""

    def __init__(
        self, model: "Model", start: int, end: int | None, seed: int, threads: int, audit: bool
    ) -> None:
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
        self.model = model
        self._options = threads, audit
        self._network = Network(model, Timeline(start, start, int(seed), end), threads, audit)
        self._closed: list[Budget] = []
        self._plan_events()

    # Time

    @property
    def time(self) -> int:
        """The present, in seconds since 1970."""
        return self._network.timeline.time

    @property
    def date(self) -> datetime:
        """The present."""
        return clock.to_date(self.time)

    @property
    def _year_is_new(self) -> bool:
        """Whether the present moment is the turn of the ledger year."""
        return self.model._year_starts.after(self.time - 1) == self.time

    @property
    def ended(self) -> str | None:
        """Why a component ended the run in the latest step, if one did."""
        return self._network.timeline.ended

    def advance(self, to: clock.DateLike | None = None, *, days: float | None = None) -> None:
        """Step on to a date, or by some days. The last step is cut short to land exactly.

        It stops sooner if a component ends the run; see `ended`.
        """
        if (to is None) == (days is None):
            raise ParameterError("Say how far to advance: give either a date or days=.")
        if to is None and not (isinstance(days, Real) and math.isfinite(days)):
            raise ParameterError(f"Cannot advance by {days!r} days. Give a finite number.")
        end = self.time + round((days or 0) * clock.DAY) if to is None else clock.to_time(to)
        if end < self.time:
            raise ParameterError(
                f"Cannot go back from {clock.format_time(self.time)} to {clock.format_time(end)}. "
                "Restore an earlier snapshot instead."
            )
        while self.time < end:
            self.step(end - self.time)
            if self.ended:
                return

    def step(self, longest: int | None = None) -> None:
        """Take one model step, of at most `longest` seconds."""
        if longest is not None and not (isinstance(longest, int | np.integer) and longest >= 1):
            raise ParameterError(f"Cannot step by {longest!r} s. Give a whole number, from 1.")
        network, begin = self._network, self.time
        network.timeline.ended = None
        self._begin_day()
        length = min(self.model.step, int(longest or self.model.step))
        end = min(begin + length, *self._next.values())
        network.publish()
        for mailbox in network.sampled:
            mailbox.post(mailbox.slot.published(), end - begin)
        for mailbox in network.mailboxes.values():
            if mailbox.lagged:
                mailbox.release()
        for _, account in network.accounts:
            account.exposure += account.total * (end - begin) / clock.YEAR

        due = [
            (runner, seconds)
            for runner in network.runners.values()
            if (seconds := end - begin if runner.every == 1 else self._wait(runner, begin, end))
        ]
        for runner, seconds in due:
            if runner.takes_part_in_claims:
                runner.claim(end - seconds, seconds)
        for prey, claimants in network.claimants.items():
            settlement.settle(prey, claimants)
        for runner, seconds in due:
            runner.run(end - seconds, seconds)
        if len(due) < len(network.runners):  # the stocks of slow components may have been eaten
            for runner in network.runners.values():
                runner.audit(has_run=False)

        network.timeline.time = end
        network.expire()
        if end == self._next[self.model._year_starts]:
            self._closed += self._budgets_so_far(self.date.year)
            for _, account in network.accounts:
                account.open()

    # State

    @property
    def variables(self) -> Mapping[str, Variable]:
        """All that `get` knows, by name."""
        return self._network.variables

    def get(self, name: str, units: str | None = None) -> Array:
        """A copy of a variable's present value, in its own units unless others are named.

        For an amount that is sent, it is the sum since the ledger year began.
        """
        variable = self._variable(name)
        if slot := self._network.slots.get(name):
            value, held_in = slot.published(), slot.end.port.units
        else:
            value, held_in = self._network.absent[name][0]
        return np.array(unit_rules.conversion(held_in, units or variable.units)(value))

    def set(self, name: str, value: ArrayLike, units: str | None = None) -> None:
        """Change a state, a stock, or an optional input that has no writer.

        A stock's finer classes, and what it carries, are scaled alike; the ledger books the change.
        """
        self._variable(name)
        interventions.assign(self._network, name, value, units)

    def stock(self, name: str) -> Any:
        """A stock itself, a Continuum or a Population, to look at or to change by a named flow."""
        self._variable(name)
        network = self._network
        slot = network.slots.get(name)
        if slot is None or slot.end.port not in network.runners[slot.end.role].stocks:
            stocks = [account.stock for _, account in network.accounts]
            raise ParameterError(f"{name!r} is not a stock. {suggest(name, stocks)}")
        return network.runners[slot.end.role].stocks[slot.end.port]

    def totals(self, name: str, by: tuple[Axis, ...] = ()) -> Array:
        """A stock over the whole sea, by some axes, in the units of its budget."""
        return interventions.totals(self.stock(name), name, by)

    def scale(
        self,
        name: str,
        factor: ArrayLike,
        by: tuple[Axis, ...] = (),
        flow: str = interventions.SET_FLOW,
    ) -> None:
        """Multiply a stock, and all that it carries, by a factor for each class of some axes."""
        interventions.scale(self.stock(name), name, factor, by, flow)

    @property
    def budgets(self) -> list[Budget]:
        """Every stock's budget for each ledger year, the present one included if it has begun."""
        self._audit_changes()
        begun = not self._year_is_new or any(a.flows for _, a in self._network.accounts)
        year = clock.to_date(self.model._year_starts.after(self.time)).year
        return self._closed + (self._budgets_so_far(year) if begun else [])

    @property
    def notes(self) -> list[str]:
        """What components have had to tell the user."""
        return list(self._network.timeline.notes)

    def _claimed(self) -> Iterator[settlement.Claimant]:
        """Every claiming port that has prey, with what it asked for and took this ledger year."""
        for claimants in self._network.claimants.values():
            yield from claimants

    def _unused(self) -> list[ports.Port]:
        """The ports declared with `writes` or `sends` that have given nothing in this process."""
        return [
            slot.end.port
            for slot in self._network.slots.values()
            if isinstance(slot.end.port, ports.Writes | ports.Sends) and not slot.used
        ]

    # Saving

    def save(self) -> Snapshot:
        """A copy of all that is needed to go on from here, bit for bit."""
        self._audit_changes()
        network = self._network
        arrays = {name: array.copy() for name, array in network.arrays()}
        for name, stock in network.stocks.items():
            arrays |= {f"stock/{name}/{part}": array for part, array in stock._save().items()}
        facts = {
            "model": manifest(self.model),
            **{
                name: getattr(network.timeline, name) for name in ("start", "time", "seed", "ended")
            },
            "accounts": {account.stock: account.save() for _, account in network.accounts},
            "budgets": [attrs.asdict(budget) for budget in self._closed],
        }
        return Snapshot(facts, arrays)

    def restore(self, snapshot: Snapshot, *, same_parameters: bool = True) -> None:
        """Go on from a snapshot of this assembly; its start date and seed come with it."""
        facts, network = snapshot.facts, self._network
        if found := differences(facts["model"], manifest(self.model), same_parameters):
            raise DataError(f"The saved state is of another assembly: {'; '.join(found)}.")
        start, seed = facts["start"], facts["seed"]
        if (start, seed) != (network.timeline.start, network.timeline.seed):  # other constants
            network = Network(
                self.model, Timeline(start, start, seed, network.timeline.end), *self._options
            )
        self._network = network
        network.timeline.time, network.timeline.ended = facts["time"], facts.get("ended")
        for name, array in network.arrays():
            array[...] = snapshot.arrays.get(name, array)  # a port may be newer than the snapshot
        for claimant in self._claimed():  # a step that failed may have left claims unsettled
            claimant.clear()
        for name, stock in network.stocks.items():
            prefix = f"stock/{name}/"
            stock._restore(
                {
                    key.removeprefix(prefix): array
                    for key, array in snapshot.arrays.items()
                    if key.startswith(prefix)
                }
            )
        for _, account in network.accounts:
            account.restore(facts["accounts"][account.stock])
        self._closed = [Budget(**budget) for budget in copy.deepcopy(facts["budgets"])]
        self._plan_events()
        network.expire()

    def __repr__(self) -> str:
        return f"<Simulation of {self.model.name} at {clock.format_time(self.time)}>"

    # The parts of a step

    def _plan_events(self) -> None:
        days = {self.model._year_starts, *(event.day for _, event in self._network.events)}
        self._next = {day: day.after(self.time - 1) for day in days}

    def _begin_day(self) -> None:
        """Fire the events that fall on the present moment, all from one snapshot."""
        self._audit_changes()
        if self.time not in self._next.values():
            return
        network = self._network
        if self._year_is_new:
            for claimant in self._claimed():
                claimant.tally[:] = 0
            for slot in network.slots.values():
                if isinstance(slot.end.port, ports.Sends):
                    slot.value[...] = 0
        network.publish()
        for runner, event in network.events:
            if self._next[event.day] == self.time:
                runner.fire(event)
        network.expire()
        self._next = {day: day.after(self.time) for day in self._next}

    def _wait(self, runner: Runner, begin: int, end: int) -> int:
        """Count a step for a slow component; return the seconds it must cover now, or 0."""
        runner.waited += (1, end - begin)
        own_event = any(self._next[event.day] == end for event in runner.contract.events)
        if runner.waited[0] < runner.every and not own_event:
            return 0
        seconds = int(runner.waited[1])
        runner.waited[:] = 0
        return seconds

    def _audit_changes(self) -> None:
        """Check what was done to stocks between steps."""
        for stock in self._network.stocks.values():
            if stock._touched:
                self._network.expire()
                if problem := stock._audit():
                    raise ParameterError(f"A change from outside the model {problem}.")

    def _variable(self, name: str) -> Variable:
        if name not in self.variables:
            raise ParameterError(
                f"The model has no variable {name!r}. {suggest(name, self.variables)}"
            )
        self._audit_changes()
        return self.variables[name]

    def _budgets_so_far(self, year: int) -> list[Budget]:
        accounts = self._network.accounts
        return [a.budget(year) for port, a in accounts if getattr(port, "budgeted", True)]
