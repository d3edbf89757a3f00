"""Cod as super-individuals, against the equations of Huse et al. (2004)."""

import math

import numpy as np
import pytest
from kits.component_rigs import CELL_AREA, flows, shoal, start
from numpy.testing import assert_allclose

from mallotus.components import CapelinIndividuals, CodIndividuals, barents_grid, variables as v
from mallotus.components._observations.assessments import Assessment
from mallotus.coupler import DataError, Grid, Model, claims, component, held
from mallotus.couplings._reed_balchen_1982 import reed_balchen_1982
from mallotus.cython_kernels.hunting import hunt

NO_GROWTH = {"other_food": 0, "respiration_scale": 0}
OCEAN = Grid.box((9, 9), "200 km", corner=(10, 60))


@component
class Rival:
    """Asks for all the capelin."""

    prey = claims(v.CAPELIN_BIOMASS, "g m-2")

    def claim(self, now):
        now.claim(self.prey, now.available(self.prey))


def cod_in(grid=None, date="2001-10-01", temperature=4, prey=None, **settings):
    roles = {"water": held(v.TEMPERATURE, temperature)}
    roles |= {"cod": CodIndividuals(**{"count": 200, **settings})}
    if prey is not None:
        roles["capelin"] = shoal((v.MATURE, 15, prey / 10))
    return start(*([grid] if grid else []), date=date, **roles)


def assessment(years=range(2001, 2005), ages=range(3, 12)):
    """A million fish for each year since 2000; kg = age / 2, and F = age / 20."""
    rows = [(y, a, 1e6 * (y - 2000), a / 2, 0, a / 20, 0.2) for y in years for a in ages]
    return Assessment("made up", tuple(rows))


def velocities(sea):
    """Each cod's velocity over one day, in body lengths a second."""
    fish = sea.stock("cod")
    before = fish.position.copy()
    sea.advance(days=1)
    return (fish.position - before) * 200e3 / (864 * fish.trait(v.LENGTH))


def in_the_open(**settings):
    middle = OCEAN.lon[4, 4], OCEAN.lat[4, 4]
    return cod_in(OCEAN, count=4000, feeding_ground=middle, radius=50e3, **NO_GROWTH, **settings)


# Feeding and growth


def test_each_cod_meets_what_the_last_one_left():
    cells = np.array([0, 1, 0, 2])
    eaten = hunt(cells, np.array([2.0, 1, 2, 9]), np.array([2.0, 98, 1, 5]), 2, 0.8, 1)
    assert_allclose(eaten, [2 * 2 / 4 + 2 * 1 / 3, 0.8, 1, 0])


@pytest.mark.parametrize(("prey", "level"), [(0, 0), (1, 1 / 3), (2, 1 / 2), (100, 100 / 102)])
def test_cod_eat_by_equation_5_and_grow_on_it(prey, level):
    settings = {"recruits": 100, "densest_prey": 2000, "respiration_scale": 0}
    sea = cod_in(temperature=13.7, prey=prey, natural_mortality=0, fishing_mortality=0, **settings)
    fish = sea.stock("cod")
    mass = fish.each(CodIndividuals.biomass)
    appetite = fish[CodIndividuals.number] * 0.099 * mass ** (1 - 0.195) / 1e9
    full, weights = appetite.sum(), fish[CodIndividuals.biomass].copy()
    sea.advance(days=1)
    assert -flows(sea, "capelin_biomass")["eaten by cod"] == pytest.approx(level * full, rel=1e-4)
    room = appetite - level * full * weights / weights.sum()  # the catch is shared by mass
    other = room.clip(0, 0.2 * appetite).sum()
    kept = (other * 4000 + full * level * 5533) * (1 - 0.17) * (1 - 0.09 - 0.17) / 4184
    assert flows(sea, "cod_density")["growth"] == pytest.approx(kept, rel=1e-4)


