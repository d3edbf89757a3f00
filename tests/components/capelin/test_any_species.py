"""The capelin's components as a fish that eats fish, spawns again, and is counted by others."""

import numpy as np
import pytest
from kits.component_rigs import CELL_AREA, flows, pool, shoal, start

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.coupler import (
    Axis,
    DataError,
    MallotusWarning,
    ParameterError,
    answers,
    component,
    held,
    renamed,
    trait,
)

AGES = Axis(v.AGE, range(6), name="cod_age")
LENGTHS = Axis.between(v.LENGTH, range(0, 101, 10), name="cod_length")
STARTS = Axis.between(v.LENGTH, np.arange(-0.5, 100), name="starting_length")
NAMES = {
    v.AGES: AGES,
    v.LENGTHS: LENGTHS,
    v.SURVEY_LENGTHS: STARTS,
    v.SEXES: Axis.named(v.SEX, "both"),
    v.CAPELIN: "cod",
    v.CAPELIN_BIOMASS: "cod_density",
}
COD = {"mass_coefficient": 8.5e-6, "mass_exponent": 3, "maturing_length": 900, "diffusivity": 0}
COD |= {"natural_mortality": 0, "starvation": 0, "run_mortality": 0, "initial_condition": 1}
TABLE = c.Assessment(
    "made up",
    tuple(
        (year, age, 1e6 * (year - 1999) / 2 ** (age - 3), 8.5 * (age / 10) ** 3, 0, 0, 0.2)
        for year in range(2000, 2006)
        for age in (3, 4, 5, 6)
    ),
)


@component
class Appetite:
    """Ten grams a day, worth 1,000 J each."""

    level = trait(v.FEEDING_LEVEL, "1", default=1)

    @answers(v.APPETITE, "g d-1")
    def appetite(self, now, fish):
        return 10.0

    @answers(v.ENERGY_GAIN, "J d-1")
    def gain(self, now, fish):
        return 1e4 * fish[self.level]


def sea_of(length=55, date="2001-06-01", first=None, cod=None, **roles):
    """1,000 cod of one length (cm) in one cell, unless `first` gives others."""
    numbers = np.zeros((len(AGES), len(STARTS)))
    numbers[3, length] = 1000
    family = {"cod": c.AdultsWithReserves(**COD | (cod or {})), "first": first or c.TypicalStock()}
    family = renamed(renamed(family, NAMES), {v.PREY_FISH: "capelin_biomass"})
    if first is None:
        initial = family["cod"].initial_numbers.variable
        family["first"] = held(initial, numbers)
    return start(date=date, growth=Appetite(), **family, **roles)


def day_of(sea):
    """Grams of capelin eaten by one cod, and its feeding level."""
    before = sea.totals("capelin_energy")
    sea.advance(days=1)
    eaten = -flows(sea, "capelin_biomass")["eaten by cod"] * 1e9 / 1000
    return eaten, (sea.totals("capelin_energy") - before) / 1000 / 1e4


@pytest.mark.parametrize(
    ("grams", "other", "share"), [(1, 0, 1 / 2), (3, 0, 9 / 10), (1, 5, 1 / 4)]
)
def test_fish_and_other_food_share_one_appetite(grams, other, share):
    sea = sea_of(
        cod={"other_food": other, "prey_lengths": (1e-3, 1)}, prey=shoal((0, 9, grams / 10))
    )
    eaten, level = day_of(sea)
    assert eaten == pytest.approx(10 * share, rel=0.01)
    assert level == pytest.approx(1.7 * share + (1 - share) * other / (other + 2.5), rel=0.01)


def test_only_fish_that_fit_the_mouth_are_eaten():
    small, large = (day_of(sea_of(cm, prey=shoal((0, 15, 0.1))))[0] for cm in (15, 75))
    assert small < 1e-3
    assert large > 4.5


def test_large_fish_outgrow_plankton():
    krill = {"krill": pool(v.KRILL, 25), "krill_mass": held(v.KRILL_MASS, 0.1)}
    levels = [day_of(sea_of(cm, cod={"outgrowing": (0, 350)}, **krill))[1] for cm in (5, 35, 95)]
    assert levels == pytest.approx([1 / 2, 1 / 3, 0], abs=0.01)


