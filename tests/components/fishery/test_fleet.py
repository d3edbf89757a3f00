"""The fleet: Reed & Balchen 1982, 4.4 and Table 1."""

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, flows, shoal, start
from numpy.testing import assert_allclose

from mallotus.components import FixedQuota, Fleet
from mallotus.components.variables import IMMATURE, MATURE
from mallotus.coupler import Grid

ASSUMED = {
    "run_start": 335,
    "run_duration": 182,
    "port": (20, 70),
    "patience": 2,
    "winter_share": 0,
}
PLENTY = 100  # m-2


def fished(*groups, grid=CELL, date="2001-10-01", days=1, quota=1000, **changes):
    fleet = Fleet(**ASSUMED | changes)
    sea = start(grid, date, fleet=fleet, quota=FixedQuota(amount=quota), fish=shoal(*groups))
    sea.advance(days=days)
    return sea


def landed(sea):
    return -flows(sea, "capelin_biomass")["landed"]


def left_by_class(sea):
    fish = sea.stock("capelin")
    return fish[fish._layers[0]][..., 0, 0]


def test_200_boats_land_650_tonnes_each_in_eight_days():
    assert landed(fished((MATURE, 15, PLENTY), days=8)) == pytest.approx(130)


def test_fish_under_11_cm_are_spared():
    left = left_by_class(fished((IMMATURE, 10, PLENTY), (IMMATURE, 11, PLENTY)))
    assert left[IMMATURE, 10] == PLENTY > left[IMMATURE, 11]


@pytest.mark.parametrize(
    ("date", "odds"), [("2001-10-01", 1), ("2001-02-01", 1 / 0.3), ("2001-11-30T12:00", 0.65 / 0.3)]
)
def test_spawners_are_always_in_schools_in_winter_and_others_three_tenths_of_the_time(date, odds):
    sea = fished((IMMATURE, 15, PLENTY), (MATURE, 15, PLENTY), date=date)
    immature, mature = PLENTY - left_by_class(sea)[:, 15]
    assert mature / immature == pytest.approx(odds)


@pytest.mark.parametrize(("school", "is_fished"), [(129, False), (131, True)])
def test_no_set_is_made_unless_half_the_school_fills_a_tenth_of_the_hold(school, is_fished):
    density = school * 1e6 / 10 / 0.3 / CELL_AREA
    assert (landed(fished((MATURE, 15, density), ground_area=CELL_AREA)) > 0) == is_fished


def test_effort_goes_with_density_and_falls_with_the_sailing_time():
    grid, density = Grid.box((3, 1), "250 km"), np.array([[1.0], [1], [2]])
    sea = fished((MATURE, 15, density), grid=grid, port=(grid.lon[0, 0], grid.lat[0, 0]))
    share = (1 - sea.get("capelin") / density).ravel()
    assert_allclose(share / share[0], np.exp([0, -0.5, -1]), rtol=0.01)  # a day more for each cell


def test_fishing_stops_at_the_quota_and_opens_again_on_1_october():
    sea = fished((MATURE, 15, PLENTY), date="2001-09-20", days=11, quota=40)
    assert landed(sea) == pytest.approx(40)
    assert sea.get("quota_left") == 0
    sea.advance(days=10)
    assert landed(sea) == pytest.approx(80)


def test_quota_that_cannot_be_caught_is_left():
    assert fished((IMMATURE, 8, PLENTY), days=3).get("quota_left") == pytest.approx(1000)


def test_the_winter_share_of_the_quota_waits_for_the_new_year():
    sea = fished((MATURE, 15, PLENTY), quota=100, winter_share=0.4, days=92)
    assert landed(sea) == pytest.approx(60)
    sea.advance(days=10)
    assert landed(sea) == pytest.approx(100)


def test_no_boat_fishes_under_ice():
    sea = fished((MATURE, 15, PLENTY), days=0)
    sea.set("ice", 1)
    sea.advance(days=1)
    assert sea.get("quota_left") == 1000
