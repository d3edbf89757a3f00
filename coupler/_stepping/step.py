"""`now`: all that a component can see and do while it runs."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from numbers import Real
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import clock, randomness, units
from mallotus.coupler._basics.errors import ContractError, MallotusWarning
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis, Trait
from mallotus.coupler._stepping.links import CLAIM, EVENT, PREPARE, SHOW, START, STEP, Phase
from mallotus.coupler._stepping.rehearsal import Rehearsal, Request
from mallotus.coupler._stepping.role import Role
from mallotus.coupler._stocks.amounts import Amounts, Velocity
from mallotus.coupler._stocks.classes import At
from mallotus.coupler._stocks.column import WaterColumn, move
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler._stocks.diet import Diet
from mallotus.coupler._stocks.members import Members
from mallotus.coupler._stocks.population import Population
from mallotus.coupler._stocks.settlement import IdleClaimant
from mallotus.coupler.arrays import Array, read_only
from mallotus.cython_kernels.sums import all_finite

_Store = TypeVar("_Store", bound=Amounts)

_WHERE = {
    PREPARE: "a method marked @prepared",
    SHOW: "a method marked @shows",
    START: "start()",
    EVENT: "a yearly event",
    CLAIM: "claim()",
    STEP: "step()",
}


class Step:
    """One component's view of one step or sub-step."""

    __slots__ = ("_generator", "_phase", "_role", "_seconds", "_sub_step", "_sub_steps", "_time")

    def __init__(
        self,
        role: Role,
        phase: Phase,
        time: float,
        seconds: float = 0.0,
        sub_step: int = 0,
        sub_steps: int = 1,
    ) -> None:
        self._role, self._phase, self._time, self._seconds = role, phase, time, seconds
        self._sub_step, self._sub_steps = sub_step, sub_steps
        self._generator: np.random.Generator | None = None

    @property
    def grid(self) -> Grid:
        """The model's grid."""
        return self._role.grid

    @property
    def threads(self) -> int:
        """How many threads a kernel may use."""
        return self._role.threads

    @property
    def date(self) -> datetime:
        """When the step begins."""
        return clock.to_date(self._time)

    @property
    def end(self) -> datetime | None:
        """When the run is planned to stop, if that is known: for checking forcing in `start`."""
        end = self._role.timeline.end
        return None if end is None else clock.to_date(end)

    def note(self, text: str) -> None:
        """Tell the user something, once. Notes made in `start` are kept with the results."""
        if text not in self._role.timeline.notes:
            self._role.timeline.notes.append(text)
            warnings.warn(text, MallotusWarning, stacklevel=2)

    def finish(self, reason: str) -> None:
        """End the run cleanly after this step, for a reason such as "the stock died out"."""
        role = self._role
        if self._phase not in (EVENT, STEP):
            raise ContractError(
                f"{role.name} calls now.finish in {_WHERE[self._phase]}. "
                "Call it in step() or a yearly event."
            )
        if not (isinstance(reason, str) and reason.strip()):
            raise ContractError(f"{role.name} calls now.finish({reason!r}). Say why, in words.")
        role.timeline.ended = role.timeline.ended or reason

    @property
    def day_of_year(self) -> float:
        """The same as a day number: 1.0 as 1 January begins."""
        return clock.day_of_year(self._time)

    @property
    def days(self) -> float:
        """How long the step lasts; 0 outside `claim` and `step`."""
        return self._seconds / clock.DAY

    @property
    def years(self) -> float:
        """The same in years of 365.25 days."""
        return self._seconds / clock.YEAR

    def passes(self, days: float) -> int:
        """How many ticks of a clock with this period fall within the step."""
        period, end = days * clock.DAY, self._time + self._seconds
        return int(round(end, 3) // period - round(self._time, 3) // period)

    def lead_in(self, days: float, step: float) -> Iterator["Step"]:
        """In `start`: steps that lead up to it, for a spin-up. Inputs stay as at the start."""
        seconds = step * clock.DAY
        for remaining in range(math.ceil(days / step), 0, -1):
            yield Step(self._role, self._phase, self._time - remaining * seconds, seconds)

    def rehearse(
        self,
        days: float,
        *,
        emptied: bool = False,
        answers: Mapping[ports.Answers, Callable[["Step", Members], Any]] | None = None,
    ) -> Rehearsal:
        """In a prepared method: what the `reads` ports give in a fresh run without this role.

        It starts at `now.date`, with the run's seed. Stocks that ask this role get their port's
        default, or else 0. If `emptied`, they are emptied before every step, so that members which
        nothing steers leave no false trace in their food or their predators. With `answers`, a
        function of `now` and the members stands in for a rule of this role, to try a plan out.
        """
        role = self._role
        if self._phase != PREPARE:
            raise ContractError(
                f"{role.name} calls now.rehearse in {_WHERE[self._phase]}. "
                f"Call it in {_WHERE[PREPARE]}."
            )
        if not (isinstance(days, Real) and 1 <= days * clock.DAY < math.inf):
            raise ContractError(f"{role.name} rehearses {days!r} days. Give a positive number.")
        start = round(self._time)
        end = start + round(days * clock.DAY)
        rules = tuple((answers or {}).items())
        return role.rehearse(Request(role.name, start, end, role.timeline.seed, emptied, rules))

    @property
    def random(self) -> np.random.Generator:
        """Random numbers that depend only on the seed, the role, the step and the sub-step."""
        if self._generator is None:
            self._generator = randomness.generator(self._key())
        return self._generator

    def uniform(self, ids: ArrayLike, purpose: str = "") -> Array:
        """A number in [0, 1) for each lasting id; another `purpose` gives another draw."""
        return randomness.uniform(self._key(purpose), ids)

    # Values

    @overload
    def __getitem__(self, port: ports.Port) -> Array: ...
    @overload
    def __getitem__(self, port: ports.Prepared[ports.Value]) -> ports.Value: ...
    def __getitem__(self, port: ports.Port | ports.Prepared[Any]) -> Any:
        """An input, the component's own state, or a prepared value; read-only."""
        role = self._role
        if (feed := role.feeds.get(port)) is not None and feed.phase <= self._phase:
            return feed.read(self._sub_steps)
        if isinstance(port, ports.Prepared):
            return role.prepared(port, self._time)
        if self._phase == PREPARE and not (isinstance(port, ports.Shows) and port.constant):
            raise self._unrepeatable(port)
        if feed is not None:
            raise ContractError(
                f"{role.name}.{port.name} is read in {_WHERE[self._phase]}, before its value "
                f"has arrived. Read it in step(), declare it with lagged=True, or let its "
                "writer declare it as state(...) or @shows(...)."
            )
        if (stock := role.stocks.get(port)) is not None:
            return stock[port]
        slot = role.slots.get(port)
        if slot is None or isinstance(port, ports.Sends):
            raise self._misuse(port, "now[...]", "reads, receives, writes, state, stock or @shows")
        if not isinstance(port, ports.Shows):
            return slot.latest
        if port.constant or self._phase == CLAIM:
            return slot.published()
        # Its own state may have moved on since the snapshot. The copy is for a method that shows
        # that state itself, which the step may go on to change.
        return read_only(slot.fetch().copy())

    def __setitem__(self, port: ports.Port, value: ArrayLike) -> None:
        """Set a written value or a state; a stock only in `start`."""
        role = self._role
        if self._phase != STEP:
            self._changing(port)
        if (slot := role.writable.get(port)) is not None:
            try:
                slot.value[...] = value
            except (ValueError, TypeError):
                raise role.misshapen(port, value, slot.value.shape) from None
            slot.used = True
        elif port in role.stocks and self._phase == START:
            target = self._held(port, Continuum, "stock").edit(port)
            wet = role.grid.wet if port.variable.position else True
            target[...] = role.shaped(port, value, target.shape) * wet
        elif port in role.stocks:
            raise ContractError(
                f"{role.name}.{port.name} is a stock, which after start() changes only by named "
                "flows. Use now.add or now.remove."
            )
        else:
            raise self._misuse(port, "now[...] = ...", "writes or state")

    def lag(self, port: ports.Reads | ports.Receives) -> float:
        """The days by which an input is held back: a whole step's if it is lagged, or else 0."""
        if port not in self._role.feeds:
            raise self._misuse(port, "now.lag", "reads or receives")
        return self._role.feeds[port].lag / clock.DAY

    def send(self, port: ports.Sends, amount: ArrayLike) -> None:
        """Hand an amount to those that receive it."""
        if not isinstance(port, ports.Sends) or port not in self._role.slots:
            raise self._misuse(port, "now.send", "sends")
        self._changing(port)
        slot, sent = self._role.slots[port], self._role.shaped(port, amount)
        slot.value += sent
        slot.used = True
        for mailbox in slot.mailboxes:
            mailbox.post(sent)

    # Its own stocks

    def stock(self, port: ports.Stock) -> Continuum:
        """The stock itself, with the full set of operations on it."""
        return self._held(port, Continuum, "stock")

    def individuals(self, port: ports.Stock) -> Population:
        """A stock of super-individuals, with the operations on them."""
        return self._held(port, Population, "individuals")

    def add(
        self,
        port: ports.Stock,
        amount: ArrayLike,
        *,
        flow: str,
        carrying: Mapping[ports.Carried, ArrayLike] | None = None,
        at: At | None = None,
    ) -> None:
        """Add an amount to a stock in every wet cell, with what it carries, as a named flow."""
        self._changing(port)
        self.stock(port).add(amount, flow, carrying=carrying, at=at)

    def remove(
        self, port: ports.Stock, fraction: ArrayLike, *, flow: str, at: At | None = None
    ) -> dict[ports.Port, Array]:
        """Remove a fraction of a stock as a named flow; return the amounts removed, by port."""
        self._changing(port)
        return self.stock(port).remove(fraction, flow, at=at)

    def drift(
        self,
        port: ports.Stock | ports.State,
        current: Array,
        *,
        swimming: Velocity | None = None,
        outside: ArrayLike | None = None,
        diffusivity: float = 0,
    ) -> None:
        """Carry a stock or a state with a current on faces, in as many sub-steps as it needs.

        `swimming` is the members' own velocity along x and y, by class and cell. Both are in the
        units of the component's velocity ports (m d-1 if it has none). `outside` is the value in
        the water that flows in across the edge of the grid: by default none of a stock, and for a
        state that of the cell it enters. `diffusivity` is in metres times the unit of velocity.
        """
        self._changing(port)
        if not diffusivity >= 0:
            raise ContractError(f"{self._role.name} drifts with a diffusivity of {diffusivity}.")
        duration = self._seconds * self._role.velocity_scale
        if isinstance(port, ports.State):
            carrier, as_stock = self._role.carrier(port)
            value = self._role.slots[port].value
            moving = carrier.edit(as_stock)
            moving[...] = value
            carrier.drift(
                current, duration, swimming, value if outside is None else outside, diffusivity
            )
            value[...] = moving
        elif isinstance(port, ports.Individuals):
            self.individuals(port).drift(current, duration, swimming, outside, diffusivity)
        else:
            self.stock(port).drift(current, duration, swimming, outside, diffusivity)

    def sink(
        self,
        port: ports.Stock | ports.State,
        depth: Axis,
        *,
        speed: ArrayLike = 0,
        diffusivity: ArrayLike = 0,
        flow: str | None = None,
    ) -> dict[ports.Port, Array]:
        """Sink and mix a stock or a state along a depth axis; no step is too long for it.

        `speed` is in m d-1 downwards, and `diffusivity` in m2 d-1. Each is a number, one for each
        layer, or an array by (layer, y, x). The floor is closed, unless `flow` names what sinks
        through it; those amounts are returned, by port. A stock is an amount in each layer, and a
        state a value such as temperature.
        """
        self._changing(port)
        if not isinstance(port, ports.State):
            return self.stock(port).sink(depth, speed, diffusivity, self.days, flow)
        if port not in self._role.slots or depth not in port.variable.axes:
            raise self._misuse(port, "now.sink", f"state or stock, and the axis {depth.name!r}")
        column = WaterColumn(depth, self.grid.shape if port.variable.position else ())
        value = np.moveaxis(self._role.slots[port].value, port.variable.axes.index(depth), 0)
        thickness = column.thickness.reshape(-1, *(1,) * (value.ndim - 1))
        value *= thickness
        left = move(value, *column.shares(speed, diffusivity, self.days, flow is not None))
        value /= thickness
        return {port: left}

    # Others' stocks

    def prey(self, port: ports.Claims) -> Members:
        """The members of a claimed stock, to work out a selectivity from their traits."""
        return self._claimant(port, "now.prey", CLAIM).members()

    def available(self, port: ports.Claims, selectivity: ArrayLike | None = None) -> Array:
        """The map of the prey there is, each member counted times its selectivity."""
        return self._claimant(port, "now.available", CLAIM).available(selectivity)

    def claim(
        self, port: ports.Claims, wanted: ArrayLike, selectivity: ArrayLike | None = None
    ) -> None:
        """Ask for an amount of prey in this step: a map, or a map for each class of the variable.

        It is taken from the members in proportion to their amount times their selectivity (0 to 1).
        A port declared with `by` takes a map and a row of selectivities for each of those classes.
        """
        self._claimant(port, "now.claim", CLAIM).post(wanted, selectivity)

    def received(self, port: ports.Claims) -> Array:
        """This sub-step's share of what the claim brought in, by the same classes as a claim."""
        return self._claimant(port, "now.received", STEP).received / self._sub_steps

    # Rules

    def ask(self, port: ports.Asks, adding: Mapping[Trait, ArrayLike] | None = None) -> Any:
        """The rule's answer for each member: an array, or for a vector one for x and one for y."""
        if self._phase == PREPARE:
            raise self._unrepeatable(port)
        if port not in self._role.rules or port.about is None:
            raise self._misuse(port, "now.ask", "asks")
        if missing := [trait.name for trait in port.adding if trait not in (adding or {})]:
            raise ContractError(
                f"{self._role.name}.{port.name} offers the trait {missing[0]!r}, but now.ask was "
                "not given its values."
            )
        if (rule := self._role.rules[port]) is None:
            absent = np.asarray(port.default, dtype=float)
            return (absent, absent) if port.variable.vector else absent
        role, answers = rule
        extra = {t.name: (np.asarray(v, float), port.adding[t]) for t, v in (adding or {}).items()}
        role.ensure_started()
        now = Step(role, self._phase, self._time, self._seconds, self._sub_step, self._sub_steps)
        answer = answers.method(role.component, now, self._role.stocks[port.about].members(extra))
        convert = units.conversion(answers.units, port.units)
        has_parts = port.variable.vector and np.iterable(answer)
        parts = [np.asarray(part, float) for part in (answer if has_parts else [answer])]
        if len(parts) != 1 + port.variable.vector:
            raise ContractError(f"{role.name}.{answers.name} must return an x and a y part.")
        if role.auditing and not all(all_finite(part.ravel(), 1) for part in parts):
            raise role.broke(f"answered {port.variable.name!r} with a NaN or an infinity")
        converted = tuple(convert(part) for part in parts)
        return converted if port.variable.vector else converted[0]

    def _held(self, port: ports.Port, kind: type[_Store], declared: str) -> _Store:
        if self._phase == PREPARE:
            raise self._unrepeatable(port)
        if not isinstance(stock := self._role.stocks.get(port), kind):
            raise self._misuse(port, "a change by a flow", declared)
        return stock

    def _key(self, purpose: str | None = None) -> int:
        role = self._role
        moment = int(self._phase), round(self._time), self._sub_step
        return randomness.key_of(role.timeline.seed, role.name, *moment, purpose)

    def _unrepeatable(self, port: ports.Port) -> ContractError:
        return ContractError(
            f"{self._role.name}.{port.name} is used in {_WHERE[PREPARE]}, which must give "
            "the same after a restart. Use only constants there, and inputs from now.rehearse."
        )

    def _changing(self, port: ports.Port) -> None:
        if self._phase == STEP:
            return
        if self._phase == PREPARE:
            raise self._unrepeatable(port)
        if self._phase in (SHOW, CLAIM):
            raise ContractError(
                f"{self._role.name}.{port.name} is changed in {_WHERE[self._phase]}, where all "
                "components see the same snapshot. Change it in step()."
            )

    def _claimant(self, port: ports.Claims, call: str, phase: Phase) -> IdleClaimant | Diet:
        if port not in self._role.claimants:
            raise self._misuse(port, call, "claims")
        if self._phase != phase:
            raise ContractError(
                f"{self._role.name} calls {call} in {_WHERE[self._phase]}. "
                f"Call it in {_WHERE[phase]}."
            )
        return self._role.diets.get(port) or self._role.claimants[port]

    def _misuse(self, port: object, call: str, kinds: str) -> ContractError:
        return ContractError(
            f"{self._role.name} uses {port!r} with {call}, which takes one of the component's "
            f"own ports, declared with {kinds}."
        )
