"""What members differ in and the filter corrects, each on a scale where any shift is allowed."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from mallotus.coupler._basics.errors import ParameterError, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.parameters import Parameter
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._updating.kalman import logarithm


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

    def _check_spread(self, shape: tuple[int, ...]) -> None:
        """Refuse standard deviations that do not fit."""
        for what, given in self._deviations().items():
            try:
                sd = np.broadcast_to(np.asarray(given, float), shape)
            except (TypeError, ValueError):
                sd = np.array(math.nan)
            if not (np.isfinite(sd) & (sd >= 0)).all():
                raise ParameterError(
                    f"The {what} of {self.name!r} is {given!r}. Give a number from 0"
                    + (f", or an array of them shaped {shape}." if shape else ".")
                )

    def _deviations(self) -> dict[str, ArrayLike]:
        return {"spread": self.spread, "noise": self.noise}


@attrs.frozen
class State(_Target):
    """A component's state, corrected by adding to it.

    Args:
        name: The variable.
        spread: The standard deviation among members at the start, element by element.
        noise: That of the model's error over a year, added before each forecast is read.
        corrected: False if members only differ in it.
    """

    def _describe(self, simulation: Simulation) -> tuple[tuple[Axis, ...], str]:
        """Its axes and units."""
        states = {
            port.variable.name: port.variable
            for component in simulation.model.components.values()
            for port in contract_of(component).ports
            if isinstance(port, ports.State)
        }
        if self.name not in states:
            raise ParameterError(
                f"{self.name!r} is not a state; a stock is corrected by Totals. "
                + suggest(self.name, states)
            )
        return states[self.name].axes, states[self.name].units

    def _read(self, simulation: Simulation) -> Array:
        """Its present value."""
        return simulation.get(self.name)

    def _analysed(self, values: Array) -> Array:
        """Values on the scale of the analysis."""
        return values

    def _shift(self, simulation: Simulation, by: Array, flow: str) -> None:
        """Move it along that scale."""
        simulation.set(self.name, self._read(simulation) + by)


def _axes(by: Any) -> tuple[Axis, ...]:
    axes = tuple(by) if isinstance(by, tuple | list) else (by,)
    if not all(isinstance(axis, Axis) for axis in axes):
        raise ParameterError(f"Totals are by Axis objects, as in by=AGES; got {by!r}.")
    return axes


@attrs.frozen
class Totals(_Target):
    """A stock's totals by some axes, corrected by scaling; `spread` and `noise` are in logs."""

    by: tuple[Axis, ...] = attrs.field(default=(), converter=_axes)

    @property
    def label(self) -> str:
        """What the results call it."""
        return "_by_".join([self.name, *(axis.name for axis in self.by)])

    def _describe(self, simulation: Simulation) -> tuple[tuple[Axis, ...], str]:
        """Its axes and units."""
        accounts = simulation.stock(self.name)._accounts
        units = next(account.units for account in accounts if account.stock == self.name)
        return self.by, "1" if units == "individuals" else units

    def _read(self, simulation: Simulation) -> Array:
        """Its present value."""
        return simulation.totals(self.name, self.by)

    def _analysed(self, values: Array) -> Array:
        """Values on the scale of the analysis."""
        return logarithm(values)

    def _shift(self, simulation: Simulation, by: Array, flow: str) -> None:
        """Move it along that scale."""
        simulation.scale(self.name, np.exp(by), self.by, flow)


@attrs.frozen
class Estimated(_Target):
    """A parameter, by its full name, which stays within its declared bounds.

    It is analysed, and `spread` and `noise` are given, in logits between two bounds, in logs of
    the distance from a single bound, and in its own units if it has none.
    """

    def _declared(self, model: Model) -> Parameter:
        """What its component says of it."""
        role, _, name = self.name.partition(".")
        if self.name not in model.parameters:
            raise ParameterError(
                f"There is no parameter {self.name!r}. {suggest(self.name, model.parameters)}"
            )
        return contract_of(model.components[role]).parameters[name]

    def _first(self, model: Model) -> float:
        """The model's value, on the scale of the analysis."""
        (low, high), value = self._declared(model).bounds, model.parameters[self.name]
        if isinstance(value, bool | tuple):
            raise ParameterError(f"{self.name} is {value}. Only a single number can be estimated.")
        if not low < value < high:
            raise ParameterError(
                f"{self.name} starts on its bound, {value:g}, which it could never leave. "
                "Set it inside its range."
            )
        if math.isinf(low):
            return float(value) if math.isinf(high) else -math.log(high - value)
        if math.isinf(high):
            return math.log(value - low)
        return float(logit((value - low) / (high - low)))

    def _value(self, model: Model, analysed: float) -> float:
        """Back from that scale."""
        low, high = self._declared(model).bounds
        if math.isinf(low):
            return float(analysed if math.isinf(high) else high - np.exp(-analysed))
        if math.isinf(high):
            return float(low + np.exp(analysed))
        if analysed > 0:  # from the nearer bound, so that rounding cannot overstep it
            return float(high - (high - low) * expit(-analysed))
        return float(low + (high - low) * expit(analysed))


Target = State | Totals | Estimated
