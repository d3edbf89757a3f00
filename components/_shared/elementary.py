"""Powers and exponentials of arrays by class and cell, on a run's threads."""

import numpy as np

from mallotus.coupler import Step
from mallotus.coupler.arrays import Array
from mallotus.cython_kernels import elementary


def power(now: Step, values: Array, exponent: float) -> Array:
    """Each value to one power."""
    return elementary.power(np.ravel(values), exponent, now.threads).reshape(np.shape(values))


def exp(now: Step, values: Array) -> Array:
    """e to the power of each value."""
    return elementary.exp(np.ravel(values), now.threads).reshape(np.shape(values))


def expm1(now: Step, values: Array) -> Array:
    """That less 1."""
    return elementary.expm1(np.ravel(values), now.threads).reshape(np.shape(values))
