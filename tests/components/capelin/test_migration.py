"""The seasonal migration, in a channel that runs from south to north."""

import numpy as np
import pytest
from kits.rule_rigs import answer
from numpy.testing import assert_allclose

from mallotus.components import SeasonalMigration, variables as v
from mallotus.coupler import Grid, held

CHANNEL = Grid.box((7, 1), "100 km")
ROW = np.arange(7.0)[:, None]
SETTINGS = {
    "feeding_ground": (CHANNEL.lon[5, 0], CHANNEL.lat[5, 0]),
    "wintering_ground": (CHANNEL.lon[2, 0], CHANNEL.lat[2, 0]),
    "farthest_day": 227,
    "ground_radius": 200e3,
    "preferred_temperature": 2,
    "tolerance": 2,
    "aversion": 2,
    "keenness": 100e3,
    "cruising_speed": 1,
    "spawning_run": (15, 135),
}
NO_GROUNDS = {"ground_radius": 1e12}


def northwards(date, changes=None, temperature=2, grid=CHANNEL, **roles):
    """Body lengths a second, by (maturity, row)."""
    rule, warmth = SeasonalMigration(**SETTINGS | (changes or {})), held(v.TEMPERATURE, temperature)
    east, north = answer(rule, v.SWIMMING, "cm s-1", grid, date, temperature=warmth, **roles)
    assert not east.any()
    pace = np.broadcast_to(north, (2, len(v.LENGTHS), 7, 1))[..., 0] / v.LENGTHS.centres[:, None]
    assert_allclose(pace[:, 5], pace[:, 15])
    return pace[:, 15]


def share_of_speed(pull):
    return pull / np.sqrt(1 + pull**2)


@pytest.mark.parametrize(("date", "ground"), [("2001-08-14T12:00", 5), ("2002-02-13", 2)])
def test_the_seasons_ground_pulls_in_proportion_to_the_distance(date, ground):
    expected = share_of_speed((ground - ROW[1:-1, 0]) / 4)  # keenness x distance / radius ** 2
    assert_allclose(northwards(date)[v.IMMATURE, 1:-1], expected, atol=1e-9)


def test_fish_close_in_on_the_temperature_they_prefer():
    pace = northwards("2001-08-15", NO_GROUNDS, temperature=5 - ROW)
    assert_allclose(pace[v.IMMATURE, 1:-1], share_of_speed((3 - ROW[1:-1, 0]) / 4), atol=1e-9)


@pytest.mark.parametrize("shunned", [held(v.ICE, ROW / 8), held(v.SHELF, 1 - ROW / 8)])
def test_they_shun_ice_and_deep_water(shunned):
    pace = northwards("2001-08-15", NO_GROUNDS, shunned=shunned)
    assert_allclose(pace[:, 1:-1], share_of_speed(-2 / 8))


@pytest.mark.parametrize(("date", "runs"), [("01-14", 0), ("01-15", 1), ("05-14", 1), ("05-15", 0)])
def test_in_winter_mature_fish_make_for_the_coast_at_full_speed_and_stay(date, runs):
    pace = northwards(f"2001-{date}", NO_GROUNDS, site=held(v.SPAWNING_GROUND, ROW == 1))
    assert_allclose(pace[v.MATURE], runs * np.sign(1 - ROW[:, 0]), atol=1e-9)
    assert_allclose(pace[v.IMMATURE], 0, atol=1e-9)


def test_a_step_that_lies_partly_in_the_run_gets_its_share():
    pace = northwards("2001-01-14T06:00", NO_GROUNDS, site=held(v.SPAWNING_GROUND, ROW == 1))
    assert_allclose(pace[v.MATURE], np.sign(1 - ROW[:, 0]) / 4, atol=1e-9)


def test_nothing_pulls_from_beyond_land():
    cut = Grid.box((7, 1), "100 km", wet=ROW != 3)
    pace = northwards("2001-03-01", grid=cut, site=held(v.SPAWNING_GROUND, ROW == 0))
    assert pace[v.MATURE].tolist() == pytest.approx([0, -1, -1, 0, 0, 0, 0])
