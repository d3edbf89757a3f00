"""A component that just holds one variable at a value, to stand in for its writer."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units as unit_rules
from mallotus.coupler._basics.division import repeated, same_flow
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.contract import component
from mallotus.coupler._declarations.ports import state
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array


class _Holding:
    """What tells the classes that `held` makes from all others."""


def held(variable: Variable, value: ArrayLike | str, units: str | None = None) -> Any:
    """A component that keeps a variable at a value until `Simulation.set` changes it.

    The value is in `units`, by default the variable's, unless it carries its own.
    """
    held_in = units or variable.units

    @component
    class Held(_Holding):
        """A value that is given, not modelled."""

        value: Array = attrs.field(eq=attrs.cmp_using(np.array_equal), repr=False)
        kept = state(variable, held_in)

        def start(self, now: Step) -> None:
            now[self.kept] = self.value

        def __reduce__(self) -> tuple[Any, ...]:
            return held, (variable, self.value, held_in)

    return Held(value=np.array(unit_rules.magnitude(value, held_in), dtype=float))


def holds_a_map(part: Any) -> bool:
    """Whether a component is made by `held`, with a value that varies from cell to cell."""
    is_map = _Holding in type(part).__mro__ and part.kept.variable.position is not None
    return is_map and any(count > 1 for count in part.value.shape[-2:])


def in_quarters(part: Any, grid: Grid, finer: Grid) -> object:
    """Such a component of this grid, for the one with cells of half the size."""
    if part.kept.variable.position == "face":
        lengths = np.ones(grid.face_shape), np.full(finer.face_shape, 0.5)  # a wind crosses coasts
        return attrs.evolve(part, value=same_flow(part.value, *lengths))
    shape = np.broadcast_shapes(part.value.shape, grid.shape)
    return attrs.evolve(part, value=repeated(np.broadcast_to(part.value, shape)))
