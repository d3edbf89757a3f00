import pytest

from mallotus.components.equations import feeding_rate, saturation


def test_feeding_is_the_disc_equation_and_has_its_limits():
    assert feeding_rate(30, 5, 0.01) == pytest.approx((5 / 0.01) / (1 / (0.01 * 30) + 5))
    assert feeding_rate(30, [0, 1e12], 0.01) == pytest.approx([0, 100])
    assert feeding_rate(30, 5, 0) == 150


def test_saturation_is_half_at_its_constant_and_nothing_without_prey():
    assert saturation([0, 2, 6], [0, 2, 2]) == pytest.approx([0, 0.5, 0.75])
