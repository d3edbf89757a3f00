"""A continuum's classes, numbered row by row: picking some, grouping them, and maps for them."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler.arrays import Array, Indices, Mask, filled, read_only

At = Mapping[Axis, int | slice]


class Pick(NamedTuple):
    """Some of the classes."""

    shape: tuple[int, ...]
    numbers: Indices
    chosen: Mask  # by class, as is the next
    place_of: Indices  # among the picked; 0 for the rest


class Grouping(NamedTuple):
    """The classes in groups along some axes."""

    shape: tuple[int, ...]
    size: int
    group_of: Indices


class Classes:
    """The class axes of the stock `name`. Answers are kept, as every step asks the same again."""

    def __init__(self, name: str, axes: tuple[Axis, ...], space: tuple[int, ...]) -> None:
        self._name, self.axes, self._space = name, axes, space
        self.shape = tuple(map(len, axes))
        self._numbers = np.arange(math.prod(self.shape)).reshape(self.shape)
        self._picks: dict[object, Pick] = {}
        self._groupings: dict[tuple[Axis, ...], Grouping] = {}
        self._memberships: dict[tuple[Axis, ...], Array] = {}
        self.every = self._pick({})

    def pick(self, at: At | None) -> Pick:
        """The classes that `at` names, as in `{AGE: 0}`."""
        if not at:
            return self.every
        key = tuple([(axis, repr(which)) for axis, which in at.items()])  # slices have no hash
        if (found := self._picks.get(key)) is None:
            found = self._picks[key] = self._pick(at)
        return found

    def grouping(self, by: tuple[Axis, ...]) -> Grouping:
        """Groups that are numbered row by row along the axes, in the order given."""
        if (found := self._groupings.get(by := tuple(by))) is None:
            self._require(by)
            group_of, place = np.zeros(self._numbers.size, np.intp), np.indices(self.shape)
            for axis in by:
                group_of = group_of * len(axis) + place[self.axes.index(axis)].ravel()
            shape = tuple(map(len, by))
            found = self._groupings[by] = Grouping(shape, math.prod(shape), group_of)
        return found

    def membership(self, by: tuple[Axis, ...]) -> Array:
        """By (group, class): 1 where the class is in the group, else 0."""
        if by not in self._memberships:
            groups = self.grouping(by)
            within = groups.group_of == np.arange(groups.size)[:, None]
            self._memberships[by] = read_only(within.astype(float))
        return self._memberships[by]

    def maps(self, values: ArrayLike, pick: Pick) -> tuple[Array, Indices]:
        """Values that broadcast over picked classes and cells: as (map, cell), and each one's map.

        A map that many classes share is held once.
        """
        values = np.asarray(values, dtype=np.float64)
        leading = values.shape[: max(values.ndim - len(self._space), 0)]
        try:
            maps = filled(values, leading + self._space).reshape(-1, math.prod(self._space))
            map_of = field_of(leading, pick.shape)
        except ValueError:
            raise ContractError(
                f"{self._name} is changed by values shaped {values.shape}, which do not fit the "
                f"classes and cells that they are for, shaped {pick.shape + self._space}."
            ) from None
        return maps, map_of if pick is self.every else map_of.take(pick.place_of)

    def along(self, axis: Axis) -> Array:
        """An axis's centres, shaped to broadcast over classes and cells."""
        shape = [len(other) if other == axis else 1 for other in self.axes]
        return axis.centres.reshape(*shape, *(1,) * len(self._space))

    def _pick(self, at: At) -> Pick:
        self._require(at)
        index = tuple(at.get(axis, slice(None)) for axis in self.axes)
        picked = self._numbers[*index, ...]
        numbers = picked.flatten()
        chosen, place_of = np.zeros(self._numbers.size, bool), np.zeros(self._numbers.size, np.intp)
        chosen[numbers], place_of[numbers] = True, np.arange(len(numbers))
        return Pick(picked.shape, numbers, chosen, place_of)

    def _require(self, axes: Iterable[Axis]) -> None:
        for axis in axes:
            if axis not in self.axes:
                raise ContractError(
                    f"{self._name} has no such axis as {getattr(axis, 'name', axis)!r}. "
                    f"Its axes: {', '.join(a.name for a in self.axes) or 'none'}."
                )


@lru_cache(maxsize=256)
def field_of(fields: tuple[int, ...], classes: tuple[int, ...]) -> Indices:
    """For each class, which of the fields it gets when they are broadcast over the classes."""
    while len(fields) > len(classes) and fields[0] == 1:
        fields = fields[1:]
    numbers = np.arange(math.prod(fields)).reshape(fields)
    return read_only(np.broadcast_to(numbers, classes).flatten())
