"""The analysis of the ensemble transform Kalman filter, with the symmetric square root."""

import numpy as np

from mallotus.coupler.arrays import Array


def increments(
    states: Array, predicted: Array, observed: Array, sd: Array, inflation: float = 1.0
) -> Array:
    """What to add to the states, so that their mean and covariance become the Kalman filter's.

    A NaN marks what a member lacks, such as the log of an empty class. It counts as the others'
    mean, and its increment is 0.

    Args:
        states: By (member, element).
        predicted: What each member says of the observations, by (member, observation).
        observed: The observations.
        sd: The standard deviations of their errors, which are independent.
        inflation: Multiplies the members' distances from their mean, before the analysis.
    """
    root = np.sqrt(len(states) - 1)
    deviations = _centred(states)[1]
    expected, spread = _centred(predicted)
    left, gains, right = np.linalg.svd(inflation * spread / (sd * root), full_matrices=False)
    along = left.T @ (inflation * deviations)
    shift = (gains / (1 + gains**2) * (right @ ((observed - expected) / sd))) @ along / root
    shrinking = (left * (1 / np.sqrt(1 + gains**2) - 1)) @ along
    return np.where(np.isnan(states), 0.0, shift + shrinking + (inflation - 1) * deviations)


def logarithm(amounts: Array) -> Array:
    """The log, or NaN where there is none."""
    return np.log(np.where(amounts > 0, amounts, np.nan))


def _centred(values: Array) -> tuple[Array, Array]:
    known = ~np.isnan(values)
    mean = np.nansum(values, axis=0) / np.maximum(known.sum(axis=0), 1)
    return mean, np.where(known, values - mean, 0.0)
