"""The stepping object: advance, get and set by variable, save and restore."""

import math
from collections.abc import Mapping
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._declarations.budget import Budget, Budgets
from mallotus.coupler._declarations.variables import Axis, Variable
from mallotus.coupler._stepping import interventions
from mallotus.coupler._stepping.scheduler import Scheduler
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler.arrays import Array


class Simulation:
    """A model under way. Make one with `Model.start`."""

    def __init__(self, model: Any, scheduler: Scheduler) -> None:
        self.model = model  # the Model, which imports this file to start one
        self._scheduler = scheduler

    # Time

    @property
    def time(self) -> int:
        """The present, in seconds since 1970."""
        return self._scheduler.time

    @property
    def date(self) -> datetime:
        """The present."""
        return clock.to_date(self.time)

    @property
    def ended(self) -> str | None:
        """Why a component ended the run in the latest step, if one did."""
        return self._scheduler.ended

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
        self._scheduler.step(longest)

    # State

    @property
    def variables(self) -> Mapping[str, Variable]:
        """All that `get` knows, by name."""
        return self._scheduler.network.variables

    def get(self, name: str, units: str | None = None) -> Array:
        """A copy of a variable's present value, in its own units unless others are named.

        For an amount that is sent, it is the sum since the ledger year began.
        """
        return interventions.get(self._scheduler, name, units)

    def set(self, name: str, value: ArrayLike, units: str | None = None) -> None:
        """Change a state, a stock, or an optional input that has no writer.

        A stock's finer classes, and what it carries, are scaled alike; the ledger books the change.
        """
        interventions.assign(self._scheduler, name, value, units)

    def stock(self, name: str) -> Any:
        """A stock itself, a Continuum or a Population, to look at or to change by a named flow."""
        return interventions.holder(self._scheduler, name)[0]

    def totals(self, name: str, by: tuple[Axis, ...] = ()) -> Array:
        """A stock over the whole sea, by some axes, in the units of its budget."""
        return interventions.totals(self._scheduler, name, by)

    def scale(
        self,
        name: str,
        factor: ArrayLike,
        by: tuple[Axis, ...] = (),
        flow: str = interventions.SET_FLOW,
        *,
        alone: bool = False,
    ) -> None:
        """Multiply a stock, and all that it carries, by a factor for each class of some axes.

        With `alone`, only the named amount changes: one that a continuum carries, such as energy.
        """
        interventions.scale(self._scheduler, name, factor, by, flow, alone=alone)

    @property
    def budgets(self) -> list[Budget]:
        """Every stock's budget for each ledger year, the present one included if it has begun."""
        return Budgets(self._scheduler.budgets())

    @property
    def notes(self) -> list[str]:
        """What components have had to tell the user."""
        return list(self._scheduler.network.timeline.notes)

    # Saving

    def save(self) -> Snapshot:
        """A copy of all that is needed to go on from here, bit for bit."""
        return self._scheduler.save()

    def restore(self, snapshot: Snapshot, *, same_parameters: bool = True) -> None:
        """Go on from a snapshot of this assembly; its start date and seed come with it.

        So does its transport scheme, unless the parameters need not be the same.
        """
        self._scheduler.restore(snapshot, same_parameters=same_parameters)

    def __repr__(self) -> str:
        return f"<Simulation of {self.model.name} at {clock.format_time(self.time)}>"
