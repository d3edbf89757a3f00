"""How long capelin eggs take to hatch, and how many a female lays (Reed & Balchen 1982, 3.2)."""

import attrs
import numpy as np

from mallotus.coupler import parameter
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 3.2"
_TOP = "the top of the range the law was made for"


@attrs.frozen(kw_only=True, slots=False)
class EggLaws:
    """The constants of both laws, for the eggs themselves and for fish that plan on them."""

    fecundity: float = parameter(0.624, "1", "eggs from a female of 1 cm", source=_PAPER)
    fecundity_exponent: float = parameter(
        3.49, "1", "their rise with length", bounds=(0, 6), source=_PAPER
    )
    incubation: float = parameter(55, "d", "time to hatch at 0 degC", positive=True, source=_PAPER)
    incubation_per_degree: float = parameter(5, "d degC-1", "how warmth shortens it", source=_PAPER)
    warmest_incubation: float = parameter(
        7, "degC", "above this it shortens no more", bounds=(0, 20), assumed=_TOP
    )

    def eggs_per_female(self, length: Array) -> Array:
        """Eggs laid by a female of some length (cm)."""
        return np.asarray(self.fecundity * length**self.fecundity_exponent)

    @property
    def hatching_law(self) -> tuple[float, float, float]:
        """The constants of `hatching_time`."""
        return self.incubation, self.incubation_per_degree, self.warmest_incubation


def hatching_time(temperature: Array, at_zero: float, per_degree: float, warmest: float) -> Array:
    """Days to hatch at a temperature (degC): Reed & Balchen 1982, 3.2.

    The line reaches zero at 11 degC, so it is held level above the `warmest` water it was made for.
    """
    return at_zero - per_degree * np.minimum(temperature, warmest)
