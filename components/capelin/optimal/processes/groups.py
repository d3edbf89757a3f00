"""The size of a school: safety against sharing (Giske et al. 1992, after Clark and Mangel 1986).

The papers define the optimal and the equilibrium size for any fitness. The form here is assumed.
"""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array, ratio


def diluted_risk(risk: ArrayLike, size: ArrayLike) -> Array:
    """A member's death rate, if a school is attacked as often as a lone fish and loses one."""
    return np.asarray(np.divide(risk, size))


def shared_food(food: ArrayLike, size: ArrayLike, sharing: ArrayLike) -> Array:
    """A member's ration, from a lone fish's. With `sharing` 1 all split what one would find."""
    return np.asarray(np.divide(food, 1 + np.multiply(sharing, np.subtract(size, 1))))


def group_fitness(
    size: ArrayLike,
    *,
    risk: ArrayLike,
    food: ArrayLike,
    need: ArrayLike,
    sharing: ArrayLike,
    duration: float = 1,
) -> Array:
    """Phi(n): the chance to outlive a period (d), times the ration beyond a fish's need.

    `risk` (d-1) and `food` are a lone fish's; the result is in the units of `food` and `need`.
    """
    surplus = np.subtract(shared_food(food, size, sharing), need)
    return np.asarray(np.exp(-diluted_risk(risk, size) * duration) * surplus)


def optimal_group(sizes: Array, fitness: Array) -> Array:
    """n*: of sizes that rise from 1, the one at which the fitness, by (size, ...), is greatest."""
    return np.asarray(sizes[fitness.argmax(axis=0)])


def equilibrium_group(sizes: Array, fitness: Array) -> Array:
    """The size beyond n* at which joining no longer pays: Phi(n) = Phi(1), interpolated.

    It is 1 where no school does better than a lone fish, and infinite where the largest of the
    sizes still does.
    """
    gain = fitness - fitness[0]
    index = np.arange(len(sizes)).reshape(-1, *[1] * (gain.ndim - 1))
    best = gain.argmax(axis=0)
    spent = (index > best) & (gain <= 0)
    first = spent.argmax(axis=0, keepdims=True)
    above, below = (np.take_along_axis(gain, at, axis=0)[0] for at in (first - 1, first))
    low, high = sizes[first[0] - 1], sizes[first[0]]
    crossing = low + (high - low) * ratio(above, above - below)
    return np.where(best == 0, 1.0, np.where(spent.any(axis=0), crossing, np.inf))
