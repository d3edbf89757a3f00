import math

import numpy as np
import pytest
from scipy.stats import poisson

from mallotus.components.capelin.optimal.processes import foraging as f


@pytest.mark.parametrize("mean", [1e-9, 0.1, 1, 40])
def test_two_outcomes_have_the_first_three_moments_of_the_whole_distribution(mean):
    counts, (amounts, chances) = np.arange(200), f.few_outcomes(mean)
    assert amounts.min() >= 0 <= chances.min()
    for power in range(4):
        whole = poisson.pmf(counts, mean) @ counts**power
        np.testing.assert_allclose(chances @ amounts**power, whole, rtol=1e-6)


def test_encounters_by_hand():
    searched = f.clearance(0.2, math.radians(30), 1000)  # a tube of radius 0.1 m
    assert searched * 50 == pytest.approx(500 * math.pi)


def test_the_prey_lose_what_the_predators_eat():
    assert f.predation_risk(30, 0.2, 5, 0.01) * 5 == pytest.approx(60 * 0.2)


def test_other_prey_dilute_the_risk():
    assert f.predation_risk(10, 0.2, [0, 10, 30], 0.01) == pytest.approx([2, 1, 0.5])


def test_fishing_adds_to_the_risk():
    assert f.survival(0.1, [0, 0.4], 2) == pytest.approx([math.exp(-0.2), math.exp(-1)])


def test_the_stomach_limits_a_large_ration_only():
    room = f.stomach_room(0.1, 0.08, math.log(2), 2)  # a quarter is left after two days
    assert room == pytest.approx(0.08)
    ration = f.specific_feeding([100, 1000], 1e-3, 10)
    assert f.stomach_limited(ration, room, 2) == pytest.approx([0.01, 0.04])
