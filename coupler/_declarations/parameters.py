"""Parameters: a component's constants, each with units, bounds and a source."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal

import attrs
import numpy as np

from mallotus.coupler._basics import units as unit_rules
from mallotus.coupler._basics.errors import ContractError, ParameterError, UnitError

_Basis = Literal["source", "assumed", "fitted"]

_KEY = "mallotus"
_SWITCH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@attrs.frozen
class Parameter:
    """What a component declares about one of its parameters."""

    default: Any
    units: str
    about: str
    bounds: tuple[float, float]
    positive: bool
    basis: _Basis
    note: str
    formerly: Any = None

    @property
    def unrecorded(self) -> Any:
        """Its value in a run that was stored before the component had it."""
        return self.default if self.formerly is None else self.formerly

    @property
    def provenance(self) -> str:
        """The source, or how the value was chosen."""
        return provenance(self.basis, self.note)

    @property
    def range(self) -> str:
        """The bounds in words."""
        low, high = self.bounds
        if high < math.inf:
            return f"{'above ' if self.positive and low == 0 else ''}{low:g} to {high:g}"
        if low == -math.inf:
            return "any number"
        return "above 0" if self.positive and low == 0 else f"{low:g} or more"

    def accept(self, value: object, name: str) -> Any:
        """A user's value in this parameter's units and type; `name` is for messages."""
        if isinstance(self.default, bool):
            if (switch := _SWITCH.get(str(value).strip().lower())) is None:
                raise ParameterError(f"{name} is a switch, and got {value!r}. Give true or false.")
            return switch
        if not isinstance(self.default, tuple):
            return self._number(value, name)
        items: Any = value.strip("()[] ").split(",") if isinstance(value, str) else value
        if not _is_sequence(items) or len(items) != len(self.default):
            raise ParameterError(
                f"{name} takes {len(self.default)} values, as in {self.default}; it got {value!r}."
            )
        if isinstance(value, str) and len({is_bare(item) for item in items}) > 1:
            raise ParameterError(
                f"{name} got {value!r}, with units on some values only. Give each its units, or "
                f"give all in {self.units!r}."
            )
        return tuple(self._number(item, name) for item in items)

    def _number(self, value: object, name: str) -> float:
        try:
            number = unit_rules.magnitude(value, self.units)
        except UnitError as error:
            raise ParameterError(
                f"{name} is in {self.units!r}, and got {value!r}: {error}"
            ) from None
        if isinstance(number, bool) or not isinstance(number, Real) or not math.isfinite(number):
            raise ParameterError(f"{name} needs a finite number in {self.units!r}; got {value!r}.")
        amount = float(number)
        if not self.bounds[0] <= amount <= self.bounds[1] or (self.positive and amount <= 0):
            suffix = "" if self.units == "1" else f" {self.units}"
            raise ParameterError(
                f"{name} = {amount:g}{suffix} is out of range. Give a value in the range "
                f"{self.range}{suffix}."
            )
        return amount


def grounds(
    source: str | None, assumed: str | bool, fitted: str | bool
) -> list[tuple[_Basis, str]]:
    """Those of the three that are given, each with its words."""
    given: dict[_Basis, object] = {"source": source, "assumed": assumed, "fitted": fitted}
    return [(basis, note if isinstance(note, str) else "") for basis, note in given.items() if note]


def provenance(basis: _Basis, note: str) -> str:
    """A source, or how a value was chosen, in words."""
    return note if basis == "source" else f"{basis}: {note}".rstrip(": ")


def is_bare(text: str) -> bool:
    """Whether a text is a number without units."""
    try:
        float(text)
    except ValueError:
        return False
    return True


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Sequence) or np.ndim(getattr(value, "magnitude", value)) == 1


def parameter(
    default: float | bool | tuple[float, ...],
    units: str = "1",
    about: str = "",
    *,
    bounds: tuple[float, float] = (0, math.inf),
    positive: bool = False,
    source: str | None = None,
    assumed: str | bool = False,
    fitted: str | bool = False,
    formerly: float | bool | tuple[float, ...] | None = None,
) -> Any:
    """Declare a number, a tuple of numbers or a switch on a component.

    Say where the value comes from with exactly one of `source` (a citation), `assumed` or `fitted`
    (True, or a few words on why or to what). `bounds` are inclusive; `positive` also refuses 0.
    If the component's stored runs predate the parameter, `formerly` is the value that they resume
    with, in place of the default.
    """
    if len(given := grounds(source, assumed, fitted)) != 1:
        raise ContractError(
            f"The parameter with default {default!r} {units} needs exactly one of source='...', "
            "assumed=True or fitted=True."
        )
    declared = Parameter(
        default, unit_rules.check(units), about, bounds, positive, *given[0], formerly
    )

    def convert(value: object, component: object, field: "attrs.Attribute[Any]") -> Any:
        return declared.accept(value, f"{type(component).__name__}.{field.name}")

    converter: Any = attrs.Converter(convert, takes_self=True, takes_field=True)
    return attrs.field(default=default, converter=converter, metadata={_KEY: declared})


def parameters_of(cls: type) -> dict[str, Parameter]:
    """The parameters that a component class declares, by name."""
    return {f.name: f.metadata[_KEY] for f in attrs.fields(cls) if _KEY in f.metadata}
