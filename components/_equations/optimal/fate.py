"""The second and third steps: a population followed forwards, and the share taking each choice."""

from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.components._equations.optimal.moves import SPAWN, Neighbours
from mallotus.components._equations.optimal.policy import Policy
from mallotus.components._equations.optimal.stage import (
    Rule,
    Stage,
    arrays_of,
    by_state,
    by_state_and_cell,
    shares_of,
)
from mallotus.coupler import ParameterError
from mallotus.coupler.arrays import Array, ratio
from mallotus.cython_kernels import optimisation


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Fate:
    """What became of a population. Deaths and growth are booked in the cell arrived in."""

    numbers: Array  # (stage + 1, cell) alive at the start of each stage, and at the end
    sizes: Array  # (stage + 1, cell) their summed size
    states: Array  # (stage + 1, state) the same numbers by state
    final: Array  # (state, cell) alive at the end
    spawners: Array  # (stage, cell)
    offspring: Array  # (stage, cell)
    killed: Array  # (stage, cell)
    starved: Array  # (stage, cell)
    growth: Array  # (stage, cell) summed change in size by swimming and feeding, without deaths
    taken: Array  # (stage, choice) numbers; those barred from a move count as staying

    @property
    def shares(self) -> Array:
        """The share of the living that takes each choice, (stage, choice); 0 if none lives."""
        return ratio(self.taken, self.taken.sum(axis=1, keepdims=True))

    def earned(self, terminal: ArrayLike = 0.0) -> float:
        """All the offspring, plus the terminal fitness of those alive at the end."""
        return float(self.offspring.sum() + (self.final * np.asarray(terminal)).sum())

    def __repr__(self) -> str:
        return (
            f"Fate of {self.numbers[0].sum():.3g} over {len(self.taken)} stages: "
            f"{self.spawners.sum():.3g} spawned, {self.killed.sum():.3g} killed, "
            f"{self.starved.sum():.3g} starved, {self.final.sum():.3g} alive"
        )


def follow(
    behaviour: Policy | Rule,
    stages: Callable[[int], Stage],
    count: int,
    neighbours: Neighbours,
    initial: ArrayLike,
    *,
    size: ArrayLike | None = None,
    threads: int = 1,
) -> Fate:
    """Take (state, cell) numbers through the first `count` stages.

    The behaviour is a policy, or a rule that gives the shares making each move and, in a tenth row
    if it has one, spawning. Growth is in the unit of `size`, one for each state, or in classes.
    """
    alive = by_state_and_cell("The initial population", initial, neighbours)
    states, cells = shape = alive.shape
    measure = by_state("size", np.arange(states) if size is None else size, states)
    if isinstance(behaviour, Policy):
        choices, rule = behaviour.choices, behaviour.rule
    else:
        choices, rule = np.broadcast_to(np.zeros(shape, np.uint8), (count, *shape)), behaviour
    if choices.shape[1:] != shape or len(choices) < count:
        raise ParameterError(
            f"The policy covers (stage, state, cell) = {choices.shape}, not {(count, *shape)}. "
            "Solve it for the stages, states and cells that are to be followed."
        )

    numbers, sizes = np.empty((2, count + 1, cells))
    by_class = np.empty((count + 1, states))
    books, growth = np.empty((4, count, cells)), np.empty((count, cells))
    taken = np.empty((count, SPAWN + 1))
    for index in range(count + 1):
        numbers[index], by_class[index] = alive.sum(axis=0), alive.sum(axis=1)
        sizes[index] = np.einsum("s,sc->c", measure, alive)  # BLAS would start its own threads
        if index < count:
            shares = None if rule is None else shares_of(rule, index, shape, may_spawn=True)
            growth[index], alive, books[:, index], taken[index] = optimisation.forward(
                alive, choices[index], shares, measure, neighbours,
                **arrays_of(stages, index, shape), threads=threads,
            )  # fmt: skip
    spawners, offspring, killed, starved = books
    return Fate(
        numbers=numbers, sizes=sizes, states=by_class, final=alive, spawners=spawners,
        offspring=offspring, killed=killed, starved=starved, growth=growth, taken=taken,
    )  # fmt: skip
