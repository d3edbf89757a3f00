import math

import numpy as np
import pytest
from scipy.stats import poisson

from mallotus.components.capelin.optimal.processes.encounters import few_outcomes
from mallotus.coupler import ParameterError


def test_two_outcomes_have_the_first_three_moments_of_the_whole_distribution():
    mean, counts = np.array([0, 1e-9, 0.1, 1, 40]), np.arange(200)[:, None]
    amounts, chances = few_outcomes(mean)
    assert amounts.min() >= 0 <= chances.min()
    for power in range(4):
        whole = (poisson.pmf(counts, mean) * counts**power).sum(axis=0)
        np.testing.assert_allclose((chances * amounts**power).sum(axis=0), whole, rtol=1e-6)


@pytest.mark.parametrize("variance", [0, 0.5, 300])
def test_two_outcomes_have_any_variance(variance):
    amounts, chances = few_outcomes(3, variance)
    assert chances @ amounts == pytest.approx(3)
    assert chances @ (amounts - 3) ** 2 == pytest.approx(variance)
    assert amounts.min() >= 0


@pytest.mark.parametrize("moments", [(-1, 1), (1, -1), (0, 1), (math.nan, 1)])
def test_impossible_moments_are_refused(moments):
    with pytest.raises(ParameterError, match="a mean and a variance from 0"):
        few_outcomes(*moments)
