"""The whole Barents Sea model. What is tested here must hold however it is calibrated."""

import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kits.component_rigs import flows

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.coupler import Model
from mallotus.coupler.io import annual_table, budget_table
from mallotus.couplings import barents_sea, with_data

DATA = Path(__file__).parents[3] / "shared" / "data" / "stock"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="the real tables are not at hand")


@pytest.fixture(scope="module")
def model():
    return barents_sea(resolution=80).replace(step="10 d").set({"climate.variability": 0})


@pytest.fixture(scope="module")
def year(model):
    return model.swap(quota=c.FixedQuota(amount=100)).run(years=1)


@pytest.fixture(scope="module")
def spring(model):
    """A stock by the coast as spawning begins, so that eggs and larvae soon follow."""
    return model.set({"initial_stock.centre": (28, 71.5)}).replace(start="1982-03-22")


@pytest.fixture(scope="module")
def reference(spring):
    return spring.run(days=60, output_every="30 d")


def after(model, days):
    simulation = model.start()
    simulation.advance(days=days)
    return simulation


def scaled(model, factor):
    """With that many times the capelin."""
    names = ("initial_stock.number_at_age", "initial_stock.zero_group")
    stock = model.components["initial_stock"]
    numbers = tuple(factor * number for number in stock.number_at_age), factor * stock.zero_group
    return model.set(dict(zip(names, numbers, strict=True)))


def test_every_budget_closes_and_nothing_is_negative(year):
    for _, budget in budget_table(year).groupby("stock"):
        terms = budget.set_index("flow").amount
        assert abs(terms.drop("closing").sum() - terms["closing"]) <= 1e-9 * terms.abs().max()
    for stock in year.filter_by_attrs(kind="stock").data_vars.values():
        assert stock.min() >= 0


def test_the_life_cycle_closes_and_everyone_takes_something(year):
    flow = budget_table(year).set_index(["stock", "flow"]).amount
    assert flow["capelin", "recruited"] > 0 > flow["larvae", "eaten by herring"]
    assert flow["larvae", "hatched"] == pytest.approx(-flow["eggs", "hatched"], rel=1e-12)
    assert flow["capelin", "recruited"] == pytest.approx(-flow["larvae", "graduated"], rel=1e-12)
    last = annual_table(year).iloc[-1]
    assert min(last.eaten_by_cod_kt, last.eaten_by_mammals_kt) > 0
    assert last.catch_kt == pytest.approx(100)


def test_the_order_of_the_components_changes_no_bit(spring, reference):
    roles = list(spring.components.items())
    random.Random(1).shuffle(roles)
    shuffled = Model(spring.grid, step=f"{spring.step} s", start=spring.start_date, **dict(roles))
    assert reference.larvae[-1].sum() > 0
    xr.testing.assert_equal(shuffled.run(days=60, output_every="30 d"), reference)


def test_threads_and_output_frequency_change_no_bit(spring, reference):
    other = spring.run(days=60, output_every="10 d", threads=2)
    xr.testing.assert_equal(other.sel(time=reference.time), reference)


def test_a_restart_changes_no_bit(spring):
    first, second = after(spring, 50), spring.start()
    second.restore(first.save())
    assert first.get("hatched_so_far") > 0
    for simulation in (first, second):
        simulation.advance(days=20)
    np.testing.assert_equal(second.save().arrays, first.save().arrays)
    assert second.budgets == first.budgets


def test_fish_grow_more_slowly_in_a_larger_stock(model):
    summer = model.without("cod", "mammals", "fleet", "quota").replace(start="1982-07-01")
    summer = summer.set({"adults.starvation": 0})  # so that no mortality picks by size
    small, large = (after(scaled(summer, factor), 50) for factor in (0.1, 3))

    def weight_at_2(sea):
        return sea.totals("capelin_biomass", (v.AGES,))[2] / sea.totals("capelin", (v.AGES,))[2]

    assert weight_at_2(large) < 0.99 * weight_at_2(small)
    assert large.get("capelin_condition") < small.get("capelin_condition")
    assert large.totals("krill") < small.totals("krill")


def test_herring_cut_recruitment(spring):
    early = spring.set(
        {"larvae.graduation_day": 160, "herring.season_start": 120, "herring.clearance": 0.005}
    )
    early = early.set({"herring.crowding": 1e6})
    strong, none = early.set({"herring.year_class": 5e10}), early.without("herring")
    few, many = (flows(after(each, 90), "capelin")["recruited"] for each in (strong, none))
    assert 0 < few < many / 2


def test_cods_take_saturates_with_prey_and_rises_in_step_with_their_number(model):
    rates = {"ration": 0.01, "warming_effect": 0, "ration_exponent": 0}
    hunted = model.set({f"cod.{name}": value for name, value in rates.items()})

    def eaten_in_a_day(capelin, cod):
        sea = after(scaled(hunted, capelin).set({"cod.abundance": cod}), 1)
        return -flows(sea, "capelin_biomass")["eaten by cod"], sea.get("cod_biomass").sum()

    usual, cod = eaten_in_a_day(1, 1)
    assert usual < eaten_in_a_day(1000, 1)[0] < min(0.01 * cod, 100 * usual)
    assert eaten_in_a_day(1, 3)[0] == pytest.approx(3 * usual, rel=0.01)


@pytest.mark.parametrize(("survival", "sex"), [((0.3, 0), v.FEMALE), ((0, 0.3), v.MALE)])
def test_spawners_survive_by_sex(spring, survival, sex):
    sea = after(spring.set({"adults.spawning_survival": survival, "adults.female_share": 0.5}), 20)
    flow, by_sex = flows(sea, "capelin"), sea.totals("capelin", (v.SEXES,))
    assert flow["survived spawning"] == pytest.approx(-0.3 * flow["spawned"] / 2)
    assert by_sex[sex] - by_sex[1 - sex] == pytest.approx(flow["survived spawning"], rel=0.1)
    assert flow["survived spawning"] > 0


@needs_data
def test_the_tables_drive_their_roles_and_recorded_landings_are_taken(model):
    real = with_data(model, DATA)
    assert real.components["cod"].assessment.source == "cod_at_age.csv"
    assert real.components["herring"].assessment.source == "herring_at_age.csv"
    sea = real.start("1999-10-01")
    sea.advance("2000-04-01")
    recorded = pd.read_csv(DATA / "capelin_catch.csv", index_col="year").iloc[:, 0]
    assert 0 < recorded[1999] < recorded[2000] < real.components["quota"].winter_first
    assert -flows(sea, "capelin_biomass")["landed"] == pytest.approx(recorded[2000])


@pytest.mark.parametrize(
    "roles",
    [
        {"behaviour": c.ComfortBehaviour(), "cod": c.CodPools()},
        {"behaviour": c.TemperatureRules(), "larvae": c.Larvae()},
        {"adults": c.Adults(), "growth": c.LinearGrowth()},
        {"adults": c.CapelinIndividuals(), "growth": c.LinearGrowth()},
    ],
    ids=lambda roles: " ".join(type(part).__name__ for part in roles.values()),
)
def test_roles_can_be_refilled(spring, roles):
    flow = flows(after(spring.swap(**roles), 10), "capelin_biomass")
    assert max(flow["eaten by cod"], flow["eaten by mammals"], flow["spawned"]) < 0


def test_the_stock_lives_on_alone(model):
    others = ("herring", "cod", "mammals", "fleet", "quota", "behaviour", "eggs", "larvae", "krill")
    flow = flows(after(model.without(*others), 10), "capelin_biomass")
    assert flow["growth"] > 0 == flow["eaten by cod"] == flow["landed"]