def test_rivals_grow_only_on_what_they_got():
    cod = CodIndividuals(count=200, **NO_GROWTH)
    prey = shoal((v.MATURE, 15, 0.01))
    sea = start(water=held(v.TEMPERATURE, 4), capelin=prey, cod=cod)
    rivalry = Model(sea.model.grid, **sea.model.components, rival=Rival()).start("2001-06-01")
    for run, share in ((sea, 1), (rivalry, 0.5)):
        run.advance(days=1)
        eaten = -flows(run, "capelin_biomass")["eaten by cod"]
        assert eaten == pytest.approx(share * 0.1 * CELL_AREA / 1e9)
        assert flows(run, "cod_density")["growth"] == pytest.approx(eaten * 0.6142 * 5533 / 4184)


def test_fasting_cod_keep_their_length_and_starve_at_half_their_mass():
    sea = cod_in(date="2001-01-02", temperature=15, other_food=0, respiration_scale=0.05)
    fish = sea.stock("cod")
    lengths = fish.trait(v.LENGTH).copy()
    sea.advance(days=3)
    assert_allclose(fish.trait(v.LENGTH), lengths)
    assert flows(sea, "cod_density")["growth"] < 0 == flows(sea, "cod")["starved"]
    sea.advance(days=40)
    assert (fish.each(CodIndividuals.biomass) >= fish.trait(v.STRUCTURAL_MASS) / 2).all()
    sea.advance(days=60)
    assert len(fish) == 0
    sea.advance("2002-01-02")
    assert sea.get("cod_number_at_age")[0] == pytest.approx(8e8, rel=0.01)


# Numbers


def test_the_assessment_is_rolled_forward_to_the_start():
    sea, elapsed = cod_in(assessment=assessment(), count=2000), 273 / 365.25
    ages = np.arange(3, 11)
    numbers, weights = sea.get("cod_number_at_age"), sea.get("cod_weight_at_age")
    assert numbers[0] == pytest.approx(2e6 * math.exp(0.2 * (1 - elapsed)))
    assert_allclose(numbers[1:], 1e6 * np.exp(-(0.2 + ages / 20) * elapsed))
    assert_allclose(weights[1:], ages / 2 * ((ages + 1) / ages) ** elapsed)
    fish = sea.stock("cod")
    assert_allclose(0.009 * fish.trait(v.LENGTH) ** 3, fish.each(CodIndividuals.biomass))
    assert len(fish) == 2000


def test_cod_die_by_equation_6_at_the_mean_f_of_ages_5_to_10():
    sea = cod_in(assessment=assessment(), **NO_GROWTH)
    before = sea.get("cod_number_at_age").copy()
    sea.advance(days=30)
    assert_allclose(sea.get("cod_number_at_age"), before * math.exp(-0.575 * 30 / 365.25))
    assert flows(sea, "cod")["landed"] / flows(sea, "cod")["died"] == pytest.approx(0.375 / 0.2)


@pytest.mark.parametrize("youngest", [2, 5])
def test_the_typical_stock_renews_itself_within_its_count(youngest):
    cod = CodIndividuals(count=200, youngest_fished=youngest, **NO_GROWTH)
    sea = start(date="2001-01-01", step="10 d", water=held(v.TEMPERATURE, 4), cod=cod)
    first = sea.get("cod_number_at_age").copy()
    sea.advance("2011-01-02")
    assert first[0] == pytest.approx(8e8)
    assert_allclose(sea.get("cod_number_at_age"), first, rtol=0.005)
    assert len(sea.stock("cod")) == 200


def test_an_assessment_that_cannot_serve_is_refused_at_once():
    with pytest.raises(DataError, match=r"made up has no cod of age 9\. Give ages 3 to 10"):
        CodIndividuals(assessment=assessment(ages=range(3, 9)))
    with pytest.raises(
        DataError, match=r"got a list\. Give it the path of .* what read_cod returns"
    ):
        CodIndividuals(assessment=["cod.csv"])
    model = cod_in(assessment=assessment()).model
    with pytest.raises(DataError, match="no assessment of 2005; it covers 2001-2004"):
        model.run(start="2001-10-01", years=3)


# Movement


