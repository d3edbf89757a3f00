"""Dynamic optimisation over state, cell and time (Giske et al. 1992, Eqs 2-5), for any animal."""

from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from mallotus.components.capelin._shared.moves import Neighbours
from mallotus.components.capelin.optimal.stage import (
    Rule,
    Stage,
    by_state_and_cell,
    fitted,
    shares_of,
)
from mallotus.coupler.arrays import Array
from mallotus.cython_kernels import optimisation


@attrs.frozen(eq=False, repr=False)
class Policy:
    """What to do at every stage, in every state and cell, and the offspring that this promises."""

    choices: NDArray[np.uint8]  # (stage, state, cell): a row of MOVES, or SPAWN
    fitness: Array  # (state, cell) at the start of the first stage


def solve(
    stages: Callable[[int], Stage],
    count: int,
    neighbours: Neighbours,
    terminal: ArrayLike,
    *,
    rule: Rule | None = None,
    threads: int = 1,
) -> Policy:
    """Iterate back from the (state, cell) fitness after `count` stages (Giske et al. 1992, Eq. 5).

    Stages are asked for one at a time, last first. Ties go to staying. If a `rule` gives the shares
    that make each move, only the time and place of spawning are chosen.
    """
    fitness = by_state_and_cell("The terminal fitness", terminal, neighbours)
    shape = fitness.shape
    choices = np.empty((count, *shape), np.uint8)
    for index in reversed(range(count)):
        shares = None if rule is None else shares_of(rule, index, shape)
        stage = fitted(stages(index), index, shape)
        fitness, choices[index] = optimisation.backward(fitness, shares, neighbours, stage, threads)
    return Policy(choices, fitness)


@attrs.frozen(eq=False, repr=False)
class Fate:
    """What became of a population in a stage. Deaths and growth go to the cell arrived in."""

    growth: Array  # (cell) summed change in size by swimming and feeding, without deaths
    alive: Array  # (state, cell) at the end
    taken: Array  # (choice) numbers; those barred from a move count as staying
    spawners: Array  # (cell)
    offspring: Array  # (cell)
    killed: Array  # (cell)
    starved: Array  # (cell)


def follow(
    numbers: Array,
    choices: NDArray[np.uint8],
    stage: Stage,
    neighbours: Neighbours,
    size: Array,
    threads: int = 1,
) -> Fate:
    """Take (state, cell) numbers through one stage. Growth is in the unit of the states' `size`."""
    growth, alive, books, taken = optimisation.forward(
        numbers, choices, size, neighbours, fitted(stage, 0, numbers.shape), threads
    )
    return Fate(growth, alive, taken, *books)
