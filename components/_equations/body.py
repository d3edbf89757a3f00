"""Sizes of fish and of their prey."""

import math
from typing import Any

from mallotus.coupler import parameter

_PAPER = "Reed & Balchen 1982, 3.4 b"

MATURING_LENGTH = 14  # cm; the ICES assessment counts capelin this long in October as maturing


def mass_coefficient(assumed: str = "") -> Any:
    """Declare the coefficient of the adults' length-weight law; say why if others use it."""
    source = None if assumed else _PAPER
    return parameter(3.16e-7, "g", "mass at 1 mm", positive=True, source=source, assumed=assumed)


def mass_exponent(assumed: str = "") -> Any:
    """Declare its exponent."""
    source = None if assumed else _PAPER
    return parameter(3.5, "1", "its exponent", bounds=(2, 4), source=source, assumed=assumed)


def body_mass(length: Any, coefficient: float, exponent: float) -> Any:
    """Mass (g) at a length, in mm for the law of Reed & Balchen 1982, 3.4 b."""
    return coefficient * length**exponent


def body_length(mass: Any, coefficient: float, exponent: float) -> Any:
    """The length at a mass, by the same law."""
    return (mass / coefficient) ** (1 / exponent)


def sphere_diameter(mass: Any, density: float) -> Any:
    """Diameter (mm) of a round prey of some mass (g) and density (g mm-3)."""
    return (6 * mass / (math.pi * density)) ** (1 / 3)
