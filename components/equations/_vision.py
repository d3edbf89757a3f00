"""How far a fish sees its prey (Aksnes and Giske 1993; Aksnes and Utne 1997)."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.components.equations._functional_responses import saturation
from mallotus.coupler.arrays import Array

_REFINEMENTS = 3  # of a guess good to 2%; each squares the error


def light_at_depth(
    surface: ArrayLike,
    depth: ArrayLike,
    attenuation: ArrayLike,
    ice: ArrayLike = 0,
    through_ice: float = 0,
) -> Array:
    """Light at a depth (m), in the units of that at the surface, by its attenuation (m-1).

    `ice` is the share of the surface that is covered, and `through_ice` the share that it lets by.
    """
    entering = np.multiply(surface, 1 - np.multiply(ice, 1 - through_ice))
    return np.asarray(entering * np.exp(-np.multiply(attenuation, depth)))


def visual_range(
    light: ArrayLike,
    prey_area: ArrayLike,
    *,
    contrast: float,
    sensitivity: float,
    half_saturation: float,
    beam_attenuation: ArrayLike,
) -> Array:
    """The range r (m) that solves r^2 exp(c r) = contrast area sensitivity E / (half + E).

    The prey's area is in m2, the beam attenuation c in m-1, and `half_saturation` in the units of
    the light E. With s the range in clear water, r = s exp(-W(c s / 2)).
    """
    seen = contrast * sensitivity * saturation(light, half_saturation)
    clear = np.sqrt(seen) * np.sqrt(prey_area)
    return np.asarray(clear * np.exp(-_lambert_w(clear * np.divide(beam_attenuation, 2))))


def _lambert_w(x: Array) -> Array:
    """Lambert's W from 0 up, by Newton's method from Winitzki's (2003) guess.

    SciPy's works in complex numbers, and takes twice as long.
    """
    log = np.log1p(x)
    w = log * (1 - np.log1p(log) / (2 + log))
    for _ in range(_REFINEMENTS):
        w = (w * w + x * np.exp(-w)) / (1 + w)
    return np.asarray(w)
