"""What components exchange: variables, the traits of individuals, and classes along a trait."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Literal, get_args

import attrs
import numpy as np

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError, suggest
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.budget import Budget
from mallotus.coupler.arrays import Array, Indices, read_only

Substance = Literal["individuals", "wet mass", "dry mass", "carbon", "nitrogen", "phosphorus"]


def _name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise ContractError(
            f"{name!r} cannot name a variable in a results file. Use letters, digits and '_'."
        )
    return name


def _numbers(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(float(value) for value in values)


def _ratios(given: Mapping[str, str] | Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    for substance, ratio in (ratios := dict(given)).items():
        if substance not in (known := get_args(Substance)):
            raise ContractError(f"There is no substance {substance!r}. {suggest(substance, known)}")
        if not isinstance(ratio, str):
            raise ContractError(f"Give the ratio {ratio!r} its units, as in '6.625 mol mol-1'.")
        units.check(ratio)
    return tuple(sorted(ratios.items()))


@attrs.frozen(cache_hash=True)
class Trait:
    """A property of an individual, such as its length or maturity."""

    name: str = attrs.field(converter=_name)
    units: str = attrs.field(converter=units.check)
    description: str = attrs.field(default="", eq=False)


@attrs.frozen(slots=False, cache_hash=True)
class Axis:
    """Classes along a trait, each known by one value in the trait's units."""

    trait: Trait
    values: tuple[float, ...] = attrs.field(converter=_numbers)
    edges: tuple[float, ...] = attrs.field(default=(), converter=_numbers, kw_only=True)
    labels: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    name: str = attrs.field(
        default=attrs.Factory(lambda self: self.trait.name, takes_self=True), kw_only=True
    )

    @classmethod
    def between(cls, trait: Trait, edges: Iterable[float], *, name: str | None = None) -> "Axis":
        """Classes with the given edges, known by their midpoints."""
        limits = np.array(list(edges), dtype=float)
        return cls(trait, (limits[:-1] + limits[1:]) / 2, edges=limits, name=name or trait.name)

    @classmethod
    def named(cls, trait: Trait, *labels: str) -> "Axis":
        """Classes known by name, and numbered from 0."""
        return cls(trait, range(len(labels)), labels=labels)

    @cached_property
    def centres(self) -> Array:
        """The values as an array."""
        return read_only(np.array(self.values))

    def class_of(self, values: Array) -> Indices:
        """The class that each value falls in, or is nearest to; the end classes are open."""
        inner = np.array(self.edges[1:-1] or (self.centres[:-1] + self.centres[1:]) / 2)
        if len(inner) and (np.diff(inner) == 1).all():  # many times faster than a search
            return np.asarray(np.clip(values - (inner[0] - 1), 0, len(inner)), dtype=np.intp)
        return np.searchsorted(inner, values, side="right")

    def __len__(self) -> int:
        return len(self.values)


@attrs.frozen
class Column:
    """A column of the annual table, worked out from a variable's value or its year's budget."""

    name: str = attrs.field(converter=_name)
    units: str = attrs.field(converter=units.check)
    description: str
    of_value: Callable[[Array], float] | None = attrs.field(default=None, kw_only=True)
    of_budget: Callable[[Budget], float] | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class Variable:
    """A named quantity. Components are wired by these names, never by each other's classes.

    Args:
        name: What ports are matched by, and its name in the results.
        units: Its units in the results; each port asks for its own.
        description: A short phrase for listings and plots.
        axes: Its classes, which come before y and x.
        position: At cell centres, on faces (a vector), or None for one value for the whole sea.
        vector: Whether it has an x and a y part: always on faces, by choice for a rule's answer.
        substance: What is counted or weighed.
        ratios: How much of other substances goes with it, as in `{"carbon": "79.6 g mol-1"}`.
            A link to a variable of the same name in one of them converts by that.
        standard_name: Its CF standard name, if any; in a vector's, `{}` stands for x or y.
        typical: A plausible value, or one for each class of the first axis, for contract tests.
        gaps: Whether a shown value may be NaN, as an observation is when none was made.
        inherited: Whether it sums up an inherited trait, whose history the report then draws.
        recorded: Whether it goes into the results.
        summed_over: Axes that the results leave out, to stay small.
        columns: What it adds to the annual table.
        depths: The top and bottom (m) of the water that it is of; `inf` is the sea floor.
    """

    name: str = attrs.field(converter=_name)
    units: str = attrs.field(converter=units.check)
    description: str = ""
    axes: tuple[Axis, ...] = attrs.field(default=(), kw_only=True)
    position: Literal["centre", "face"] | None = attrs.field(
        default="centre", kw_only=True, validator=attrs.validators.in_(("centre", "face", None))
    )
    vector: bool = attrs.field(
        default=attrs.Factory(lambda self: self.position == "face", takes_self=True), kw_only=True
    )
    substance: Substance | None = attrs.field(default=None, kw_only=True)
    ratios: tuple[tuple[str, str], ...] = attrs.field(
        default=(), converter=_ratios, kw_only=True, repr=False
    )
    standard_name: str | None = attrs.field(default=None, kw_only=True)
    typical: float | tuple[float, ...] = attrs.field(default=1.0, kw_only=True)
    gaps: bool = attrs.field(default=False, kw_only=True)
    inherited: bool = attrs.field(default=False, kw_only=True)
    recorded: bool = attrs.field(default=True, kw_only=True)
    summed_over: tuple[Axis, ...] = attrs.field(default=(), kw_only=True)
    columns: tuple[Column, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    depths: tuple[float, float] | None = attrs.field(
        default=None, kw_only=True, eq=False, repr=False
    )

    @property
    def dims(self) -> tuple[str, ...]:
        """The names of its dimensions."""
        return (*(axis.name for axis in self.axes), *(("y", "x") if self.position else ()))

    def shape(self, grid: Grid) -> tuple[int, ...]:
        """The shape of its arrays on a grid."""
        space = {"centre": grid.shape, "face": grid.face_shape, None: ()}[self.position]
        return (*map(len, self.axes), *space)
