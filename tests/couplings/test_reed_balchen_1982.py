import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mallotus.components import SurveyedStock, read_survey
from mallotus.coupler import DataError, Model
from mallotus.coupler.io import annual_table, budget_table
from mallotus.couplings import reed_balchen_1982

SURVEY = Path(__file__).parents[3] / "shared" / "data" / "stock" / "capelin_survey.csv"
needs_survey = pytest.mark.skipif(not SURVEY.exists(), reason="the real survey is not at hand")


@pytest.fixture(scope="module")
def model():
    return reed_balchen_1982()


@pytest.fixture(scope="module")
def year(model):
    return model.run(years=1)


@pytest.fixture(scope="module")
def spring(model):
    """Ten weeks in which every component has work: spawning, eggs, larvae and fishing."""
    quick = model.set({"temperature.spin_up": 400, "initial_stock.centre": (25, 71.5)})
    quick = Model(model.grid, name=model.name, start="1982-03-10", **quick.components)
    return quick, quick.run(days=70, output_every="10 d")


def test_the_box_has_the_sites_that_the_paper_names(model):
    sites = model.start().get("spawning_ground")
    assert sites[3 - 1, 1 - 1] == sites[4 - 1, 5 - 1] == 1


def test_the_life_cycle_closes_and_hands_over_every_individual(year):
    flows = budget_table(year).set_index(["stock", "flow"]).amount
    assert flows["capelin", "recruited"] > 0
    assert flows["larvae", "hatched"] == pytest.approx(-flows["eggs", "hatched"], rel=1e-12)
    assert flows["capelin", "recruited"] == pytest.approx(-flows["larvae", "graduated"], rel=1e-12)
    assert flows["capelin_biomass", "recruited"] == pytest.approx(
        -flows["larval_biomass", "graduated"], rel=1e-12
    )


def test_every_budget_closes(year):
    for _, budget in budget_table(year).groupby("stock"):
        terms = budget.set_index("flow").amount
        gap = terms.drop("closing").sum() - terms["closing"]
        assert abs(gap) <= 1e-9 * terms.abs().max()


def test_nothing_is_negative_and_everyone_takes_something(year):
    for stock in year.filter_by_attrs(kind="stock").data_vars.values():
        assert stock.min() >= 0
    last = annual_table(year).iloc[-1]
    assert min(last.catch_kt, last.eaten_by_cod_kt, last.eaten_by_mammals_kt) > 0


def test_the_catch_is_the_quota(year):
    assert year.catch_kt[1] == pytest.approx(float(year.capelin_biomass_kt[0]) / 8, rel=1e-9)


def test_mature_fish_go_from_the_north_to_the_coast(year):
    mature = year.capelin_biomass_by_length.sel(maturity=1).fillna(0)
    latitude = year.lat.weighted(mature).mean(["y", "x"])
    assert latitude.sel(time="1982-03-01") < 72 < 74 < latitude.sel(time="1982-10-01")


def test_spawning_60_days_later_starves_the_larvae(model, year):
    late = model.set({"adults.spawning_day": 120}).run(years=1)
    assert late.hatchlings[-1].sum() > year.hatchlings[-1].sum() / 2
    assert late.graduates[-1].sum() < year.graduates[-1].sum() / 20


def test_halving_the_step_moves_the_biomass_by_under_5_percent(model, year):
    halved = model.replace(step="12 h").run(years=1)
    assert halved.capelin_biomass_kt[1] == pytest.approx(
        float(year.capelin_biomass_kt[1]), rel=0.05
    )


def test_the_order_of_the_components_changes_no_bit(spring):
    model, reference = spring
    roles = list(model.components.items())
    random.Random(1).shuffle(roles)
    shuffled = Model(model.grid, name=model.name, start=model.start_date, **dict(roles))
    assert reference.larvae[-1].sum() > 0
    xr.testing.assert_identical(shuffled.run(days=70, output_every="10 d"), reference)


def test_threads_and_output_frequency_change_no_bit(spring):
    model, reference = spring
    other = model.run(days=70, output_every="1 d", threads=2)
    xr.testing.assert_equal(other.sel(time=reference.time), reference)


@pytest.mark.parametrize(
    "roles", [("fleet", "quota"), ("cod", "mammals"), ("krill",), ("behaviour",)]
)
def test_optional_roles_can_be_left_out(spring, roles):
    model, reference = spring
    results = model.without(*roles).run(days=10)
    when = {"time": reference.time[1]}
    assert not np.allclose(
        results.capelin.sel(when), reference.capelin.sel(when), equal_nan=True, rtol=1e-9, atol=0
    )


@needs_survey
@pytest.mark.parametrize("start", [1973, 1981, 1987])
def test_a_run_starts_from_the_surveyed_numbers_at_age_and_length(model, start):
    table = pd.read_csv(SURVEY).query("year == @start")
    surveyed = table.groupby(["age", table.length_cm // 1 + 0.5]).number_billions.sum()
    stock = SurveyedStock(survey=read_survey(SURVEY), zero_group=2e11)
    results = model.swap(initial_stock=stock).run(start=f"{start}-10-01", days=1)
    numbers = results.capelin_number_at_age[0].sum("maturity").to_series() / 1e9
    np.testing.assert_allclose(numbers[surveyed.index], surveyed, rtol=1e-12)
    assert results.capelin_number_billions[0] == pytest.approx(surveyed.sum())
    assert results.zero_group_billions[0] == pytest.approx(200)


@needs_survey
@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("1960-10-01", "no survey of 1960; it covers 1973-2007"),
        ("1981-04-01", "Start on 1981-10-01"),
    ],
)
def test_a_start_with_no_survey_is_refused(model, start, message):
    with pytest.raises(DataError, match=message):
        model.swap(initial_stock=SurveyedStock(survey=read_survey(SURVEY))).start(start)
