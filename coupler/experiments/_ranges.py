"""The range over which an experiment may move a parameter."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.parameters import Parameter, is_bare
from mallotus.coupler._model.model import Model


@attrs.frozen
class Between:
    """A range. Each end is a number in the declared units, or has its own.

    `scale` is "log" or "linear"; without it each experiment has its own choice.
    """

    low: object
    high: object
    scale: str | None = None


# By name: a Between, or its arguments as a tuple or as "LOW:HIGH:log".
Ranges = Mapping[str, Between | str | Sequence[object] | None] | Iterable[str]

_WIDE = 10  # the ratio of a range that counts as wide


@attrs.frozen
class Span:
    """One number to vary: a parameter, or with `index` one of its values."""

    parameter: str
    index: int | None
    units: str
    low: float
    high: float
    log: bool
    initial: float

    @property
    def name(self) -> str:
        """As the user writes it."""
        return self.parameter if self.index is None else f"{self.parameter}[{self.index}]"

    def at(self, position: float) -> float:
        """The value at a position from 0 to 1."""
        if self.log:
            value = self.low * math.pow(self.high / self.low, position)
        else:
            value = self.low + (self.high - self.low) * position
        return min(float(value), self.high)  # rounding can pass the end

    def position(self, value: float) -> float:
        """The inverse of `at`."""
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def spans_of(model: Model, ranges: Ranges, *, log_if_wide: bool) -> list[Span]:
    """Check ranges against what the model's components declare."""
    if not isinstance(ranges, Mapping):
        ranges = dict.fromkeys([ranges] if isinstance(ranges, str) else ranges)
    if not ranges:
        raise ParameterError("No parameter is chosen. Name at least one, as role.parameter.")
    return [_span(model, name, given, log_if_wide) for name, given in ranges.items()]


def settings_at(model: Model, spans: Sequence[Span], values: Iterable[float]) -> dict[str, Any]:
    """A value for each span, as `Model.set` takes them."""
    settings: dict[str, Any] = {}
    for span, value in zip(spans, values, strict=True):
        if span.index is None:
            settings[span.parameter] = value
        else:
            whole = settings.setdefault(span.parameter, list(model.parameters[span.parameter]))
            whole[span.index] = value
    return settings


def spell(spans: Sequence[Span], values: Sequence[float]) -> str:
    """A point, for a message."""
    return ", ".join(f"{s.name} = {v:g}" for s, v in zip(spans, values, strict=True))


def _span(model: Model, name: str, given: Any, log_if_wide: bool) -> Span:
    indexed = re.fullmatch(r"(.*)\[(\d+)\]", name)
    parameter, index = (indexed[1], int(indexed[2])) if indexed else (name, None)
    if parameter not in model.parameters:
        model.set({parameter: None})  # refuses it, with the nearest name
    initial = _one_number(parameter, index, model.parameters[parameter])
    role, _, own = parameter.partition(".")
    declared = attrs.evolve(contract_of(model.components[role]).parameters[own], default=initial)

    if given is None:
        low, high = declared.bounds
        if math.isinf(high - low) or (declared.positive and low <= 0):
            if initial <= 0:
                raise ParameterError(f"{name} has no bounds to search within. Give LOW:HIGH.")
            low, high = max(low, initial / _WIDE), min(high, initial * _WIDE)
        given = (low, high)
    return Span(
        parameter, index, declared.units, *read_range(declared, name, given, log_if_wide), initial
    )


def read_range(
    declared: Parameter, name: str, given: Any, log_if_wide: bool = False
) -> tuple[float, float, bool]:
    """A range's ends in the declared units, and whether its scale is logarithmic."""
    parts = given
    if isinstance(given, str):
        parts = [part.strip() for part in given.split(":")]
    elif isinstance(given, Between):
        parts = [given.low, given.high, *filter(None, [given.scale])]
    if (
        not isinstance(parts, Sequence)
        or len(parts) < 2
        or list(parts[2:]) not in ([], ["log"], ["linear"])
    ):
        raise ParameterError(
            f"Cannot read the range {given!r} of {name}. Give LOW:HIGH, LOW:HIGH:log or "
            "LOW:HIGH:linear."
        )
    # "1:2 cm" could mean centimetres at both ends.
    if isinstance(given, str) and declared.units != "1" and is_bare(parts[0]) != is_bare(parts[1]):
        raise ParameterError(
            f"The range {given!r} of {name} has units on one end only. Give each its units, or "
            f"give both in {declared.units!r}."
        )
    low, high = (declared.accept(end, name) for end in parts[:2])
    if low >= high:
        raise ParameterError(f"The range of {name} is {low:g} to {high:g}. Give a lower end first.")
    log = parts[2] == "log" if parts[2:] else log_if_wide and 0 < low <= high / _WIDE
    if log and low <= 0:
        raise ParameterError(f"The log scale of {name} starts at {low:g}. Start it above 0.")
    return low, high, log


def _one_number(parameter: str, index: int | None, value: Any) -> float:
    if isinstance(value, bool):
        raise ParameterError(f"{parameter} is a switch, with no range. Compare two runs instead.")
    if not isinstance(value, tuple):
        if index is not None:
            raise ParameterError(f"{parameter} is one number. Leave [{index}] out.")
        return float(value)
    if index is None or index >= len(value):
        raise ParameterError(
            f"{parameter} holds {len(value)} values. Choose one, from {parameter}[0] to "
            f"{parameter}[{len(value) - 1}]."
        )
    return float(value[index])
