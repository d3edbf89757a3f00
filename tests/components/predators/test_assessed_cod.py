"""Assessed cod, against sums done by hand and the real assessment."""

from pathlib import Path

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, flows, shoal
from numpy.testing import assert_allclose

from mallotus.components import AssessedCod, Assessment, read_cod, variables as v
from mallotus.coupler import DataError, Grid, Model, held

REAL = Path(__file__).parents[4] / "shared" / "data" / "stock" / "cod_at_age.csv"
KT = CELL_AREA / 1e9  # in a cell, at 1 g m-2
SETTINGS = {
    "typical_biomass": (10 * KT, 0),
    "typical_mass": (1, 4),
    "abundance": 1,
    "ration": 0.01,
    "ration_exponent": -0.5,
    "warming_effect": np.log(2) / 5,
    "half_saturation": 4,
    "interference": 0,
    "summer_share": 1,
    "switching": 1,
    "smallest_prey": 5,
    "coldest": (2, 0),
    "temperature_range": 1,
    "farthest_day": 258,
    "spawning_day": 75,
    "absence": 120,
    "passage": 3,
}


def model(grid=CELL, temperature=0, roles=None, **changes):
    cod, warmth = AssessedCod(**SETTINGS | changes), held(v.TEMPERATURE, temperature)
    return Model(grid, start="2001-09-15", cod=cod, temperature=warmth, **(roles or {}))


def table(no_maturity_in=None):
    """For 2000-02: 10 kt aged 3, and 20 kt aged 8 of which most are mature, times 1, 2 and 3."""
    rows = [
        (year, age, number * (year - 1999), kg, None if year == no_maturity_in else mature, 0, 0)
        for year in (2000, 2001, 2002)
        for age, number, kg, mature in ((3, 1e7, 1, 0), (8, 5e6, 4, 0.75))
    ]
    return Assessment("cod.csv", tuple(rows))


def eaten(prey, length=12, **changes):
    """In a day, of `prey` g m-2."""
    sea = model(roles={"fish": shoal((v.IMMATURE, length, prey / 10))}, **changes).start()
    sea.advance(days=1)
    return -flows(sea, "capelin_biomass")["eaten by cod"] / KT


@pytest.mark.parametrize(("prey", "fullness"), [(0, 0), (4, 0.5), (36, 0.9), (4e7, 1)])
def test_the_take_saturates_with_prey(prey, fullness):
    assert eaten(prey) == pytest.approx(10 * 0.01 * fullness)


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({"temperature": 5}, 2),
        ({"typical_biomass": (0, 10 * KT)}, 1 / 2),
        ({"abundance": 3}, 3),
        ({"abundance": 0}, 0),
        ({"interference": 0.8}, 1 / 2),
        ({"summer_share": 0.1, "feeding_day": 258.5}, 1),
        ({"summer_share": 0.1, "feeding_day": 76}, 0.1),
        ({"switching": 2, "half_saturation": 8}, 0.4),
        ({"length": 4}, 0),
        ({"length": 5}, 1),
    ],
)
def test_the_take_follows_warmth_size_and_number(changes, factor):
    assert eaten(4, **changes) == pytest.approx(0.05 * factor)


def test_cod_gather_on_capelin_and_so_eat_more_of_a_patchy_stock():
    fish = {"fish": shoal((v.IMMATURE, 12, np.array([[0.8, 0]])))}  # 8 g m-2 in one cell of two
    for gathering, share in ((0, 1 / 2), (0.5, 5 / 6)):
        sea = model(Grid.box((1, 2), "42 km"), roles=fish, gathering=gathering).start()
        assert_allclose(sea.get("cod_density"), [[10 * share, 10 - 10 * share]])
        sea.advance(days=1)
        eaten = -flows(sea, "capelin_biomass")["eaten by cod"] / KT
        assert eaten == pytest.approx(10 * share * 0.01 * 8 / (8 + 4))


def test_with_interference_no_cod_stock_takes_capelin_faster_than_ration_over_interference():
    rates = [eaten(4, abundance=factor, interference=2) / 4 for factor in (1, 10, 1e7)]
    assert rates[0] < rates[1] < rates[2] < 0.01 / 2
    assert rates[2] == pytest.approx(0.01 / 2)


@pytest.mark.parametrize(("date", "kt"), [("03-16", 30), ("05-15", 45), ("09-15", 60)])
def test_mature_cod_are_away_in_spring(date, kt):
    sea = model(assessment=table()).start(f"2001-{date}")
    assert_allclose(sea.get("cod_biomass"), [30, 30])
    assert sea.get("cod_density").item() * KT == pytest.approx(kt)


def test_the_tables_numbers_hold_for_the_calendar_year():
    sea = model(assessment=table()).start("2000-12-31")
    assert_allclose(sea.get("cod_biomass"), [15, 15])
    sea.advance(days=1)
    assert_allclose(sea.get("cod_biomass"), [30, 30])


@pytest.mark.parametrize(("date", "coldest"), [("2001-09-15", 0), ("2001-03-16T12:00", 2)])
def test_cod_keep_to_warm_open_shelf_water(date, coldest):
    grid = Grid.box((1, 5), "42 km", wet=[[1, 1, 1, 1, 0]])
    roles = {"ice": held(v.ICE, [0, 0, 0.75, 0, 0]), "shelf": held(v.SHELF, [1, 1, 1, 0, 1])}
    density = model(grid, [30, coldest, 30, 30, 30], roles).start(date).get("cod_density")
    assert_allclose(density, 10 / 1.75 * np.array([[1, 0.5, 0.25, 0, 0]]))


@pytest.mark.parametrize(
    ("assessment", "until", "message"),
    [
        (table(), "2003-02-01", "cod.csv has no assessment of 2003; it covers 2000-2002"),
        (table(no_maturity_in=2001), "2002-10-01", "no maturity for age 3 in 2001. Add it"),
    ],
)
def test_a_table_that_cannot_serve_the_run_fails_at_the_start(assessment, until, message):
    with pytest.raises(DataError, match=message):
        model(assessment=assessment).start("2000-10-01", until=until)


@pytest.mark.skipif(not REAL.exists(), reason="the real cod assessment is not at hand")
def test_the_real_table_serves_all_its_years():
    real = read_cod(REAL)
    sea = model(assessment=real).start("1972-09-15", until=f"{real.years[-1]}-10-01")
    assert sea.get("cod_biomass").sum() == pytest.approx(real.biomass(1972))
