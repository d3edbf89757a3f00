"""Errors that multiply."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler.arrays import Array


def lognormal_factor(deviate: ArrayLike, cv: float) -> Array:
    """A factor with a mean of 1 and a coefficient of variation, at a standard normal deviate."""
    return np.asarray(np.exp(log_sd(cv) * np.asarray(deviate) - _log_variance(cv) / 2))


def log_sd(cv: float) -> float:
    """The standard deviation of the log of a lognormal factor with a coefficient of variation."""
    return math.sqrt(_log_variance(cv))


def _log_variance(cv: float) -> float:
    return math.log1p(cv**2)
