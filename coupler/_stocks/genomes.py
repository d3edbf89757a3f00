"""Genomes in a pool of slots, so that no birth or death copies those of the rest."""

import numpy as np

from mallotus.coupler.arrays import Array, Indices


def place(pool: Array, taken: Indices, genomes: Array) -> tuple[Array, Indices]:
    """Put genomes into slots that are not `taken`; return the pool, perhaps grown, and those."""
    needed = len(taken) + len(genomes)
    if needed > len(pool):
        grown = np.zeros((needed + needed // 4, genomes.shape[1]))  # room, to grow seldom
        if len(pool):
            grown[: len(pool)] = pool
        pool = grown
    free = np.ones(len(pool), bool)
    free[taken] = False
    slots = np.flatnonzero(free)[: len(genomes)]
    pool[slots] = genomes
    return pool, slots
