"""The range over which an experiment may move a parameter."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from mallotus.coupler import Model, ParameterError, contract_of
from mallotus.coupler._declarations.parameters import Parameter, is_bare
from mallotus.coupler.experiments._experiment import warn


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
class Range:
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


@attrs.frozen
class ParameterSpace:
    """A model, and the ranges that it is varied over. A point has a value in each range."""

    model: Model
    ranges: Sequence[Range]

    @classmethod
    def of(cls, model: Model, given: Ranges, *, log_if_wide: bool) -> "ParameterSpace":
        """Check ranges against what the model's components declare."""
        if not isinstance(given, Mapping):
            given = dict.fromkeys([given] if isinstance(given, str) else given)
        if not given:
            raise ParameterError("No parameter is chosen. Name at least one, as role.parameter.")
        return cls(model, [_range(model, name, ends, log_if_wide) for name, ends in given.items()])

    @property
    def names(self) -> list[str]:
        """The parameters, as the user writes them."""
        return [each.name for each in self.ranges]

    def first_point(self) -> list[float]:
        """Where a search starts."""
        point = [each.initial for each in self.ranges]
        for n, each in enumerate(self.ranges):
            if not each.low <= each.initial <= each.high:
                outside = f"{each.name} is {each.initial:g}, outside its range."
                warn(f"{outside} The search starts in the middle.")
                point[n] = each.at(0.5)
        return point

    def point(self, position: Iterable[float]) -> list[float]:
        """The values at a position from 0 to 1 in each range."""
        return [each.at(x) for each, x in zip(self.ranges, position, strict=True)]

    def position(self, point: Iterable[float]) -> list[float]:
        """The inverse of `point`."""
        return [each.position(value) for each, value in zip(self.ranges, point, strict=True)]

    def settings(self, point: Iterable[float]) -> dict[str, Any]:
        """A point, as `Model.set` takes it."""
        settings: dict[str, Any] = {}
        for each, value in zip(self.ranges, point, strict=True):
            if each.index is None:
                settings[each.parameter] = value
            else:
                whole = list(self.model.parameters[each.parameter])
                settings.setdefault(each.parameter, whole)[each.index] = value
        return settings

    def spell(self, point: Iterable[float]) -> str:
        """A point, for a message."""
        return ", ".join(f"{n} = {value:g}" for n, value in zip(self.names, point, strict=True))

    def describe(self) -> dict[str, Any]:
        """What an experiment must agree on to be resumed."""
        return {"choice of parameters": [attrs.asdict(each) for each in self.ranges]}


def declaration(model: Model, name: str) -> Parameter:
    """What its component says of a parameter, given by its full name."""
    if name not in model.parameters:
        model.set({name: None})  # refuses it, with the nearest name
    role, _, own = name.partition(".")
    return contract_of(model.components[role]).parameters[own]


def _range(model: Model, name: str, given: Any, log_if_wide: bool) -> Range:
    indexed = re.fullmatch(r"(.*)\[(\d+)\]", name)
    parameter, index = (indexed[1], int(indexed[2])) if indexed else (name, None)
    whole = declaration(model, parameter)
    initial = _one_number(parameter, index, model.parameters[parameter])
    declared = attrs.evolve(whole, default=initial)

    if given is None:
        low, high = declared.bounds
        if math.isinf(high - low) or (declared.positive and low <= 0):
            if initial <= 0:
                raise ParameterError(f"{name} has no bounds to search within. Give LOW:HIGH.")
            low, high = max(low, initial / _WIDE), min(high, initial * _WIDE)
        given = (low, high)
    ends = read_range(declared, name, given, log_if_wide)
    return Range(parameter, index, declared.units, *ends, initial)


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
