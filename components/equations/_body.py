"""The length-weight law."""

from typing import Any


def body_mass(length: Any, coefficient: float, exponent: float) -> Any:
    """The mass a L^b, in the units of a, which is the mass at one unit of length."""
    return coefficient * length**exponent


def body_length(mass: Any, coefficient: float, exponent: float) -> Any:
    """The length at a mass: the inverse of `body_mass`, in the same units."""
    return (mass / coefficient) ** (1 / exponent)
