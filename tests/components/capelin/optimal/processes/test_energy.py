import math

import numpy as np
import pytest

from mallotus.components.capelin.optimal.processes.energy import (
    assimilation,
    best_speed,
    growth_rate,
    metabolism,
)

SPEEDS = np.linspace(0, 6, 601)


def test_assimilation_by_hand_and_at_its_limits():
    assert assimilation([0, 1e-300, 0.05], 0.04, 20) == pytest.approx([0.8, 0.8, 0.8 * 0.6321206])
    assert growth_rate(10, assimilation(10, 0.04, 20), 0.01) == pytest.approx(0.03)


def test_metabolism_by_hand():
    rates = metabolism(0.002, [0, 10, -10], [0, 0, 2], q10=2.5, swimming_cost=0.3)
    assert rates == pytest.approx([0.002, 0.005, 0.0008 * math.exp(0.6)])


def test_risk_slows_the_best_speed_as_calculus_says():
    growth = (SPEEDS - 0.1 * np.exp(SPEEDS))[:, None]
    risk = np.stack([0 * SPEEDS, 1 + 0 * SPEEDS, SPEEDS], axis=1)
    # Most growth is at ln 10; with a risk in proportion to speed, exp(u) / u is least at 1.
    expected = [math.log(10), math.log(10), 1]
    assert best_speed(SPEEDS, risk, growth) == pytest.approx(expected, abs=0.005)
    assert best_speed(SPEEDS, risk, 7 * growth) == pytest.approx(expected, abs=0.005)


def test_the_adults_rule_takes_the_logarithm_of_a_growth_factor():
    assert best_speed(SPEEDS, SPEEDS, SPEEDS, "mu/ln g") == pytest.approx(math.e, abs=0.005)


@pytest.mark.parametrize(("rule", "growth"), [("mu/g", [-3, -1, -2]), ("mu/ln g", [0, 0.9, 0.5])])
def test_with_no_growth_it_loses_least(rule, growth):
    assert best_speed([0, 1, 2], [1, 2, 9], growth, rule) == 1
