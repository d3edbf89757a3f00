"""The seasonal fleet takes what it is told to, from the right fish at the right time."""

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, flows, shoal, start
from numpy.testing import assert_allclose

from mallotus.components import FixedQuota, SeasonalFleet
from mallotus.components.variables import (
    AUTUMN_LANDINGS,
    CAPELIN_BIOMASS_BY_LENGTH,
    ICE,
    IMMATURE,
    LENGTHS,
    MATURE,
    MATURITIES,
)
from mallotus.coupler import Grid, Model, ParameterError, held

KILOTONNE = 1e9 / 10 / CELL_AREA  # fish of 10 g in a square metre
SPAWNERS = (MATURE, 15, 1000 * KILOTONNE)


def sea(*groups, grid=CELL, date="2001-10-01", step="1 d", quota=100, fleet=None, **roles):
    fleet, quota = fleet or SeasonalFleet(thinnest=0), FixedQuota(amount=quota)
    return start(grid, date, step, fleet=fleet, quota=quota, fish=shoal(*groups), **roles)


def landed_by(simulation, *dates):
    totals = []
    for date in dates:
        simulation.advance(date)
        totals.append(-flows(simulation, "capelin_biomass")["landed"])
    return totals


@pytest.mark.parametrize("step", ["1 d", "5 d", "7 d", "10 d"])
@pytest.mark.parametrize("year", [2003, 2004])
def test_the_quota_is_split_over_the_months(step, year):
    fished = sea(SPAWNERS, date=f"{year - 1}-10-01", step=step)
    dates = (f"{year}-{month:02}-01" for month in (2, 3, 4, 10))
    assert landed_by(fished, *dates) == pytest.approx([0, 30, 100, 100])


def test_a_step_across_the_new_year_takes_its_days_of_january():
    fleet = SeasonalFleet(monthly_shares=(1, 0, 0))
    fished = sea(SPAWNERS, date="2001-12-27", step="10 d", quota=31, fleet=fleet)
    assert landed_by(fished, "2002-01-06", "2002-05-01") == pytest.approx([5, 31])


@pytest.mark.parametrize(("date", "catch"), [("01-10", 100), ("03-01", 70), ("06-01", 0)])
def test_a_late_start_takes_only_what_is_to_come(date, catch):
    fished = sea(SPAWNERS, date=f"2002-{date}", step="10 d")
    assert landed_by(fished, "2002-10-01") == pytest.approx([catch])
    assert fished.get("quota_left") == 0


@pytest.mark.parametrize("spared", [0, 10])  # kt
def test_immature_and_thin_fish_are_spared_and_the_shortfall_is_in_the_annual_table(spared):
    fleet = SeasonalFleet(bycatch=0, thinnest=spared * 1e9 / CELL_AREA)
    fish = shoal((MATURE, 15, 60 * KILOTONNE), (IMMATURE, 15, 500 * KILOTONNE))
    model = Model(CELL, step="10 d", fleet=fleet, quota=FixedQuota(amount=100), fish=fish)
    last = model.run(start="2001-10-01", years=1).isel(year=-1)
    assert (last.catch_kt, last.unmet_quota_kt) == pytest.approx((60 - spared, 40 + spared))


def test_immature_fish_of_legal_size_run_a_share_of_the_spawners_risk():
    young = [(IMMATURE, length, 1000 * KILOTONNE) for length in (10, 12)]
    fished = sea(SPAWNERS, *young, date="2002-03-01", step="31 d", fleet=SeasonalFleet(bycatch=0.4))
    assert landed_by(fished, "2002-04-01") == pytest.approx([70])
    left = fished.totals("capelin_biomass", (MATURITIES, LENGTHS))
    assert_allclose(left[[MATURE, IMMATURE, IMMATURE], [15, 12, 10]], [950, 980, 1000])


def test_the_catch_follows_the_biomass_in_open_water():
    grid, density = Grid.box((3, 1), "42 km"), 1000 * KILOTONNE * np.array([[1.0], [4], [5]])
    ice = held(ICE, np.array([[0], [0.5], [1]]))
    fished = sea((MATURE, 15, density), grid=grid, date="2002-03-01", step="31 d", ice=ice)
    fished.advance("2002-04-01")
    assert_allclose((density - fished.get("capelin")).ravel() / KILOTONNE, [70 / 3, 140 / 3, 0])


def test_what_the_ice_kept_from_the_fleet_is_taken_later():
    fished = sea(SPAWNERS, date="2002-02-01", step="5 d")
    fished.set("ice", 1)
    assert landed_by(fished, "2002-03-01") == [0]
    fished.set("ice", 0)
    assert landed_by(fished, "2002-04-01") == pytest.approx([100])


@pytest.mark.parametrize("step", ["1 d", "10 d"])
def test_autumn_landings_come_evenly_from_fish_over_11_cm(step):
    groups = [(IMMATURE, length, 1000 * KILOTONNE) for length in (10, 11)]
    fished = sea(*groups, date="2001-08-01", step=step, autumn=held(AUTUMN_LANDINGS, 122))
    dates = "2001-08-15", "2001-10-01", "2001-12-31"
    assert landed_by(fished, *dates) == pytest.approx([0, 47, 122])
    assert fished.get("capelin") / KILOTONNE == pytest.approx(2000 - 122)
    fish = fished.stock("capelin")
    assert fish[fish._layers[0]][IMMATURE, 10] == 1000 * KILOTONNE
    assert fished.get("quota_left") == 100


def test_shares_that_do_not_add_up_are_refused():
    with pytest.raises(ParameterError, match=r"add up to 0\.9\. Give three shares"):
        SeasonalFleet(monthly_shares=(0, 0.2, 0.7))


def test_no_cell_is_fished_below_the_thinnest():
    grid, fleet = Grid.box((3, 1), "42 km"), SeasonalFleet(thinnest=2)
    fished = sea((MATURE, 15, [[0.1], [0.3], [1]]), grid=grid, step="10 d", fleet=fleet)
    assert landed_by(fished, "2002-04-01") == pytest.approx([9 * CELL_AREA / 1e9])
    assert_allclose(fished.get("capelin_biomass").ravel(), [1, 2, 2])


def test_the_mortality_shown_is_a_days_catch_over_the_spawners():
    biomass = np.zeros((2, 22, 1, 1))
    biomass[:, 15] = 1e12 / CELL_AREA  # 1,000 kt each of immature and mature fish
    fished = sea(SPAWNERS, date="2002-03-01", seen=held(CAPELIN_BIOMASS_BY_LENGTH, biomass))
    assert fished.get("fishing_mortality") == pytest.approx(70 / 31 / (1000 + 0.3 * 1000))
