"""How many eggs a female lays (Reed & Balchen 1982, 3.2)."""

from typing import Any

import numpy as np

from mallotus.coupler import parameter
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 3.2"


def fecundity() -> Any:
    """Declare the coefficient of the law as a parameter."""
    return parameter(0.624, "1", "eggs from a female of 1 cm", source=_PAPER)


def fecundity_exponent() -> Any:
    """Declare its exponent."""
    return parameter(3.49, "1", "their rise with length", bounds=(0, 6), source=_PAPER)


def eggs_per_female(length: Array, coefficient: float, exponent: float) -> Array:
    """Eggs laid by a female of some length (cm)."""
    return np.asarray(coefficient * length**exponent)
