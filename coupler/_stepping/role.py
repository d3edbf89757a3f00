"""All that a role holds while a model runs, since its component holds nothing."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._assembly.assembly import SECOND_ORDER, Assembly
from mallotus.coupler._basics import clock, units
from mallotus.coupler._basics.errors import AuditError, ContractError
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.ports import End
from mallotus.coupler._stepping.links import Feed, Slot
from mallotus.coupler._stepping.rehearsal import Rehearsal, Request
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler._stocks.diet import Diet
from mallotus.coupler._stocks.settlement import IdleClaimant
from mallotus.coupler._stocks.store import ContinuumStore, PopulationStore, Store
from mallotus.coupler.arrays import Array, filled


@attrs.frozen
class Setting:
    """What is run, and how."""

    assembly: Assembly
    threads: int
    audit: bool
    rehearse: Callable[[Request], Rehearsal]


@attrs.define
class Timeline:
    """What all roles of a simulation share. Times are seconds since 1970."""

    start: int
    time: int  # within a group's sub-steps, when the present one began
    seed: int
    end: int | None = None  # where the run is planned to stop, if that is known
    notes: list[str] = attrs.Factory(list)
    ended: str | None = None  # why a component ended the run in the latest step


class Role(ABC):
    """A component's inputs, values and stocks: all that its `Step` works on."""

    def __init__(self, role: str, setting: Setting, timeline: Timeline) -> None:
        self.name, self.component = role, setting.assembly.components[role]
        self.contract, self.grid = contract_of(self.component), setting.assembly.grid
        self.threads, self.auditing = setting.threads, setting.audit
        self.timeline, self.rehearse = timeline, setting.rehearse
        self._transport = setting.assembly.transport

        # Filled in when the network joins the roles.
        self.feeds: dict[ports.Declaration, Feed] = {}
        self.claimants: dict[ports.Port, IdleClaimant] = {}
        self.diets: dict[ports.Port, Diet] = {}
        self.rules: dict[ports.Port, tuple[Role, ports.Answers] | None] = {}

        self.stocks: dict[ports.Port, Store] = {}
        for holder in self.contract.declared(ports.Stock):
            carried = [port for port in self.contract.declared(ports.Carried) if port.by is holder]
            stock: Store
            if isinstance(holder, ports.Individuals):
                stock = PopulationStore(self.grid, [holder, *carried], self.threads)
            else:
                stock = self._continuum(holder, *carried)
            self.stocks.update(dict.fromkeys(stock.accounts, stock))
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
        self._carriers: dict[ports.Port, tuple[Continuum, ports.Stock]] = {}

    @abstractmethod
    def ensure_started(self) -> None:
        """Run `start`, once. It runs on demand, so that a component can start from another."""

    @abstractmethod
    def prepared(self, wanted: ports.Prepared[Any], time: float) -> Any:
        """The prepared value that holds at a time."""

    def broke(self, problem: str) -> AuditError:
        """The error that names this component and the date."""
        when = clock.format_time(self.timeline.time)
        return AuditError(f"On {when}, {self.name} ({self.contract.name}) {problem}.")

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
            f"{self.name}.{port.name} was given a value shaped {np.shape(value)}, but "
            f"{port.variable.name!r} is shaped {shape}."
        )

    def carrier(self, port: ports.State) -> tuple[Continuum, ports.Stock]:
        """Working space in which a state can drift as a stock does, and its port there."""
        if port not in self._carriers:
            as_stock = ports.stock(port.variable, port.units)
            self._carriers[port] = self._continuum(as_stock), as_stock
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
                f"{self.name} drifts, but has velocities in {' and '.join(spellings.values())}. "
                "Declare them all in the same units."
            )
        return next(iter(spellings), 1 / clock.DAY)

    def _continuum(self, *layers: ports.Port) -> ContinuumStore:
        return ContinuumStore(self.grid, layers, self.threads, self._transport == SECOND_ORDER)

    def _slot(self, port: ports.Output) -> Slot:
        initial = getattr(port, "initial", 0.0)
        shape = port.variable.shape(self.grid)
        return Slot(End(self.name, port), shape, math.nan if initial is None else initial)
