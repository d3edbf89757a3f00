"""How predation depends on the density of capelin, in the model of 1982."""

from typing import Any

import numpy as np

from mallotus.coupler import parameter
from mallotus.coupler.arrays import Array

PAPER_CELL = 42_000.0**2  # m2; the paper counts fish per cell of this size


def predation_slope() -> Any:
    """Declare the slope as a parameter. The paper began with 0.09, and settled on a tenth of it."""
    return parameter(
        0.009, "1", "rise in predation for ten times the prey", source="Reed & Balchen 1982, 6"
    )


def predation_base() -> Any:
    """Declare the intercept as a parameter."""
    return parameter(
        0.1, "1", "predation factor at one fish a cell", source="Reed & Balchen 1982, 4.2"
    )


def predation_factor(capelin: Array, slope: float, base: float) -> Array:
    """The share of the usual ration eaten at a density of capelin (m-2): Reed & Balchen 1982, 4.2.

    The published line stays positive with no prey left; here it is 0 below one fish a cell.
    """
    per_cell = capelin * PAPER_CELL
    return np.where(per_cell >= 1, slope * np.log10(np.maximum(per_cell, 1)) + base, 0.0)
