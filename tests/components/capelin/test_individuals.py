"""Capelin as super-individuals: Huse et al. 2004, and standing in for the 1982 adults."""

import math

import numpy as np
import pytest
import xarray as xr
from kits.component_rigs import flows, start
from numpy.testing import assert_allclose

from mallotus.components import (
    Adults,
    CapelinIndividuals,
    LinearGrowth,
    TypicalStock,
    variables as v,
)
from mallotus.coupler import Grid, Model, answers, component, held, parameter
from mallotus.coupler.io import budget_table
from mallotus.couplings import reed_balchen_1982


@component
class SteadyGain:
    gain: float = parameter(0, "g d-1", bounds=(-9, 9), assumed=True)

    @answers(v.MASS_GROWTH, "g d-1")
    def growth(self, now, fish):
        return self.gain


def cohort(age=2, length=12.25, mass=10.0):
    numbers = np.zeros((len(v.AGES), len(v.SURVEY_LENGTHS)))
    numbers[age, v.SURVEY_LENGTHS.values.index(length)] = 1e9
    return {"numbers": held(v.INITIAL_NUMBERS, numbers), "mass": held(v.INITIAL_MASS, mass)}


def test_the_stock_starts_as_the_count_asked_for_with_its_surveyed_mass():
    sea = start(adults=CapelinIndividuals(count=500), **cohort())
    assert sea.get("capelin_super_individuals") == 500
    assert sea.get("capelin_number_at_age")[:, 2, 12].sum() == pytest.approx(1e9)
    assert sea.get("capelin_biomass_at_age").sum() == pytest.approx(10, rel=0.01)


def test_structure_and_length_follow_the_greatest_mass_so_far():
    model = start(
        adults=CapelinIndividuals(count=100), growth=SteadyGain(gain=0.1), **cohort()
    ).model
    sea = model.start("2001-06-01")
    fish = sea.stock("capelin")
    length, mass = fish.trait(v.LENGTH).copy(), fish.trait(v.STRUCTURAL_MASS).copy()
    sea.advance(days=10)
    lean = model.set({"growth.gain": -0.1}).start()
    lean.restore(sea.save(), same_parameters=False)
    lean.advance(days=20)
    fish = lean.stock("capelin")
    assert_allclose(fish.each(CapelinIndividuals.biomass), mass - 1)
    assert_allclose(fish.trait(v.STRUCTURAL_MASS), mass + 1)
    assert_allclose(fish.trait(v.LENGTH), length * (1 + 1 / mass) ** (1 / 3.5))


def test_fish_starve_at_half_their_structural_mass():
    sea = start(adults=CapelinIndividuals(count=100), growth=SteadyGain(gain=-1), **cohort())
    sea.advance(days=4)
    assert flows(sea, "capelin")["starved"] == 0
    sea.advance(days=2)
    assert flows(sea, "capelin")["starved"] == pytest.approx(-1e9)
    assert sea.get("capelin_super_individuals") == 0


def test_natural_mortality_is_exponential():
    sea = start(adults=CapelinIndividuals(count=100, natural_mortality=0.2), **cohort())
    sea.advance(days=100)
    assert sea.get("capelin_number_at_age").sum() == pytest.approx(
        1e9 * math.exp(-0.2 * 100 / 365.25)
    )


@pytest.mark.parametrize("survival", [(0, 0), (0.5, 0)])
def test_mature_fish_on_the_ground_arrive_and_spawn(survival):
    grid = Grid.box((1, 2), "42 km")
    adults = CapelinIndividuals(count=1000, spawning_rate=50, spawning_survival=survival)
    ground = held(v.SPAWNING_GROUND, [[1, 0]])
    sea = start(grid, "2001-03-05", adults=adults, ground=ground, **cohort(4, 18.25))
    sea.advance(days=3)
    assert sea.get("share_on_spawning_ground") == pytest.approx(0.5, abs=0.01)
    assert grid.total(sea.get("spawning_females")[18]) == pytest.approx(0.25e9, rel=0.01)
    left = sea.get("capelin_number_at_age").sum(axis=(1, 2))
    assert_allclose(left, [0.25e9 * survival[0], 0.5e9], rtol=0.01, atol=1)


def test_many_individuals_converge_on_the_continuum():
    """With the same growth and the same current."""
    grid = Grid.box((30, 40), "20 km", corner=(20, 70))
    model = Model(
        grid,
        start="2001-06-01",
        adults=Adults(sparse_density=0, diffusivity=0),
        growth=LinearGrowth(),
        food=held(v.FOOD_LEVEL, 0.8),
        current=held(v.CURRENT, grid.to_faces(0.03, 0.01)),
        initial_stock=TypicalStock(centre=(27, 72.3), radius="50 km"),
    )

    def outcome(adults):
        fish = model.swap(adults=adults).run(days=100, output_every="100 d").capelin_biomass[-1]
        centre = [float(place.weighted(fish).mean()) / 1000 for place in (fish.x, fish.y)]
        return float(fish.sum()), np.array(centre)

    biomass, centre = outcome(model.components["adults"])
    few, many = (outcome(CapelinIndividuals(count=count)) for count in (300, 20_000))
    assert many[0] == pytest.approx(biomass, rel=0.01)
    assert np.hypot(*(many[1] - centre)) < min(1, np.hypot(*(few[1] - centre)))


@pytest.fixture(scope="module")
def life_cycle():
    model = reed_balchen_1982().swap(adults=CapelinIndividuals(count=500))
    model = model.set({"temperature.spin_up": 400, "initial_stock.centre": (25, 71.5)})
    return model.replace(start="1982-03-01")


def test_they_spawn_into_the_eggs_and_recruit_from_the_larvae_within_their_count(life_cycle):
    results = life_cycle.replace(step="3 d").run(days=150, output_every="3 d")
    amounts = budget_table(results).set_index(["stock", "flow"]).amount
    assert amounts["eggs", "laid"] > 0
    assert amounts["capelin", "recruited"] == pytest.approx(-amounts["larvae", "graduated"])
    assert amounts["capelin_biomass", "recruited"] == pytest.approx(
        -amounts["larval_biomass", "graduated"]
    )
    assert amounts["capelin", "recruited"] > 0
    assert (results.capelin_super_individuals == 500).all()


def test_threads_change_no_bit_and_the_seed_does(life_cycle):
    one, two, other = (
        life_cycle.run(days=10, threads=n, seed=s) for n, s in ((1, 0), (2, 0), (1, 1))
    )
    xr.testing.assert_equal(one, two)
    assert not one.capelin.equals(other.capelin)


@pytest.mark.parametrize("step", ["1 d", "6 h"])
def test_a_ground_that_is_a_share_of_a_cell_holds_that_share_of_its_fish(step):
    adults = CapelinIndividuals(count=2000, spawning_rate=0.02)
    ground = held(v.SPAWNING_GROUND, 0.25)
    sea = start(date="2001-03-05", step=step, adults=adults, ground=ground, **cohort(4, 18.25))
    sea.advance(days=4)
    spawned = -math.expm1(-0.25 * 0.02 * 4)
    assert flows(sea, "capelin")["spawned"] == pytest.approx(-1e9 * spawned, rel=0.01)
    assert sea.get("share_on_spawning_ground") == pytest.approx(0.25 + 0.75 * spawned, abs=0.03)
