"""Capelin with reserves, against sums done by hand and the conservation of energy."""

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, by_class, flows, once, pool, start
from numpy.testing import assert_allclose

from mallotus.components import AdultsWithReserves, variables as v
from mallotus.coupler import Grid, ParameterError, answers, component, held, trait
from mallotus.coupler._basics.errors import MallotusWarning

LEAN, NORMAL, FAT = 4000, 6000, 9000  # J g-1
SETTINGS = {
    "mass_coefficient": 4e-7,
    "mass_exponent": 3.5,
    "lean_energy": LEAN,
    "normal_energy": NORMAL,
    "fat_energy": FAT,
    "half_saturation": 10,
    "natural_mortality": 0,
    "starvation": 0,
    "run_mortality": 0,
    "maturing_length": 140,
    "spawning_day": 91,
    "spawning_window": (15, 25),
    "diffusivity": 0,
}
EDGES = np.arange(0, 230, 10)  # mm
MASS = 4e-7 * EDGES**3.5
USUAL = np.interp(125, EDGES, MASS)


def diet(upkeep=0, worth=1000, females_only=False, body=None):
    """An appetite of 5% of body mass a day, of food worth some J g-1, and an upkeep in J d-1.

    With `body` the appetite stays that of a fish of so many grams.
    """

    @component
    class Diet:
        """A rule."""

        mass = trait(v.MASS, "g")
        sex = trait(v.SEX, "1")
        level = trait(v.FEEDING_LEVEL, "1", default=1)

        @answers(v.APPETITE, "g d-1")
        def appetite(self, now, fish):
            return (
                0.05
                * (body or fish[self.mass])
                * (fish[self.sex] == v.FEMALE if females_only else 1)
            )

        @answers(v.ENERGY_GAIN, "J d-1")
        def gain(self, now, fish):
            return worth * 0.05 * (body or fish[self.mass]) * fish[self.level] - upkeep

    return Diet()


def sea_of(date="2001-06-01", step="1 d", grid=CELL, adults=None, growth=None, **roles):
    stock = AdultsWithReserves(**SETTINGS | (adults or {}))
    return start(grid, date, step, adults=stock, growth=growth or diet(), **roles)


def krill(grams):
    return {"krill": pool(v.KRILL, grams / 0.1), "krill_mass": held(v.KRILL_MASS, 0.1)}


