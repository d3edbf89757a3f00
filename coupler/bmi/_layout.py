"""How variables appear in BMI: as arrays of rank 3 at most, each on a rectilinear grid."""

import itertools
import re
from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.variables import Axis, Variable
from mallotus.coupler.arrays import Array

Coordinates = tuple[tuple[float, ...], ...]  # along each dimension, slowest first
_Index = tuple[int | slice, ...]
_ALL, _UNPADDED = slice(None), slice(-1)
_HIGHEST_RANK = 3


@attrs.frozen
class Part:
    """One BMI variable: all of a variable, or one class or direction of it."""

    name: str
    variable: Variable
    index: _Index
    coordinates: Coordinates

    @property
    def size(self) -> int:
        """How many values it has."""
        return int(np.prod([len(along) for along in self.coordinates]))

    def of(self, whole: Array) -> Array:
        """A view of this part of the variable's array."""
        return whole[(*self.index, ...)]


def parts_by_name(variables: Iterable[Variable], grid: Grid) -> dict[str, Part]:
    """All the BMI variables of a model, in name order."""
    parts: dict[str, Part] = {}
    for variable in variables:
        for part in _parts(variable, grid):
            if (first := parts.setdefault(part.name, part)) is not part:
                raise ContractError(
                    f"Both {first.variable.name!r} and {variable.name!r} would be called "
                    f"{part.name!r} in BMI. Rename a variable or a class."
                )
    return dict(sorted(parts.items()))


def _parts(variable: Variable, grid: Grid) -> Iterator[Part]:
    for direction, within, space in _directions(variable, grid):
        excess = max(0, len(variable.axes) + len(space) - _HIGHEST_RANK)
        split, kept = variable.axes[:excess], variable.axes[excess:]
        for classes in itertools.product(*(range(len(axis)) for axis in split)):
            yield Part(
                "_".join([variable.name, *map(_label, split, classes)]) + direction,
                variable,
                (*classes, *[_ALL] * len(kept), *within),
                (*(axis.values for axis in kept), *space),
            )


def _directions(variable: Variable, grid: Grid) -> list[tuple[str, _Index, Coordinates]]:
    y, x = tuple(grid.y), tuple(grid.x)
    if variable.position != "face":
        return [("", (), (y, x) if variable.position else ())]
    return [
        ("_x", (0, _UNPADDED, _ALL), (y, _faces(grid.x, grid.dx[0, 0]))),
        ("_y", (1, _ALL, _UNPADDED), (_faces(grid.y, grid.dy[0, 0]), x)),
    ]


def _faces(centres: Array, lone_width: float) -> tuple[float, ...]:
    if len(centres) == 1:
        return centres[0] - lone_width / 2, centres[0] + lone_width / 2
    padded = np.pad(centres, 1, mode="reflect", reflect_type="odd")
    return tuple((padded[:-1] + padded[1:]) / 2)


def _label(axis: Axis, number: int) -> str:
    return re.sub(r"\W+", "_", axis.labels[number]) if axis.labels else f"{axis.name}{number}"
