"""Observations of one quantity, and how to read that quantity off a simulation."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from mallotus.coupler import Axis, ParameterError, Simulation, suggest
from mallotus.coupler._basics import clock
from mallotus.coupler.arrays import Array


def _by_date(values: Any) -> dict[str, float]:
    try:
        pairs = [(when, math.nan if v is None else float(v)) for when, v in values.items()]
    except (AttributeError, TypeError, ValueError):
        raise ParameterError(
            f"Expected numbers by date, as in {{'1990-10-01': 2.5}}; got {values!r}."
        ) from None
    dated = {clock.format_time(clock.to_time(when)): value for when, value in pairs}
    if len(dated) < len(pairs):
        raise ParameterError("A date is given twice in one series. Make a Measured for each.")
    return dated


def _errors(errors: Any) -> float | dict[str, float] | None:
    if errors is None:
        return None
    return float(errors) if isinstance(errors, int | float | np.number) else _by_date(errors)


@attrs.frozen
class Measured:
    """A series of observations. With neither `sd` nor `cv` it is forecast, but corrects nothing.

    Args:
        variable: The model's variable.
        values: By date, as a dict or a pandas Series. A NaN is a gap: the members stop there.
        sd: The error's standard deviation: one for all, or by date.
        cv: Or its coefficient of variation; then the comparison is made in logs.
        select: Classes by axis, as in `{"age": [2, 3]}`. All that is selected is summed.
        of: Or a function from the variable's array to one number.
        units: Those to read the variable in, if not its own.
        name: Its label in the results.
    """

    variable: str
    values: dict[str, float] = attrs.field(factory=dict, converter=_by_date)
    sd: float | dict[str, float] | None = attrs.field(default=None, converter=_errors, kw_only=True)
    cv: float | dict[str, float] | None = attrs.field(default=None, converter=_errors, kw_only=True)
    select: Mapping[str, Any] = attrs.field(factory=dict, kw_only=True)
    of: Callable[[Array], float] | None = attrs.field(default=None, kw_only=True)
    units: str | None = attrs.field(default=None, kw_only=True)
    name: str = attrs.field(kw_only=True)

    @name.default
    def _label(self) -> str:
        return " ".join([self.variable, *(f"{axis}={at}" for axis, at in self.select.items())])

    def __attrs_post_init__(self) -> None:
        if self.sd is not None and self.cv is not None:
            raise ParameterError(f"{self.name!r} has both sd and cv. Give one.")
        if self.select and self.of:
            raise ParameterError(f"{self.name!r} has both select and of. Give one.")
        for date, value in self.values.items():
            if not corrects(self, date):
                continue
            if math.isinf(value) or (self.cv is not None and value <= 0):
                raise ParameterError(
                    f"{self.name!r} is {value:g} on {date}. Give a finite value, above 0 if its "
                    "error is a cv, or NaN for a gap."
                )
            if not 0 < _error(self, date) < math.inf:
                raise ParameterError(
                    f"The error of {self.name!r} on {date} is {_error(self, date):g}. "
                    "Give one above 0."
                )


def corrects(series: Measured, date: str) -> bool:
    """Whether a series has a value and an error for a date."""
    has_error = series.sd is not None or series.cv is not None
    return has_error and not math.isnan(series.values.get(date, math.nan))


def observation(series: Measured, date: str) -> tuple[float, float]:
    """The value and its standard deviation; in logs, if the error is a cv."""
    value, error = series.values[date], _error(series, date)
    if series.cv is None:
        return value, error
    return math.log(value), math.sqrt(math.log1p(error**2))


def check_series(series: Measured, simulation: Simulation) -> None:
    """Refuse what cannot be read off this model."""
    simulation.get(series.variable, series.units)
    if series.of is None:
        if simulation.variables[series.variable].position:
            raise ParameterError(
                f"{series.variable!r} is a map. Say how it gives one number, as in "
                "of=model.grid.total."
            )
        observe(series, simulation)


def observe(series: Measured, simulation: Simulation) -> float:
    """What a perfect observation would find now."""
    values = simulation.get(series.variable, series.units)
    if series.of is not None:
        return float(series.of(values))
    axes = simulation.variables[series.variable].axes
    names = [axis.name for axis in axes]
    for name in series.select:
        if name not in names:
            raise ParameterError(
                f"{series.variable!r} has no axis {name!r}. {suggest(name, names)}"
            )
        along = names.index(name)
        values = values.take(places(series, axes[along]), along)
    return float(values.sum())


def places(series: Measured, axis: Axis) -> list[int]:
    """Where along an axis the selected classes are."""
    if axis.name not in series.select:
        return list(range(len(axis)))
    return [_place(axis, wanted) for wanted in np.ravel(series.select[axis.name])]


def _error(series: Measured, date: str) -> float:
    error = series.sd if series.cv is None else series.cv
    assert error is not None
    return error.get(date, math.nan) if isinstance(error, dict) else error


class Evidence(NamedTuple):
    """One observation and the members' forecasts of it, on the scale of the analysis."""

    series: Measured
    forecasts: Array
    observed: float
    sd: float


def _place(axis: Axis, wanted: Any) -> int:
    known: tuple[Any, ...] = axis.labels if isinstance(wanted, str) else axis.values
    if wanted not in known:
        classes = ", ".join(axis.labels or (f"{value:g}" for value in axis.values))
        raise ParameterError(f"The axis {axis.name!r} has no class {wanted}. It has {classes}.")
    return known.index(wanted)
