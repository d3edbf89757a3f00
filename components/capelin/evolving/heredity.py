"""Recombination and creep mutation (Huse 1998)."""

import numpy as np

from mallotus.components.capelin.evolving import genome
from mallotus.coupler.arrays import Array, Indices

MUTATION_RATE = 0.001  # for each gene of each child
CREEP = 0.2  # the largest change, as a share of the gene's value


def linkage(genes: int) -> Indices:
    """For each gene, the number of the group that it is inherited with.

    Assumed, as the paper does not say where strings cross: a group is a trait, or a hidden node
    with all its weights. Half a position or half a node would resemble neither parent's.
    """
    traits = np.arange(genome.TRAITS)
    traits[genome.ROW] = genome.COLUMN
    nodes = genome.TRAITS + np.arange(genome.hidden_nodes(genes))
    return np.concatenate([traits, np.tile(nodes, genome.INPUTS), np.repeat(nodes, genome.OUTPUTS)])


def offspring(
    random: np.random.Generator,
    pool: Array,
    mothers: Indices,
    fathers: Indices,
    shape: tuple[int, int],
    rate: float = MUTATION_RATE,
    creep: float = CREEP,
) -> Array:
    """A child's genome for each pair of rows of the pool, on a grid of (y, x) cells.

    Each group of genes comes from either parent with equal chance. A mutation that would take a
    trait out of `genome.limits` stops at the limit; weights have none.
    """
    group = linkage(pool.shape[1])
    paternal = (random.random((len(mothers), group[-1] + 1)) < 0.5).take(group, axis=1)
    children = np.where(paternal, pool[fathers], pool[mothers])
    mutated = random.choice(children.size, random.binomial(children.size, rate), replace=False)
    children.flat[mutated] *= 1 + random.uniform(-creep, creep, len(mutated))
    least, greatest = genome.limits(shape)
    children[:, : genome.TRAITS] = children[:, : genome.TRAITS].clip(least, greatest)
    return children