def test_spawners_pay_in_energy_and_live_on():
    habits = {"spawning_survival": (1, 1), "spawning_cost": 0.2, "maturing_length": 400}
    sea = sea_of(
        date="2001-03-01", cod=habits | {"spawning_rate": 5}, coast=held(v.SPAWNING_GROUND, 1)
    )
    before = sea.totals("capelin_energy")
    sea.advance(days=60)
    assert sea.totals("cod", (v.MATURITIES,)) == pytest.approx([1000, 0], abs=1e-6)
    assert sea.totals("capelin_energy") == pytest.approx(0.8 * before)
    assert sea.get("spawning_females").sum() * CELL_AREA == pytest.approx(500)


@pytest.mark.parametrize(("survive", "left"), [(True, 1000), (False, 0)])
def test_those_that_never_reach_the_coast(survive, left):
    sea = sea_of(date="2001-04-30", cod={"maturing_length": 400, "unspawned_survive": survive})
    sea.advance(days=20)
    assert sea.totals("cod", (v.MATURITIES,)) == pytest.approx([left, 0])


def test_a_start_from_the_table_lies_between_two_new_years():
    sea = sea_of(date="2001-07-02", first=c.AssessedStock(assessment=TABLE, length_spread=2))
    numbers = sea.totals("cod", (AGES,))
    assert numbers[3] == pytest.approx(np.sqrt(2e6 * 1.5e6), rel=0.01)
    assert numbers[2] == pytest.approx(3e6 * np.exp(0.5 / 2), rel=0.01)
    assert numbers[0] == 0  # they have yet to settle
    assert sea.get("initial_numbers")[3] @ STARTS.centres / numbers[3] == pytest.approx(35, abs=0.1)


def test_the_recruits_are_set_to_the_table_and_no_other_age_is():
    sea = sea_of(date="2001-12-31", first=c.AssessedStock(assessment=TABLE))
    sea.set("cod", sea.get("cod") / 2)
    before = sea.totals("cod", (AGES,))
    sea.advance(days=2)
    assert sea.totals("cod", (AGES,)) == pytest.approx([0, *before[:2], 3e6, *before[3:5]])
    assert flows(sea, "cod")["set to the assessment"] == pytest.approx(3e6 - before[2])


def test_recruits_that_the_model_lacks_are_not_made_up():
    sea = sea_of(date="2001-12-31", first=c.AssessedStock(assessment=TABLE))
    start = sea.save()
    sea.scale("cod", AGES.centres != 2, (AGES,))
    with pytest.raises(DataError, match="counts fish aged 3 in 2002, but the model has none"):
        sea.advance(days=2)
    sea.restore(start)
    sea.set("cod", 0)  # as a planning behaviour's rehearsal does, which must be able to go on
    with pytest.warns(MallotusWarning, match="recruits of its assessment are left out"):
        sea.advance(days=2)
    assert not sea.totals("cod")


def test_a_start_beyond_the_classes_is_refused():
    with pytest.raises(
        ParameterError, match=r"123\.5 cm long, but its classes end at 5 and 99\.5 cm"
    ):
        sea_of(first=c.TypicalStock(yearly_growth=30))


@pytest.mark.parametrize("date", ["2001-08-01", "2001-10-01", "2002-03-01"])
def test_herring_arrive_once_a_year_and_leave_after_their_last_age(date):
    classes = c.ArrivingYearClasses(year_class=1e6, young_mortality=0)
    three = {v.AGES: Axis(v.AGE, range(3))}
    stock = c.AdultsWithReserves(**COD, emigrates=True)
    sea = start(
        date=date, step="10 d", growth=Appetite(), **renamed({"a": stock, "b": classes}, three)
    )
    sea.advance(days=730)
    found = flows(sea, "capelin")
    assert (found["recruited"], found["emigrated"]) == pytest.approx((2e6, -2e6))
