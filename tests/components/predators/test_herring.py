"""Young herring, against cohorts counted by hand and the real assessment."""

from pathlib import Path

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, pool
from numpy.testing import assert_allclose

from mallotus.components import Assessment, YoungHerring, read_herring, variables as v
from mallotus.coupler import DataError, Grid, Model, ParameterError, held
from mallotus.coupler._basics.errors import MallotusWarning

REAL = Path(__file__).parents[4] / "shared" / "data" / "stock" / "herring_at_age.csv"
SETTINGS = {
    "mass": (10, 50),
    "young_mortality": np.log(2),
    "older_mortality": 0.2,
    "year_class_spread": 0,
    "year_class_memory": 0,
    "uncounted_fishing": 0,
}


def table(ages=range(2, 7)):
    """For 2000-04. At age 2 a year class holds a billion for each year since 1990."""

    def number(year, age):
        deaths = np.log(2) * (age > 2) + 0.2 * max(age - 3, 0)
        return 1e9 * (year - age - 1990) * np.exp(-deaths)

    rows = [(y, a, number(y, a), None, None, None, None) for y in range(2000, 2005) for a in ages]
    return Assessment("herring.csv", tuple(rows))


def model(grid=CELL, step="10 d", temperature=5, roles=None, **changes):
    herring, warmth = YoungHerring(**SETTINGS | changes), held(v.TEMPERATURE, temperature)
    return Model(grid, step=step, herring=herring, temperature=warmth, **(roles or {}))


def kilotonnes(year):
    """At ages 1 and 2: twice as many of 10 g as reach age 2, and those of 50 g."""
    return [20 * (year - 1991), 50 * (year - 1992)]


@pytest.mark.parametrize("year", [1997, 1999, 2000, 2003])
def test_year_classes_are_counted_back_along_their_cohorts(year):
    sea = model(assessment=table()).start(f"{year}-06-01")
    assert_allclose(sea.get("young_herring"), kilotonnes(year))


@pytest.mark.parametrize(("year", "fished"), [(1997, (2, 3)), (1999, (0, 1)), (2001, (0, 0))])
def test_classes_first_counted_late_have_been_fished_until_then(year, fished):
    sea = model(assessment=table(), uncounted_fishing=0.1).start(f"{year}-06-01")
    assert_allclose(sea.get("young_herring"), kilotonnes(year) * np.exp(0.1 * np.array(fished)))


@pytest.mark.parametrize("start", ["2000-12-01", "2001-01-01", "2001-01-02"])
def test_they_get_older_once_at_new_year(start):
    sea = model(assessment=table()).start(start)
    sea.advance("2001-01-03")
    assert_allclose(sea.get("young_herring"), kilotonnes(2001))


@pytest.mark.skipif(not REAL.exists(), reason="the real herring assessment is not at hand")
def test_the_great_year_class_of_1983_is_recovered():
    real = Model(
        CELL, herring=YoungHerring(assessment=read_herring(REAL)), sea=held(v.TEMPERATURE, 5)
    )
    aged_1 = {b: real.start(f"{b + 1}-06-01").get("young_herring")[0] for b in range(1978, 1989)}
    assert max(aged_1, key=aged_1.get) == 1983
    counted_back = [aged_1[born] for born in range(1978, 1986) if born != 1983]
    assert aged_1[1983] > 5 * max(counted_back)


def test_year_classes_older_than_the_table_are_noted():
    with pytest.warns(
        MallotusWarning, match="herring.csv tells nothing of herring born before 1995"
    ):
        sea = model(assessment=table()).start("1990-06-01")
    assert_allclose(sea.get("young_herring"), [20 * 5, 50 * 5])


def test_a_table_that_ends_too_soon_fails_at_the_start():
    model(assessment=table()).start("2001-06-01", until="2004-01-01")
    with pytest.raises(
        DataError, match=r"ends in 2004, but .* 1 in 2004 are first counted in 2005"
    ):
        model(assessment=table()).start("2001-06-01", until="2004-01-02")


def test_a_table_of_the_youngest_alone_and_weightless_fish_are_refused():
    with pytest.raises(DataError, match=r"no herring aged 2 or more\. Add age 2"):
        model(assessment=table([0, 1])).start("2002-06-01")
    with pytest.raises(ParameterError, match="mass"):
        model(mass=(0, 50))


def test_drawn_year_classes_are_lognormal_and_keep_their_strength():
    drawn = model(step="366 d", year_class=1e9, year_class_spread=1.3)
    sea, classes = drawn.start("2000-10-01", seed=1), []
    for year in range(2001, 2201):
        sea.advance(f"{year}-10-01")
        classes.append(sea.get("young_herring") / (20, 50))
    aged_1, aged_2 = np.log(classes).T
    assert_allclose(aged_2[1:], aged_1[:-1], atol=1e-12)
    assert (aged_1.mean(), aged_1.std()) == pytest.approx((0, 1.3), abs=3 * 1.3 / 200**0.5)


def test_all_live_on_the_shelf_and_thin_out_in_the_cold_and_far_from_the_nursery():
    grid = Grid.box((1, 5), "100 km", wet=[[1, 1, 1, 1, 0]])
    place = {"nursery": (grid.lon[0, 1], grid.lat[0, 1]), "radius": 100e3}
    shelf = {"shelf": held(v.SHELF, [1, 1, 1, 0, 1])}
    cold = {"temperature": [3, 20, 20, 20, 20], "coldest": 3, "temperature_range": 1}
    density = (
        model(grid, roles=shelf, year_class=1e9, **place, **cold).start().get("herring_density")
    )
    assert grid.total(density) == pytest.approx(70e9)
    assert_allclose(density / density[0, 1], [[np.e**-0.5 / 2, 1, np.e**-0.5, 0, 0]], rtol=0.01)


@pytest.mark.parametrize(("year", "step"), [(2001, "2 d"), (2004, "7 d"), (2001, "30 d")])
def test_larvae_are_cleared_at_a_steady_rate_in_the_season_only(year, step):
    density = (20 / 4 + 50) * 1e9 / CELL_AREA  # at which each clears half as much as it would alone
    eating = {
        "year_class": 1e9,
        "clearance": 1e-3,
        "age_one_share": 1 / 4,
        "crowding": density,
        "season_start": 135,
        "season_length": 40,
    }
    sea = model(step=step, roles={"larvae": pool(v.LARVAE, 100)}, **eating).start(f"{year}-05-01")
    sea.advance(days=70)
    assert sea.get("larvae").item() == pytest.approx(100 * np.exp(-1e-3 / 2 * density * 40))
