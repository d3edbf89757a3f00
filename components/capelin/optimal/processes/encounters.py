"""Chance in finding food (Giske et al. 1992, Eq. 6)."""

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler import ParameterError
from mallotus.coupler.arrays import Array, ratio


def few_outcomes(mean: ArrayLike, variance: ArrayLike | None = None) -> tuple[Array, Array]:
    """A poor and a good period that stand for all: their amounts and their chances, (2, ...).

    They have the mean, variance and skew of a Poisson number of equal meals, each of variance over
    mean. So the amounts are never negative. By default a meal is 1, as in Eq. 6.
    """
    mean = np.asarray(mean, float)
    variance = mean if variance is None else np.asarray(variance, float)
    if not np.all((mean >= 0) & (variance >= 0) & ((mean > 0) | (variance == 0))):
        raise ParameterError(
            "Encounters need a mean and a variance from 0, and no variance where the mean is 0."
        )
    meal = ratio(variance, mean)
    gap = np.sqrt(meal**2 + 4 * variance)
    good = mean + (meal + gap) / 2
    lucky = (1 - ratio(meal, gap)) / 2
    poor = ratio(mean**2, good)  # as the product of the two, which rounding cannot take below 0
    return np.stack([poor, good]), np.stack([1 - lucky, lucky])
