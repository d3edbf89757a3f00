"""How feeding depends on the density of prey."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array, ratio


def saturation(prey: ArrayLike, half: ArrayLike) -> Array:
    """Holling's type II: the share of a full ration, at prey in the same units as `half`."""
    return ratio(prey, np.add(prey, half))


def feeding_rate(clearance: ArrayLike, prey: ArrayLike, handling: ArrayLike) -> Array:
    """Holling's disc equation: prey eaten (d-1) at a density (m-3) in water searched (m3 d-1).

    Each prey takes a handling time (d) from the search. Any one unit of time will do.
    """
    met = np.multiply(clearance, prey)
    return np.asarray(met / (1 + np.multiply(met, handling)))
