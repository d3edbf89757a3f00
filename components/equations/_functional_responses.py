"""How feeding depends on the density of prey."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array, ratio


def saturation(prey: ArrayLike, half: ArrayLike, power: float = 1) -> Array:
    """The share of a full ration, at prey in the same units as `half`.

    It is Holling's type II, or with a power above 1 his type III.
    """
    if power != 1:
        prey, half = np.power(prey, power), np.power(half, power)
    return ratio(prey, np.add(prey, half))


def feeding_rate(clearance: ArrayLike, prey: ArrayLike, handling: ArrayLike) -> Array:
    """Holling's disc equation: prey eaten (d-1) at a density (m-3) in water searched (m3 d-1).

    Each prey takes a handling time (d) from the search. Any one unit of time will do.
    """
    met = np.multiply(clearance, prey)
    return np.asarray(met / (1 + np.multiply(met, handling)))
