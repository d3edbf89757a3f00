"""Errors that multiply."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array


def lognormal_factor(deviate: ArrayLike, cv: float) -> Array:
    """A factor with a mean of 1 and a coefficient of variation, at a standard normal deviate."""
    variance = math.log1p(cv**2)
    return np.asarray(np.exp(math.sqrt(variance) * np.asarray(deviate) - variance / 2))