def put(sea, length=125, density=1.0, energy=NORMAL, sex=v.MALE, maturity=v.IMMATURE):
    """Add fish of age 2 whose mean length is `length` (mm); return the mass of one."""
    fish, mass = sea.stock("capelin"), np.interp(length, EDGES, MASS)
    at = {v.MATURITIES: maturity, v.SEXES: sex, v.AGES: 2, v.LENGTHS: int(length // 10)}
    grams = np.multiply(density, mass)
    fish.add(
        density, "put", carrying={fish._layers[1]: grams, fish._layers[2]: energy * grams}, at=at
    )
    return mass


def numbers(sea, *by):
    return sea.totals("capelin", by) / CELL_AREA


@pytest.mark.parametrize(("food", "level"), [(0, 0), (10, 1 / 2), (90, 9 / 10)])
def test_the_ration_saturates_and_the_fish_get_what_the_plankton_lose(food, level):
    sea = sea_of(growth=diet(body=USUAL), **krill(food))
    mass = put(sea)
    sea.advance(days=1)
    eaten = food - 0.1 * sea.get("krill").item()
    assert eaten == pytest.approx(0.05 * mass * level)
    assert sea.get("capelin_energy").item() - NORMAL * mass == pytest.approx(1000 * eaten)


def test_a_crowd_gets_no_more_energy_than_there_is_food():
    sea = sea_of(**krill(10))
    mass = 1000 * put(sea, density=1000)
    sea.advance(days=1)
    assert sea.get("krill").item() == pytest.approx(0, abs=1e-12)
    assert sea.get("capelin_energy").item() - NORMAL * mass == pytest.approx(1000 * 10)


def test_all_prey_lose_the_same_share_but_eggs_and_nauplii_are_spared():
    copepods = {"copepods": pool(v.COPEPODS, 1000), "mass": held(v.COPEPOD_MASS, [2] * 5, "mg")}
    sea = sea_of(growth=diet(body=USUAL), **krill(4), **copepods)
    lost = 0.05 * put(sea) / 2 / 10
    sea.advance(days=1)
    assert_allclose(1 - sea.get("copepods").ravel() / 1000, [0, 0, lost, lost, lost])
    assert 1 - sea.get("krill").item() / 40 == pytest.approx(lost)


def test_an_appetite_may_depend_on_any_trait():
    sea = sea_of(growth=diet(females_only=True, body=USUAL), **krill(10))
    mass = put(sea, sex=v.FEMALE)
    put(sea, density=3)
    sea.advance(days=1)
    assert 10 - 0.1 * sea.get("krill").item() == pytest.approx(0.05 * mass / 2)


def test_an_index_of_food_stands_in_for_plankton():
    sea = sea_of(growth=diet(body=USUAL), index=held(v.FOOD_LEVEL, 0.4))
    mass = put(sea)
    sea.advance(days=1)
    assert sea.get("capelin_energy").item() / mass == pytest.approx(NORMAL + 1000 * 0.05 * 0.4)


@pytest.mark.parametrize(
    ("energy", "share"), [(LEAN / 2, 0), (LEAN, 0), ((LEAN + FAT) / 2, 0.5), (FAT, 1), (2 * FAT, 1)]
)
def test_lean_fish_store_a_surplus_and_fat_ones_grow_on_it(energy, share):
    sea = sea_of(growth=diet(upkeep=-0.9))  # too little to change the share within the day
    mass = put(sea, energy=energy)
    sea.advance(days=1)
    assert (sea.get("capelin_biomass").item() - mass) * FAT / 0.9 == pytest.approx(share, abs=2e-5)
    assert sea.get("capelin_energy").item() - energy * mass == pytest.approx(0.9)


def test_fat_fish_grow_exponentially_in_a_long_step():
    sea = sea_of(step="10 d", growth=diet(worth=FAT / 4), index=held(v.FOOD_LEVEL, 1))
    mass = put(sea, energy=FAT)
    sea.advance(days=10)
    gain = sea.get("capelin_biomass").item() / mass - 1
    assert gain == pytest.approx(np.expm1(0.125), rel=0.003)  # at the opening mass it is 6% less


@pytest.mark.parametrize(("step", "error"), [("1 d", 0.002), ("10 d", 0.02)])
def test_fasting_fish_pay_their_upkeep_and_keep_their_mass(step, error):
    sea = sea_of(step=step, growth=diet(upkeep=150))
    mass = put(sea)
    sea.advance(days=50)
    assert sea.get("capelin_biomass").item() == pytest.approx(mass)
    spent = (1 - sea.get("capelin_condition")) * NORMAL * mass
    assert spent == pytest.approx(50 * 150, rel=error)


def test_no_upkeep_makes_energy_negative():
    sea = sea_of(step="10 d", growth=diet(upkeep=1e4))
    put(sea)
    sea.advance(days=30)
    assert 0 <= sea.get("capelin_condition") < 1e-3


@pytest.mark.parametrize("step", ["3 d", "10 d"])
@pytest.mark.parametrize(("energy", "starving"), [(LEAN, 2), (LEAN + 1000, 2 / np.e)])
def test_lean_fish_starve(step, energy, starving):
    rates = {"natural_mortality": 0.5, "starvation": 2, "safe_reserves": 0.2}
    sea = sea_of(step=step, adults=rates)
    put(sea, energy=energy)
    sea.advance(days=20)
    assert numbers(sea) == pytest.approx(np.exp(-(0.5 + starving) * 20 / 365.25))


@pytest.mark.parametrize(("year", "step"), [(2001, "1 d"), (2004, "7 d")])
def test_the_survey_finds_the_fish_over_the_limit_maturing(year, step):
    sea = sea_of(f"{year}-09-20", step, adults={"maturing_length": 143})
    for length in (135, 145, 155):  # evenly spread from 130 to 160 mm
        put(sea, length)
    sea.advance(f"{year}-09-30")
    assert numbers(sea, v.MATURITIES)[v.MATURE] == 0
    sea.advance(f"{year}-10-01")
    assert_allclose(numbers(sea, v.MATURITIES), [1.3, 1.7])
    assert sea.get("capelin_condition") == pytest.approx(1)


@pytest.mark.parametrize(("date", "mature"), [("10-01", 1), ("02-01", 1), ("06-01", 0)])
def test_a_run_starts_with_mature_fish_from_october_to_spawning(date, mature):
    counts = np.zeros((len(v.AGES), len(v.SURVEY_LENGTHS)))
    counts[2, [20, 32]] = CELL_AREA  # 10.25 and 16.25 cm
    sea = sea_of(f"2001-{date}", initial=held(v.INITIAL_NUMBERS, counts))
    assert_allclose(numbers(sea, v.MATURITIES), [2 - mature, mature])
    given = sea.model.parameters["adults.initial_condition"]
    assert sea.get("capelin_condition") == pytest.approx(given)


@pytest.mark.parametrize(("year", "step"), [(2001, "10 d"), (2004, "7 d")])
def test_spawners_survive_by_sex_and_those_short_of_the_coast_die(year, step):
    spawning = {"spawning_survival": (0.2, 0.05), "spawning_rate": 0.05}
    site = held(v.SPAWNING_GROUND, [1, 0])
    sea = sea_of(f"{year}-03-10", step, Grid.box((1, 2), "42 km"), spawning, site=site)
    for sex in (v.FEMALE, v.MALE):
        put(sea, 165, sex=sex, maturity=v.MATURE)
    sea.advance(f"{year}-05-16")
    spawned = 1 - np.exp(-0.05 * 40)
    assert_allclose(numbers(sea, v.MATURITIES, v.SEXES), [[0.2 * spawned, 0.05 * spawned], [0, 0]])
    assert sea.get("spawning_females").sum() == pytest.approx(spawned)
    unspawned = -flows(sea, "capelin")["died short of the coast"] / CELL_AREA
    assert unspawned == pytest.approx(4 - 2 * spawned)
    assert sea.get("capelin_condition") == pytest.approx(1)


def test_graduates_join_at_their_size_and_in_normal_condition():
    number = by_class(np.eye(18)[13])
    sea = sea_of(
        adults={"female_share": 0.6},
        number=once(v.GRADUATES, number),
        mass=once(v.GRADUATE_BIOMASS, number * 4e-7 * 25**3.5),
    )
    sea.advance(days=1)
    assert_allclose(numbers(sea, v.AGES, v.LENGTHS, v.SEXES)[0, 2], [0.6, 0.4])
    assert sea.get("capelin_condition") == pytest.approx(1)


def test_an_empty_sea_eats_nothing_and_has_no_condition():
    sea = sea_of("2001-09-21", "10 d", **krill(10))
    sea.advance(days=20)
    assert sea.get("krill").item() == 100
    assert np.isnan(sea.get("capelin_condition"))


def test_energies_out_of_order_are_refused():
    with pytest.raises(ParameterError, match=r"4000, 9500 and 9000 J g-1\. Give .* rising order"):
        AdultsWithReserves(**SETTINGS | {"normal_energy": 9500})


def test_spawning_that_is_cut_short_is_noted():
    with pytest.warns(MallotusWarning, match="until day 176, but .* die on 15 May"):
        sea_of(adults={"spawning_day": 151})


@pytest.mark.parametrize(("excess", "step"), [(2, "1 d"), (-0.5, "9 d")])
def test_spawners_die_on_their_run_and_the_excess_falls_on_immature_fish(excess, step):
    sea = sea_of("2001-01-01", step, adults={"run_mortality": 3, "run_start": 15})
    for maturity in (v.IMMATURE, v.MATURE):
        put(sea, maturity=maturity)
    sea.set("excess_mortality", excess)
    sea.advance(days=34)
    assert_allclose(numbers(sea, v.MATURITIES), np.exp(np.array([-excess * 34, -3 * 20]) / 365.25))
