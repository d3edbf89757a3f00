"""Seasons that cross the new year, and steps that cross a season's end."""

import pytest

from mallotus.components.equations import days_apart, days_in_season


@pytest.mark.parametrize("step", [0.5, 1, 5, 73])
def test_the_steps_of_a_year_add_up_to_the_season(step):
    days = sum(days_in_season(1 + n * step, step, 340.3, 61.5) for n in range(round(365 / step)))
    assert days == pytest.approx(61.5)


def test_distance_goes_the_short_way_round_the_year():
    assert days_apart(360, 60) == 65
