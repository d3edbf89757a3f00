"""What members differ in and the filter corrects, each on a scale where any shift is allowed."""

import math
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from mallotus.coupler import Axis, Model, ParameterError, Simulation, contract_of, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._stocks.ledger import Account
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._ranges import declaration


@attrs.frozen
class _Target:
    name: str
    spread: ArrayLike = attrs.field(default=0.0, kw_only=True)
    noise: ArrayLike = attrs.field(default=0.0, kw_only=True)
    corrected: bool = attrs.field(default=True, kw_only=True)

    @property
    def label(self) -> str:
        """What the results call it."""
        return self.name


@attrs.frozen
class _InModel(_Target):
    def drift(self, value: Array, years: float) -> Array | float:
        """The mean of the error that is added to a value after some years."""
        return 0.0


@attrs.frozen
class State(_InModel):
    """A component's state, corrected by adding to it.

    Args:
        name: The variable.
        spread: The standard deviation among members at the start, element by element.
        noise: That of the model's error over a year, added before each forecast is read.
        corrected: False if members only differ in it.
    """


def _names(given: Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _axes(by: Any) -> tuple[Axis, ...]:
    axes = tuple(by) if isinstance(by, tuple | list) else (by,)
    if not all(isinstance(axis, Axis) for axis in axes):
        raise ParameterError(f"Totals are by Axis objects, as in by=AGES; got {by!r}.")
    return axes


@attrs.frozen
class Totals(_InModel):
    """A stock's totals by some axes, corrected by scaling; `spread` and `noise` are in logs."""

    by: tuple[Axis, ...] = attrs.field(default=(), converter=_axes)

    @property
    def label(self) -> str:
        """What the results call it."""
        return "_by_".join([self.name, *(axis.name for axis in self.by)])


@attrs.frozen
class Groups(Totals):
    """Totals in which each series scales the classes that it selects, all alike, and no others.

    Args:
        shared_noise: The standard deviation, by class, of a yearly error that all classes share.
        surprise: The most standard deviations that an observation may lie from its forecast. If
            it lies further, the members' spread in that group is widened until it does not.
    """

    shared_noise: ArrayLike = attrs.field(default=0.0, kw_only=True)
    surprise: float = attrs.field(default=math.inf, kw_only=True)


@attrs.frozen
class Scalar(_InModel):
    """One number, which the named `series` alone correct; they correct no other kind of target.

    It is a state, or an optional input with no writer. To correct anything else, such as a mean
    length, subclass it and give it a `read` and a `shift`.

    Args:
        series: The names of the observations.
        memory: The share of its value that is left after a year, before the noise is added.
        shared_noise: Its response to one standard deviation of the yearly error that `Groups` and
            other scalars share. It may be negative.
    """

    series: tuple[str, ...] = attrs.field(converter=_names)
    memory: float = attrs.field(default=1.0, kw_only=True)
    shared_noise: float = attrs.field(default=0.0, kw_only=True)

    def read(self, simulation: Simulation) -> float:
        """Its present value."""
        if (value := simulation.get(self.name)).ndim:
            raise ParameterError(f"{self.name!r} is not one number. Correct it as a State.")
        return float(value)

    def shift(self, simulation: Simulation, by: float, flow: str) -> None:
        """Add to it. A change in a stock is to be booked as `flow`."""
        simulation.set(self.name, self.read(simulation) + by)

    def drift(self, value: Array, years: float) -> Array:
        """What it forgets of a value in some years."""
        return np.asarray((self.memory**years - 1) * value)


@attrs.frozen
class Estimated(_Target):
    """A parameter, by its full name, which stays within its declared bounds.

    It is analysed, and `spread` and `noise` are given, in logits between two bounds, in logs of
    the distance from a single bound, and in its own units if it has none.
    """


InModel = State | Totals | Scalar
Target = InModel | Estimated


def check_spread(target: Target, shape: tuple[int, ...]) -> None:
    """Refuse standard deviations that do not fit."""
    deviations = {"spread": target.spread, "noise": target.noise}
    if isinstance(target, Groups):
        deviations["shared noise"] = target.shared_noise
    if isinstance(target, Scalar):
        deviations["size of the shared noise"] = abs(target.shared_noise)
        if not 0 <= target.memory <= 1:
            raise ParameterError(
                f"The memory of {target.name!r} is {target.memory!r}. Give a share from 0 to 1."
            )
    for what, given in deviations.items():
        try:
            sd = np.broadcast_to(np.asarray(given, float), shape)
        except (TypeError, ValueError):
            sd = np.array(math.nan)
        if not (np.isfinite(sd) & (sd >= 0)).all():
            raise ParameterError(
                f"The {what} of {target.name!r} is {given!r}. Give a number from 0"
                + (f", or an array of them shaped {shape}." if shape else ".")
            )


def axes_and_units(target: InModel, trial: Simulation) -> tuple[tuple[Axis, ...], str]:
    """Those of a target's values."""
    if isinstance(target, Scalar):
        return (), getattr(trial.variables.get(target.name), "units", "")
    components = trial.model.components.values()
    declared = [port for component in components for port in contract_of(component).ports]
    if isinstance(target, Totals):
        trial.stock(target.name)  # refuses what is none
        amounts = (port for port in declared if isinstance(port, ports.Stock | ports.Carried))
        port = next(port for port in amounts if port.variable.name == target.name)
        # Totals are in the ledger's units, though not every carried amount has a budget to ask.
        units = Account(target.name, port.units + (" m2" if port.variable.position else "")).units
        return target.by, "1" if units == "individuals" else units
    states = {p.variable.name: p.variable for p in declared if isinstance(p, ports.State)}
    if target.name not in states:
        raise ParameterError(
            f"{target.name!r} is not a state; a stock is corrected by Totals. "
            + suggest(target.name, states)
        )
    return states[target.name].axes, states[target.name].units


def read(target: InModel, simulation: Simulation) -> Array:
    """A target's present value."""
    if isinstance(target, Totals):
        return simulation.totals(target.name, target.by)
    if isinstance(target, Scalar):
        return np.array(target.read(simulation))
    return simulation.get(target.name)


def shift(target: InModel, simulation: Simulation, by: Array, flow: str) -> None:
    """Move a target on the scale of the analysis: logs for totals, and a state's own units."""
    if isinstance(target, Totals):
        simulation.scale(target.name, np.exp(by), target.by, flow)
    elif isinstance(target, Scalar):
        target.shift(simulation, float(by), flow)
    else:
        simulation.set(target.name, read(target, simulation) + by)


def first_estimate(target: Estimated, model: Model) -> float:
    """The model's value, on the scale of the analysis."""
    if target.name not in model.parameters:
        raise ParameterError(
            f"There is no parameter {target.name!r}. {suggest(target.name, model.parameters)}"
        )
    (low, high), value = declaration(model, target.name).bounds, model.parameters[target.name]
    if isinstance(value, bool | tuple):
        raise ParameterError(f"{target.name} is {value}. Only a single number can be estimated.")
    if not low < value < high:
        raise ParameterError(
            f"{target.name} starts on its bound, {value:g}, which it could never leave. "
            "Set it inside its range."
        )
    if math.isinf(low):
        return float(value) if math.isinf(high) else -math.log(high - value)
    if math.isinf(high):
        return math.log(value - low)
    return float(logit((value - low) / (high - low)))


def parameter_value(target: Estimated, model: Model, analysed: float) -> float:
    """Back from that scale."""
    low, high = declaration(model, target.name).bounds
    if math.isinf(low):
        return float(analysed if math.isinf(high) else high - np.exp(-analysed))
    if math.isinf(high):
        return float(low + np.exp(analysed))
    if analysed > 0:  # from the nearer bound, so that rounding cannot overstep it
        return float(high - (high - low) * expit(-analysed))
    return float(low + (high - low) * expit(analysed))