@pytest.mark.parametrize(
    ("date", "temperature", "heading", "speed"),
    [
        ("10-01", 4, 202.5, 0.4),
        ("07-01", 4, 337.5, 0.2),
        ("07-01", 0.5, 180, 0.5),
        ("10-01", 8.5, 0, 0.5),
    ],
)
def test_cod_swim_by_season_and_temperature(date, temperature, heading, speed):
    sea = in_the_open(
        date=f"2001-{date}", temperature=temperature, winter_speed=0.4, summer_speed=0.2
    )
    moves, angle = velocities(sea), math.radians(heading)
    assert_allclose(moves.mean(axis=1), speed / 2 * np.r_[np.sin(angle), np.cos(angle)], atol=0.015)
    assert_allclose(moves.std(axis=1), 12**-0.5, rtol=0.03)


@pytest.mark.parametrize(("prey", "mean_square"), [(0, 1), (1e4, 1 / 6)])
def test_only_cod_without_prey_wander(prey, mean_square):
    moves = velocities(in_the_open(prey=prey, wander_without_prey=True, ration_scale=0))
    assert (moves**2).sum(axis=0).mean() == pytest.approx(mean_square, rel=0.04)
    assert abs(moves.mean(axis=1)).max() < 0.04


def test_wandering_cod_spread_as_fast_in_shorter_steps():
    model = in_the_open(prey=0, wander_without_prey=True, ration_scale=0).model
    moves = velocities(model.replace(step="6 h").start("2001-10-01"))
    assert (moves**2).sum(axis=0).mean() == pytest.approx(1, rel=0.05)


def test_a_season_begins_within_a_step():
    """Winter begins at noon, so these cod swim east for as long as they swim west."""
    turning = {"summer_heading": 90, "winter_heading": 270, "summer_speed": 1, "winter_speed": 1}
    sea = in_the_open(winter_start=275.5, **turning).model.start("2001-10-02")
    assert abs(velocities(sea)[0].mean()) < 0.03


def test_mature_cod_go_to_lofoten_and_back_and_none_leave_the_sea():
    grid = barents_grid(40)
    sea = cod_in(grid, "2001-11-30", count=500, **NO_GROWTH)
    fish, near = sea.stock("cod"), grid.distance_from(13.5, 68.3) < 250e3
    for date, least, most in (("2002-03-01", 0.9, 1), ("2002-06-15", 0, 0.01)):
        sea.advance(date)
        mature = fish.trait(v.LENGTH) >= 75
        assert least <= fish.at(near)[mature].mean() <= most
        assert fish.at(near)[~mature].mean() < 0.1
        assert fish.at(grid.wet).all()
    assert flows(sea, "cod")["left the domain"] == 0


# In an assembly


@pytest.mark.parametrize("capelin", [{}, {"adults": CapelinIndividuals(count=500)}])
def test_they_replace_the_pools_against_either_capelin(capelin):
    model = reed_balchen_1982().swap(cod=CodIndividuals(count=500), **capelin)
    sea = model.start()
    sea.advance(days=10)
    assert flows(sea, "capelin_biomass")["eaten by cod"] < 0
    assert model.grid.total(sea.get("cod_density")) / 1e9 == pytest.approx(
        sea.get("cod_biomass_at_age").sum()
    )


@pytest.mark.parametrize(("first", "share"), [(True, 1), (False, 0.6)])
def test_where_food_abounds_either_capelin_or_other_food_gives_way(first, share):
    def eaten(**settings):
        sea = cod_in(prey=1e6, **settings)
        sea.advance(days=1)
        return flows(sea, "capelin_biomass")["eaten by cod"]

    found = eaten(other_food=0.4, capelin_first=first) / eaten(other_food=0)
    assert found == pytest.approx(share, rel=1e-4)


@pytest.mark.parametrize(("deep", "km"), [(True, 8.64), (False, 0)])
def test_they_drift_with_the_deep_current(deep, km):
    cod = CodIndividuals(
        count=100, top_speed=0, drifts_deep=deep, radius=50e3, feeding_ground=(25, 68)
    )
    sea = start(OCEAN, cod=cod, water=held(v.TEMPERATURE, 4), deep=held(v.CURRENT_100_200M, 0.1))
    before = sea.stock("cod").position.copy()
    sea.advance(days=1)
    assert_allclose(200 * (sea.stock("cod").position - before), km, atol=1e-9)
