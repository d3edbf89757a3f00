"""The capelin's length-weight law, as parameters. Its lengths are in mm."""

from typing import Any

from mallotus.coupler import parameter

_PAPER = "Reed & Balchen 1982, 3.4 b"


def mass_coefficient(assumed: str = "") -> Any:
    """Declare the coefficient of the adults' length-weight law; say why if others use it."""
    source = None if assumed else _PAPER
    return parameter(3.16e-7, "g", "mass at 1 mm", positive=True, source=source, assumed=assumed)


def mass_exponent(assumed: str = "") -> Any:
    """Declare its exponent."""
    source = None if assumed else _PAPER
    return parameter(3.5, "1", "its exponent", bounds=(2, 4), source=source, assumed=assumed)
