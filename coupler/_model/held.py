"""A component that just holds one variable at a value, to stand in for its writer."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units as unit_rules
from mallotus.coupler._declarations.contract import component
from mallotus.coupler._declarations.ports import state
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array


def held(variable: Variable, value: ArrayLike | str, units: str | None = None) -> Any:
    """A component that keeps a variable at a value until `Simulation.set` changes it.

    The value is in `units`, by default the variable's, unless it carries its own.
    """
    held_in = units or variable.units

    @component
    class Held:
        """A value that is given, not modelled."""

        value: Array = attrs.field(eq=attrs.cmp_using(np.array_equal), repr=False)
        kept = state(variable, held_in)

        def start(self, now: Step) -> None:
            now[self.kept] = self.value

        def __reduce__(self) -> tuple[Any, ...]:
            return held, (variable, self.value, held_in)

    return Held(value=np.array(unit_rules.magnitude(value, held_in), dtype=float))
