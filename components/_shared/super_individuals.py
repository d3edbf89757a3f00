"""What cod and capelin share as super-individuals (Huse et al. 2004)."""

from typing import Any

import numpy as np

from mallotus.components.variables import GROWTH, LENGTH, STRUCTURAL_MASS
from mallotus.coupler import Population, Step, parameter, ports
from mallotus.coupler.arrays import Array, Indices

PAPER = "Huse et al. 2004"


def count() -> Any:
    """Declare the number of super-individuals as a parameter."""
    return parameter(20_000, "1", "super-individuals", bounds=(100, 1e7), source=PAPER)


def starvation_limit() -> Any:
    """Declare the condition at which fish starve as a parameter."""
    return parameter(
        0.5,
        "1",
        "fish die below this share of their structural mass",
        bounds=(0.01, 1),
        source=PAPER,
    )


def merging_length(default: float, units: str, why: str) -> Any:
    """Declare the difference in length that counts as a cell's distance when merging."""
    about = "in merging, this counts as much as being a cell apart"
    return parameter(default, units, about, positive=True, assumed=why)


def within(now: Step, cells: Indices) -> Array:
    """A random position in each of some cells, which are numbered row by row."""
    row, column = np.divmod(cells, now.grid.shape[1])
    corner = np.stack([column, row])
    # Adding a draw just under 1 to a whole number can round up into the next cell.
    return np.asarray(corner + now.random.uniform(0, 1 - 1e-9, corner.shape))


def scatter(now: Step, density: Array, number: Array, count: int) -> tuple[Indices, Array, Array]:
    """Spread groups of fish over a relative density, as about `count` super-individuals.

    Returns each one's group, siblings and position. Every group gets at least one, and its places
    are evenly spaced quantiles of the map, so that few of them already have its shape.
    """
    groups = np.flatnonzero(number)
    if not len(groups):
        return groups, np.zeros(0), np.zeros((2, 0))
    weight = np.sqrt(number[groups])  # so that rare old fish are not left with a handful
    shares = 1 + (max(count - len(groups), 0) * weight / weight.sum()).astype(np.intp)
    group, size = np.repeat(groups, shares), np.repeat(shares, shares)
    rank = np.arange(len(group)) - np.repeat(np.cumsum(shares) - shares, shares)
    below = np.cumsum(density * now.grid.area * now.grid.wet)
    quantile = (rank + now.random.random(len(group))) / size
    cells = np.searchsorted(below, np.minimum(quantile, 1 - 1e-12) * below[-1], side="right")
    return group, number[group] / size, within(now, cells)


def gain_mass(
    fish: Population, biomass: ports.Carried, gain: Array, exponent: float, limit: float
) -> None:
    """Change each sibling's mass. Structure and length follow a new greatest mass, and never fall.

    Fish that would drop below `limit` times their structural mass starve instead.
    """
    mass, structure = fish.each(biomass) + gain, fish.trait(STRUCTURAL_MASS)
    fish.remove(mass < limit * structure, "starved")
    fish.grow(biomass, gain, GROWTH)
    larger = np.flatnonzero(mass > structure)
    lengths = fish.trait(LENGTH).copy()
    lengths[larger] *= (mass[larger] / structure[larger]) ** (1 / exponent)
    fish.set(LENGTH, lengths)
    fish.set(STRUCTURAL_MASS, np.maximum(mass, structure))
