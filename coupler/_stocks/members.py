"""A stock's members as a rule or a predator sees them, be they classes or individuals."""

from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations.ports import Needs
from mallotus.coupler.arrays import Array, Indices

Traits = Mapping[str, tuple[Array, str]]  # by name: values and their units


class _Individuals(Protocol):
    @property
    def ids(self) -> Array: ...
    @property
    def cells(self) -> Indices: ...
    @property
    def pool(self) -> Array: ...
    @property
    def slots(self) -> Indices: ...


class _Now(Protocol):
    def uniform(self, ids: Array, purpose: str) -> Array: ...


class Members:
    """Traits and surroundings as arrays that broadcast against each other.

    Code that only combines `members[trait]` and `members.at(field)` element by element works for
    any kind of stock.
    """

    def __init__(
        self,
        traits: Traits,
        sample: Callable[[Array], Array],
        look_ahead: Callable[[Array, Array, Array], Array],
        individuals: _Individuals | None = None,
        *,
        kinds: Indices | None = None,
    ) -> None:
        self._kinds = kinds
        self._traits, self._sample, self._look_ahead = traits, sample, look_ahead
        self._individuals = individuals

    def __getitem__(self, need: Needs) -> Array:
        """A trait, in the units that the component declared for it."""
        if not isinstance(need, Needs):
            raise ContractError(
                f"{need!r} is not a declared trait. Declare it on the component, as in "
                "length = trait(LENGTH, 'cm'), and look it up with self.length."
            )
        if need.trait.name in self._traits:
            values, given = self._traits[need.trait.name]
            return np.asarray(units.conversion(given, need.units)(values))
        if need.default is None:
            raise ContractError(
                f"These members have no trait {need.trait.name!r}. To look at prey, declare the "
                "trait with of= and the port that claims it."
            )
        return np.asarray(need.default, dtype=float)

    def at(self, field: Array) -> Array:
        """A (y, x) field where the members are."""
        return self._sample(field)

    def ahead(self, field: Array, x: Array, y: Array) -> Array:
        """A field some metres away along x and y; for classes, in the next cell that way."""
        return self._look_ahead(field, x, y)

    def chance(self, now: _Now, purpose: str) -> Array:
        """A draw between 0 and 1 for each individual; for a class of many, the mean, 0.5."""
        return np.asarray(0.5) if self._individuals is None else now.uniform(self.ids, purpose)

    @property
    def kind(self) -> Indices:
        """Of prey: the place of each one's stock in the list that is claimed."""
        return np.zeros((), np.intp) if self._kinds is None else self._kinds

    @property
    def ids(self) -> Array:
        """Of individuals: whole numbers that last for life."""
        return self._only_individuals("ids").ids

    @property
    def cells(self) -> Indices:
        """Of individuals: the cell that each is in, numbered row by row."""
        return self._only_individuals("cells").cells

    @property
    def pool(self) -> Array:
        """Of individuals with genomes: these, by (slot, gene)."""
        return self._only_individuals("genomes").pool

    @property
    def slots(self) -> Indices:
        """Each one's row of the pool."""
        return self._only_individuals("genomes").slots

    def _only_individuals(self, wanted: str) -> _Individuals:
        if self._individuals is None:
            raise ContractError(
                f"These members are classes, which have no {wanted}. Swap in a stock of "
                "individuals, or another rule."
            )
        return self._individuals
