"""Adults and their growth: Reed & Balchen 1982, 3.4."""

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, by_class, flows, once, pool, start
from numpy.testing import assert_allclose

from mallotus.components import Adults, LinearGrowth, variables as v
from mallotus.coupler import Grid, held

ASSUMED = {"prey_layer": 25, "birthday": 110, "spawning_window": (5, 45), "spawning_rate": 0.2}
ASSUMED["diffusivity"] = 0
EDGES = np.arange(0, 230, 10)  # mm
MASS = 3.16e-7 * EDGES**3.5
COPEPOD_MASS = np.array([2e-6, 9e-6, 2e-4, 2e-3, 3e-3])  # g


def sea_of(date="2001-06-01", grid=CELL, adults=None, **roles):
    return start(
        grid, date, adults=Adults(**ASSUMED | (adults or {})), growth=LinearGrowth(), **roles
    )


def food(krill, copepods=(0,) * 5):
    return {
        "krill": pool(v.KRILL, krill),
        "krill_mass": held(v.KRILL_MASS, 0.1),
        "copepods": pool(v.COPEPODS, by_class(copepods)),
        "copepod_mass": held(v.COPEPOD_MASS, COPEPOD_MASS, "g"),
    }


def put(sea, length, density=1.0, sex=v.MALE, age=2, maturity=v.IMMATURE):
    """Add fish whose mean length is `length` (mm); return the mass of one."""
    fish, mass = sea.stock("capelin"), np.interp(length, EDGES, MASS)
    at = {v.MATURITIES: maturity, v.SEXES: sex, v.AGES: age, v.LENGTHS: int(length // 10)}
    fish.add(density, "put", carrying={fish._layers[1]: np.multiply(density, mass)}, at=at)
    return mass


def numbers(sea, *by):
    fish = sea.stock("capelin")
    return fish.totals(fish._layers[0], by) / CELL_AREA


@pytest.mark.parametrize(("sex", "rate"), [(v.MALE, 0.13), (v.FEMALE, 0.11)])
def test_on_a_full_ration_fish_grow_at_the_papers_rate(sex, rate):
    sea = sea_of("2001-04-20", **food(1e5))
    put(sea, 125, sex=sex)
    sea.advance(days=100)
    length = np.interp(sea.get("capelin_biomass").item(), MASS, EDGES)
    assert length - 125 == pytest.approx(100 * rate, rel=0.02)


def test_half_a_ration_gives_half_the_growth():
    mass = np.interp(155, EDGES, MASS)
    sea = sea_of(**food(25 + 0.025 * mass / 0.1))
    put(sea, 155)
    sea.advance(days=1)
    assert np.interp(sea.get("capelin_biomass").item(), MASS, EDGES) - 155 == pytest.approx(0.065)


@pytest.mark.parametrize(
    ("length", "krill", "krill_eaten"),
    [(155, 1000, None), (155, 27, 2), (155, 20, 0), (105, 1000, 0)],
    ids=["krill first", "down to 1 per m3", "below that", "too big for the mouth"],
)
def test_fish_fill_up_from_the_largest_prey_down(length, krill, krill_eaten):
    sea = sea_of(**food(krill, (1e4,) * 5))
    ration = 0.05 * put(sea, length)
    sea.advance(days=1)
    krill_eaten = ration / 0.1 if krill_eaten is None else krill_eaten
    assert krill - sea.get("krill").item() == pytest.approx(krill_eaten, abs=1e-9)
    eaten = (1e4 - sea.get("copepods").ravel()) * COPEPOD_MASS
    assert_allclose(eaten, [0, 0, 0, 0, ration - 0.1 * krill_eaten], atol=1e-9)


def test_prey_under_a_hundred_thousandth_of_body_mass_is_ignored():
    sea = sea_of(**food(0, (1e4, 1e4, 1e4, 0, 0)))
    put(sea, 155)  # 14.7 g
    sea.advance(days=1)
    assert (sea.get("copepods").ravel()[:3] < 1e4).tolist() == [False, False, True]


@pytest.mark.parametrize(("sex", "shorter"), [(v.MALE, 0), (v.FEMALE, 20)])
def test_from_august_fish_above_the_spawning_length_mature(sex, shorter):
    sea = sea_of("2001-07-30")
    for length in (145, 155, 165):  # evenly spread from 140 to 170 mm, or 20 mm less
        put(sea, length - shorter, sex=sex)
    sea.advance("2001-08-01")
    assert numbers(sea, v.MATURITIES)[v.MATURE] == 0
    sea.advance(days=1)
    limit = 176.5 - 66.5 * np.exp(-0.0013 * (2 * 365 + 213 - 110))
    assert numbers(sea, v.MATURITIES)[v.MATURE] == pytest.approx((170 - limit) / 10)


@pytest.mark.parametrize(("date", "matures"), [("2001-02-28", 1), ("2001-03-01", 0)])
def test_maturation_ends_with_february(date, matures):
    sea = sea_of(date)
    put(sea, 185)
    sea.advance(days=1)
    assert numbers(sea, v.MATURITIES)[v.MATURE] == pytest.approx(matures)


def test_mature_fish_on_a_site_spawn_and_die():
    sea = sea_of(
        "2001-02-01", Grid.box((1, 2)), {"sparse_density": 0}, site=held(v.SPAWNING_GROUND, [1, 0])
    )
    put(sea, 105)
    put(sea, 165, 2, v.FEMALE, 4, v.MATURE)
    put(sea, 175, 3, v.MALE, 4, v.MATURE)
    sea.advance("2001-06-01")
    left = np.exp(-0.2 * 50)
    assert_allclose(sea.get("capelin"), [[1 + 5 * left, 6]])
    assert_allclose(sea.get("spawning_females")[:, 0, 0], 2 * (1 - left) * np.eye(22)[16])
    assert sea.get("spawners")[4, 16:18] / CELL_AREA == pytest.approx(np.array([2, 3]) * (1 - left))


def test_spawning_survivors_are_immature_again():
    sea = sea_of(
        "2001-03-10",
        adults={"spawning_survival": (0.05, 0), "spawning_rate": 50},
        site=held(v.SPAWNING_GROUND, 1),
    )
    for sex in (v.FEMALE, v.MALE):
        put(sea, 165, sex=sex, maturity=v.MATURE)
    sea.advance(days=2)
    assert_allclose(numbers(sea, v.MATURITIES, v.SEXES), [[0.05, 0], [0, 0]], atol=1e-12)


def test_fish_age_at_new_year_and_are_lost_after_their_sixth_year():
    sea = sea_of("2000-12-30")
    put(sea, 55, age=0)
    put(sea, 105, age=5)
    sea.advance("2001-04-30")
    assert numbers(sea, v.AGES).tolist() == [0, 1, 0, 0, 0, 0, 1]
    sea.advance(days=2)
    assert flows(sea, "capelin")["died of old age"] == -CELL_AREA


@pytest.mark.parametrize(("fish", "left"), [(0.99e7, 0), (1.01e7, 1.01e7)])
def test_a_cell_of_fewer_than_ten_million_fish_is_emptied(fish, left):
    sea = sea_of(grid=Grid.box((1, 2), "42 km"))
    put(sea, 105, np.array([fish, 1e9]) / CELL_AREA)
    sea.advance(days=1)
    assert_allclose(sea.get("capelin") * CELL_AREA, [[left, 1e9 + fish - left]])


def test_graduates_join_at_their_size_and_half_are_female():
    number = by_class(np.eye(18)[13])
    sea = sea_of(
        number=once(v.GRADUATES, number), mass=once(v.GRADUATE_BIOMASS, number * 3.16e-7 * 25**3.5)
    )
    sea.advance(days=2)
    assert numbers(sea, v.AGES, v.LENGTHS, v.SEXES)[0, 2].tolist() == [0.5, 0.5]
