"""How long capelin eggs take to hatch."""

import numpy as np

from mallotus.coupler.arrays import Array


def hatching_time(temperature: Array, at_zero: float, per_degree: float, warmest: float) -> Array:
    """Days to hatch at a temperature (degC): Reed & Balchen 1982, 3.2.

    The line reaches zero at 11 degC, so it is held level above the `warmest` water it was made for.
    """
    return at_zero - per_degree * np.minimum(temperature, warmest)
