"""Feeding by sight, and the risk of being seen (Giske et al. 1992, Eqs 6-11).

Lengths are in m. Any one unit of time will do; it is written here as the day. Eq. 8 is
`equations.feeding_rate`.
"""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array


def few_outcomes(mean: float) -> tuple[Array, Array]:
    """Eq. 6: the patches met in a poor and a good period that stand for all, and their chances.

    They have the mean, variance and skew of a Poisson number, and are never negative.
    """
    gap = np.sqrt(1 + 4 * mean)
    good, lucky = mean + (1 + gap) / 2, (1 - 1 / gap) / 2
    poor = mean * mean / good  # as the product of the two, which rounding cannot take below 0
    return np.array([poor, good]), np.array([1 - lucky, lucky])


def clearance(visual_range: ArrayLike, half_angle: float, speed: ArrayLike) -> Array:
    """Water searched (m3 d-1) at a range (m), a visual angle (rad) and a speed (m d-1): Eq. 7."""
    return np.asarray(np.pi * np.sin(half_angle) ** 2 * np.square(visual_range) * speed)


def predation_risk(
    clearance: ArrayLike, predators: ArrayLike, all_prey: ArrayLike, handling: ArrayLike
) -> Array:
    """Eq. 9: the death rate (d-1) among predators (m-3) that feed by Eq. 8.

    `all_prey` (m-3) counts the other prey too, which dilute the risk. The density is cancelled
    from the paper's quotient, so a lone fish has a risk as well.
    """
    busy = np.multiply(np.multiply(clearance, all_prey), handling)
    return np.asarray(np.multiply(clearance, predators) / (1 + busy))


def survival(risk: ArrayLike, fishing: ArrayLike, duration: ArrayLike) -> Array:
    """1 - p of Eqs 3-5: the chance to outlive a period (d) of natural and fishing deaths (d-1)."""
    return np.asarray(np.exp(-np.add(risk, fishing) * duration))


def specific_feeding(rate: ArrayLike, prey_mass: ArrayLike, mass: ArrayLike) -> Array:
    """Eq. 10: the ration (g g-1 d-1) from prey eaten (d-1), their mass and the eater's (g)."""
    return np.asarray(np.multiply(rate, prey_mass) / mass)


def stomach_room(
    capacity: ArrayLike, content: ArrayLike, digestion: ArrayLike, duration: ArrayLike
) -> Array:
    """Eq. 11b: the room (g g-1) for a period's (d) food, as the content is digested (d-1)."""
    left = np.exp(-np.multiply(digestion, duration)) * content
    return np.asarray(np.subtract(capacity, left))


def stomach_limited(feeding: ArrayLike, room: ArrayLike, duration: ArrayLike) -> Array:
    """Eq. 11a: the ration (g g-1 d-1) that both sight and the room (g g-1) allow in a period."""
    return np.asarray(np.minimum(feeding, np.divide(room, duration)))
