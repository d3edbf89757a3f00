"""Reading and changing a running model from outside it, as by a filter or another framework."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units as unit_rules
from mallotus.coupler._basics.errors import ParameterError, suggest
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis, Variable
from mallotus.coupler._stepping.scheduler import Scheduler
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler._stocks.store import ContinuumStore, Store
from mallotus.coupler.arrays import Array, filled, ratio

SET_FLOW = "set from outside"


def get(scheduler: Scheduler, name: str, units: str | None = None) -> Array:
    """See `Simulation.get`."""
    variable, network = _variable(scheduler, name), scheduler.network
    if slot := network.slots.get(name):
        parts = [(s.published(), s.end.port.units) for s in network.senders.get(name, [slot])]
    else:
        parts = network.absent[name][:1]
    first, *more = (unit_rules.conversion(its, units or variable.units)(v) for v, its in parts)
    return np.array(sum(more, first))


def assign(scheduler: Scheduler, name: str, value: ArrayLike, units: str | None) -> None:
    """See `Simulation.set`."""
    variable, network, grid = _variable(scheduler, name), scheduler.network, scheduler.assembly.grid
    given_in, shape = units or variable.units, variable.shape(grid)
    numbers = unit_rules.magnitude(value, given_in)
    try:
        given = filled(numbers, shape)
    except (ValueError, TypeError):
        raise ParameterError(f"{name!r} is shaped {shape}; got {np.shape(numbers)}.") from None
    if variable.position == "centre":
        given = np.where(grid.wet | np.isfinite(given), given, 0.0)
    if not np.isfinite(given).all():
        raise ParameterError(f"The value for {name!r} holds a NaN or an infinity.")

    def converted(target: str) -> Array:
        return np.asarray(unit_rules.conversion(given_in, target)(given))

    for held, held_in in network.absent.get(name, []):
        held[...] = converted(held_in)
    if slot := network.slots.get(name):
        port = slot.end.port
        if isinstance(port, ports.State):
            slot.value[...] = converted(port.units)
        elif isinstance(port, ports.Stock | ports.Carried):
            _rescale(*holder(scheduler, name), converted(port.units), grid)
        else:
            raise ParameterError(
                f"{name!r} cannot be set, because {slot.end} {port.verb} it anew in every "
                f"step. Swap in held({name.upper()}, value) for {slot.end.role!r} first."
            )
    network.expire()


def holder(scheduler: Scheduler, name: str) -> tuple[Store, ports.Port]:
    """The stock that holds or carries a variable, and its port there."""
    _variable(scheduler, name)
    network = scheduler.network
    slot = network.slots.get(name)
    if slot is None or slot.end.port not in network.runners[slot.end.role].stocks:
        stocks = [account.stock for _, account in network.accounts]
        raise ParameterError(f"{name!r} is not a stock. {suggest(name, stocks)}")
    return network.runners[slot.end.role].stocks[slot.end.port], slot.end.port


def totals(scheduler: Scheduler, name: str, by: tuple[Axis, ...] = ()) -> Array:
    """See `Simulation.totals`."""
    stock, port = holder(scheduler, name)
    return np.asarray(stock.totals(port, by) * stock.accounts[port].scale)


def scale(
    scheduler: Scheduler,
    name: str,
    factor: ArrayLike,
    by: tuple[Axis, ...] = (),
    flow: str = SET_FLOW,
    *,
    alone: bool = False,
) -> None:
    """See `Simulation.scale`."""
    stock, port = holder(scheduler, name)
    shape = stock.totals(port, by).shape
    try:
        factors = filled(factor, shape)
    except (ValueError, TypeError):
        raise ParameterError(
            f"The factors for {name!r} are shaped {shape}; got {np.shape(factor)}."
        ) from None
    if not (np.isfinite(factors) & (factors >= 0)).all():
        raise ParameterError(f"Cannot scale {name!r} by {factor!r}. Give finite factors, from 0.")
    if isinstance(stock, Continuum):  # it takes them in the order of its own axes
        factors = factors.transpose([by.index(axis) for axis in stock.axes if axis in by])
    space = scheduler.assembly.grid.shape if port.variable.position else ()
    maps = np.asarray(np.multiply.outer(factors, np.ones(space)))
    if not alone:
        stock.scale(maps, by, flow)
    elif isinstance(stock, ContinuumStore) and isinstance(port, ports.Carried):
        stock.scale(maps, by, flow, only=port)
    else:
        raise ParameterError(f"{name!r} is not carried by a continuum, so it cannot change alone.")


def _variable(scheduler: Scheduler, name: str) -> Variable:
    variables = scheduler.network.variables
    if name not in variables:
        raise ParameterError(f"The model has no variable {name!r}. {suggest(name, variables)}")
    scheduler.audit_changes()
    return variables[name]


def _rescale(stock: Store, port: ports.Port, wanted: Array, grid: Grid) -> None:
    variable = port.variable
    if variable.position:
        wanted = wanted * grid.wet
    if wanted.min() < 0:
        raise ParameterError(f"The stock {variable.name!r} cannot be set below zero.")
    present = stock.summed(port, variable.axes)
    if isinstance(stock, Continuum) and len(stock.accounts) == 1 and stock.axes == variable.axes:
        stock.edit(port)[...] = wanted
        stock.book(port, SET_FLOW, stock.integrate(wanted - present))
    elif (wanted[present == 0] > 0).any():
        raise ParameterError(
            f"{variable.name!r} cannot be raised where it is empty: its members there are "
            f"unknown. Use stock({variable.name!r}).add(...) instead."
        )
    else:
        stock.scale(ratio(wanted, present), variable.axes, SET_FLOW)
