"""The first step of dynamic optimisation: the best choices, found backwards in time."""

from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from mallotus.components._equations.optimal.moves import Neighbours
from mallotus.components._equations.optimal.stage import (
    Rule,
    Stage,
    arrays_of,
    by_state_and_cell,
    shares_of,
)
from mallotus.coupler.arrays import Array
from mallotus.cython_kernels import optimisation


@attrs.frozen(eq=False, repr=False)
class Policy:
    """What to do at every stage, in every state and cell, and the offspring that this promises."""

    choices: NDArray[np.uint8]  # (stage, state, cell): a row of MOVES, or SPAWN
    fitness: Array  # (state, cell) at the start of the first stage
    rule: Rule | None = None  # if given, it moves those who do not spawn

    def __repr__(self) -> str:
        stages, states, cells = self.choices.shape
        return (
            f"Policy for {stages} stages, {states} states and {cells} cells; "
            f"fitness {self.fitness.min():.3g} to {self.fitness.max():.3g}"
        )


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
        shares = None if rule is None else shares_of(rule, index, shape, may_spawn=False)
        fitness, choices[index] = optimisation.backward(
            fitness, shares, neighbours, **arrays_of(stages, index, shape), threads=threads
        )
    return Policy(choices, fitness, rule)
