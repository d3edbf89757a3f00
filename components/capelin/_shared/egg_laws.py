"""How long capelin eggs take to hatch, and how many a female lays (Reed & Balchen 1982, 3.2)."""

from typing import Any

import numpy as np

from mallotus.coupler import parameter
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 3.2"


def incubation_at_zero() -> Any:
    """Declare the time to hatch at 0 degC as a parameter."""
    return parameter(55, "d", "time to hatch at 0 degC", positive=True, source=_PAPER)


def shortening_per_degree() -> Any:
    """Declare how warmth shortens it."""
    return parameter(5, "d degC-1", "how warmth shortens it", source=_PAPER)


def warmest_that_shortens() -> Any:
    """Declare the temperature above which it shortens no more."""
    reason = "the top of the range the law was made for"
    return parameter(7, "degC", "above this it shortens no more", bounds=(0, 20), assumed=reason)


def hatching_time(temperature: Array, at_zero: float, per_degree: float, warmest: float) -> Array:
    """Days to hatch at a temperature (degC): Reed & Balchen 1982, 3.2.

    The line reaches zero at 11 degC, so it is held level above the `warmest` water it was made for.
    """
    return at_zero - per_degree * np.minimum(temperature, warmest)


def fecundity() -> Any:
    """Declare the coefficient of the law as a parameter."""
    return parameter(0.624, "1", "eggs from a female of 1 cm", source=_PAPER)


def fecundity_exponent() -> Any:
    """Declare its exponent."""
    return parameter(3.49, "1", "their rise with length", bounds=(0, 6), source=_PAPER)


def eggs_per_female(length: Array, coefficient: float, exponent: float) -> Array:
    """Eggs laid by a female of some length (cm)."""
    return np.asarray(coefficient * length**exponent)
