"""What a fish inherits: a row of real numbers (Huse 1998, Table 2).

Both sexes carry every gene. Size at maturity and parity have one for each sex, since they differ
by sex in the paper's Table 5; the month and area of spawning are shared.
"""

from typing import NamedTuple

import numpy as np

from mallotus.coupler.arrays import Array, Indices, Mask

TRAITS = 8  # the network's weights follow these
(
    MATURE_MASS_MALE,
    MATURE_MASS_FEMALE,
    SEMELPARITY_MALE,
    SEMELPARITY_FEMALE,
    MONTH,
    COLUMN,
    ROW,
    ALLOCATION,
) = range(TRAITS)

INPUTS, OUTPUTS = 6, 9
HIDDEN = 12  # assumed: the paper gives no size
MATURE_MASS = 8.0, 25.0  # g; the least is the paper's, the most is assumed
# Six inputs of size 1 then sum with a deviation of 1.48, and a tenth of such sums pass the paper's
# threshold, which is 1.90 before the sigmoid.
WEIGHT_RANGE = 1.05


class Traits(NamedTuple):
    """The life history that genes give a fish of its sex."""

    mature_mass: Array  # g
    semelparous: Mask
    month: Indices  # of spawning, 1-12
    area: Indices  # the cell in the middle of the spawning area, numbered row by row
    allocation: Array  # the share of surplus energy that goes to eggs


def length(hidden: int) -> int:
    """The number of genes, with so many hidden nodes."""
    return TRAITS + (INPUTS + OUTPUTS) * hidden


def hidden_nodes(genes: int) -> int:
    """The inverse of `length`."""
    return (genes - TRAITS) // (INPUTS + OUTPUTS)


def limits(shape: tuple[int, int]) -> Array:
    """The least and greatest value of each trait's gene, (2, TRAITS), on a grid of (y, x) cells."""
    month, column, row = np.nextafter([13.0, shape[1], shape[0]], 0)
    ranges = [MATURE_MASS, MATURE_MASS, (0, 1), (0, 1), (1, month), (0, column), (0, row), (0, 1)]
    return np.array(ranges, float).T


def at_random(
    random: np.random.Generator, count: int, shape: tuple[int, int], hidden: int = HIDDEN
) -> Array:
    """Genomes (count, gene) with every gene uniform over its range."""
    genomes = random.uniform(-WEIGHT_RANGE, WEIGHT_RANGE, (count, length(hidden)))
    least, greatest = limits(shape)
    genomes[:, :TRAITS] = random.uniform(least, greatest, (count, TRAITS))
    return genomes


def drawn_from(genomes: Array, random: np.random.Generator, count: int) -> Array:
    """Genomes to start a run with. None comes twice before all have come once."""
    return genomes[np.resize(random.permutation(len(genomes)), count)]


def expressed(genomes: Array, female: Mask, shape: tuple[int, int]) -> Traits:
    """The traits of some fish, on a grid of (y, x) cells."""
    gene = genomes.T
    return Traits(
        mature_mass=np.where(female, gene[MATURE_MASS_FEMALE], gene[MATURE_MASS_MALE]),
        semelparous=np.where(female, gene[SEMELPARITY_FEMALE], gene[SEMELPARITY_MALE]) > 0.5,
        month=gene[MONTH].astype(np.intp),
        area=gene[ROW].astype(np.intp) * shape[1] + gene[COLUMN].astype(np.intp),
        allocation=np.where(female, gene[ALLOCATION], 0.0),
    )
