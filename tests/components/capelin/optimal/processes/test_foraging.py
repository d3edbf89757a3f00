import math

import pytest

from mallotus.components.capelin.optimal.processes import foraging as f


def test_encounters_by_hand():
    searched = f.clearance(0.2, math.radians(30), 1000)  # a tube of radius 0.1 m
    assert f.encounter_rate(searched, 50) == pytest.approx(500 * math.pi)


def test_feeding_is_eq_8_as_printed_and_has_its_limits():
    assert f.feeding_rate(30, 5, 0.01) == pytest.approx((5 / 0.01) / (1 / (0.01 * 30) + 5))
    assert f.feeding_rate(30, [0, 1e12], 0.01) == pytest.approx([0, 100])
    assert f.feeding_rate(30, 5, 0) == 150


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
