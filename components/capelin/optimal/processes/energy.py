"""Growth as food less its costs, and the speed that pays best (Giske et al. 1992, Eqs 12-14)."""

from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mallotus.components.equations import q10_factor
from mallotus.coupler.arrays import Array


def growth_rate(feeding: ArrayLike, efficiency: ArrayLike, metabolism: ArrayLike) -> Array:
    """Eq. 12: growth of body and gonads, from a ration and a metabolism; all in g g-1 d-1."""
    return np.asarray(np.multiply(efficiency, feeding) - metabolism)


def assimilation(feeding: ArrayLike, most: ArrayLike, steepness: ArrayLike) -> Array:
    """Eq. 13: the share of a ration (g g-1 d-1) that is assimilated; K beta with no food.

    `most` is K, the most that can be assimilated (g g-1 d-1), and `steepness` is beta (d).
    """
    decline = scipy.special.exprel(-np.multiply(steepness, feeding))
    return np.asarray(np.multiply(most, steepness) * decline)


def metabolism(
    standard: ArrayLike,
    temperature: ArrayLike,
    speed: ArrayLike,
    *,
    q10: float,
    swimming_cost: float,
) -> Array:
    """Eq. 14: metabolism at a temperature (degC) and a speed (body lengths s-1).

    It is in the units of the `standard`, which is at rest at 0 degC. `swimming_cost` is b (s).
    """
    activity = np.exp(np.multiply(swimming_cost, speed))
    return np.asarray(np.multiply(standard, q10_factor(temperature, q10)) * activity)


def best_speed(
    speeds: ArrayLike,
    risk: ArrayLike,
    growth: ArrayLike,
    rule: Literal["mu/g", "mu/ln g"] = "mu/g",
) -> Array:
    """Of some speeds, the one with the least risk for its growth; both are by (speed, ...).

    For "mu/g", the juveniles' rule, growth is a rate in any unit. For "mu/ln g", that of adults
    which spawn once a year, it must have no unit, or the unit would decide the speed: give the
    factor by which mass grows over the season. Where no speed gives growth the quotient means
    nothing, and the fish takes the speed at which it loses least. Of equal quotients, as where
    there is no risk, it takes the one that grows most.
    """
    risk, growth = np.broadcast_arrays(np.asarray(risk, float), np.asarray(growth, float))
    gain = growth
    if rule == "mu/ln g":
        gain = np.log(growth, out=np.zeros(growth.shape), where=growth > 1)
    price = np.divide(risk, gain, out=np.full(gain.shape, np.inf), where=gain > 0)
    cheapest = price == price.min(axis=0)
    return np.asarray(np.take(speeds, np.where(cheapest, growth, -np.inf).argmax(axis=0)))
