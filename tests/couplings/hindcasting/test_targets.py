"""What the filter does to barents-sea besides its numbers, and what a forecast may know."""

import numpy as np
import pandas as pd
import pytest
from kits.hindcasts import BIOMASS, Steady, steady, write_tables
from numpy.testing import assert_allclose, assert_array_equal

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.coupler import MallotusError, MallotusWarning, component, held, reads, yearly
from mallotus.coupler.experiments import Engine
from mallotus.couplings import HindcastErrors, barents_sea, forecast, hindcast, read_hindcast
from mallotus.couplings._studies.hindcast import surveying
from mallotus.couplings._studies.hindcast.drivers import known_at_survey
from mallotus.couplings._studies.hindcast.targets import Condition, MeanLength

FORECASTS = ["forecast_kt", "low_kt", "high_kt"]
pytestmark = pytest.mark.filterwarnings("ignore:.* are no AdultsWithReserves")
CENSUS = (v.MATURITIES, v.AGES)


@pytest.fixture
def sea():
    return barents_sea().set({"climate.variability": 0}).start()


@pytest.mark.parametrize("by", [-1.5, 0.4])
def test_a_length_is_moved_with_no_change_in_numbers_condition_or_other_fish(sea, by):
    target = MeanLength("length", "length at age 1")
    length, condition = target.read(sea), sea.get("capelin_condition")
    number, biomass = (sea.totals(name, CENSUS) for name in ("capelin", "capelin_biomass"))
    target.shift(sea, by, "corrected")
    assert target.read(sea) == pytest.approx(length * np.exp(by / length), abs=0.05)
    assert sea.get("capelin_condition") == pytest.approx(condition, rel=0.005)
    assert_allclose(sea.totals("capelin", CENSUS), number)
    biomass[v.IMMATURE, 1] *= np.exp(3.5 * by / length)
    assert_allclose(sea.totals("capelin_biomass", CENSUS), biomass, rtol=0.02)


def test_condition_is_moved_by_energy_alone(sea):
    biomass = sea.totals("capelin_biomass")
    Condition("capelin_condition", "condition").shift(sea, -0.014, "corrected")
    assert sea.get("capelin_condition") == pytest.approx(1.4 * np.exp(-0.01))
    assert sea.totals("capelin_biomass") == biomass
    with pytest.raises(MallotusError, match="'capelin' is not carried by a continuum"):
        sea.scale("capelin", 2, alone=True)


def test_weight_over_the_law_counts_as_fat():
    adults = c.AdultsWithReserves(mass_coefficient=4e-7, initial_condition=1.5)
    by_law = 4e-7 * 102.5**3.5
    rows = ((1990, 1, 10.25, 1e9, by_law), (1991, 1, 10.25, 1e9, 1.1 * by_law))
    found = surveying.condition(adults, c.Survey("s", rows), range(1990, 1993), HindcastErrors())
    assert list(found.values.values()) == pytest.approx([1.5, (9000 + 3900) / 1.1 / 6000])


def test_missing_survivors_raise_the_mortality_and_lengths_near_the_surveys(tmp_path):
    few = {(1991, maturity, age): 0.1 for maturity in (0, 1) for age in (2, 3)}
    quick = barents_sea().replace(step="30 d").set({"herring.longest_step": 30})
    quick = quick.set({"copepods.longest_step": 30})
    usual, poor = (
        hindcast(
            write_tables(tmp_path, factors), 1991, 1991, model=quick, members=6, engine=Engine(0)
        )
        .updating.isel(date=0)
        .mean("member")
        for factors in ({}, few)
    )
    assert poor.excess_mortality_forecast == usual.excess_mortality_forecast
    assert poor.excess_mortality_analysis > usual.excess_mortality_analysis + 0.2
    for name in (*surveying.SIZED, surveying.CONDITION):
        one = usual.sel(quantity=name)
        assert abs(one.analysis - one.observed) < abs(one.forecast - one.observed)


@component
class Driven(Steady):
    """A stock that takes after all its drivers, each spring."""

    cod = reads(v.COD_BIOMASS, "Mt")
    herring = reads(v.HERRING_DENSITY, "kg m-2")
    warmth = reads(v.TEMPERATURE_ANOMALY, "delta_degC")
    quota = reads(v.QUOTA, "Mt")

    @yearly("03-01")
    def respond(self, now):
        drivers = (self.cod, self.herring, self.warmth, self.quota)
        change = np.exp(-sum(now[port].sum() for port in drivers) / 10) - 1
        now.add(self.fish, change * now[self.fish], flow="changed")


def driven():
    roles = {"cod": c.AssessedCod(), "herring": c.YoungHerring(longest_step=400)}
    roles |= {"climate": c.ConstantAnomaly(), "quota": c.Escapement()}
    return steady().replace(adults=Driven(), sea=held(v.TEMPERATURE, 5), **roles)


def run(data, first, last, **options):
    return hindcast(data, first, last, model=driven(), members=3, engine=Engine(0), **options)


def doubled(folder, name, since):
    """The folder, with a table's first measure doubled from a year and month on."""
    table = pd.read_csv(path := folder / f"{name}.csv")
    late = table.year + table.get("month", 0) / 100 >= since
    measure = table.columns[1 if name == "capelin_catch" else 2]
    table[measure] *= 1.0 + late
    table.to_csv(path, index=False)
    return folder


@pytest.mark.parametrize(
    ("name", "unknown"),
    [
        ("cod_at_age", 1993),
        ("herring_at_age", 1993),
        ("capelin_catch", 1993),
        ("kola_temperature", 1992.095),
    ],
)
def test_a_forecast_at_the_time_knows_no_later_driver(tmp_path, name, unknown):
    def forecasts(data):
        return [run(data, 1993, 1993, at_the_time=way).table[FORECASTS] for way in (True, False)]

    blind, knowing = forecasts(write_tables(tmp_path))
    changed = forecasts(doubled(tmp_path, name, unknown))
    assert_array_equal(changed[0], blind)
    assert (changed[1].values != knowing.values).all()
    if name != "capelin_catch":
        assert (
            forecasts(doubled(write_tables(tmp_path), name, 1992))[0].values != blind.values
        ).all()


def test_the_catch_to_come_is_the_rules_unless_it_is_given(tmp_path):
    tables = c.read_observations(write_tables(tmp_path, {1992: 4}))
    by_rule = c.Escapement().catch(4 * 16 * (20 + 15))
    assert known_at_survey(tables, 1992).catches.landings(1993) == pytest.approx(by_rule)
    assert by_rule > 0
    assert known_at_survey(tables, 1992, 7).catches.rows[-2:] == ((1992, 10), (1993, 7))
    for options in ({"catch": 5}, {"catch": -1, "at_the_time": True}):
        with pytest.raises(MallotusError, match="Give kt, 0 or more, in a forecast at the time"):
            run(tables, 1993, 1993, **options)


def test_forecasts_at_the_time_resume_and_are_read_back(tmp_path):
    def interrupt(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    data, options = write_tables(tmp_path / "data"), {"at_the_time": True, "out": tmp_path / "out"}
    with pytest.raises(KeyboardInterrupt):
        run(data, 1993, 1994, progress=interrupt, **options)
    assert [path.name for path in (tmp_path / "out" / "members").iterdir()] == ["1993.zip"]
    made, read = run(data, 1993, 1994, resume=True, **options), read_hindcast(tmp_path / "out")
    pd.testing.assert_frame_equal(made.table, run(data, 1993, 1994, at_the_time=True).table)
    pd.testing.assert_frame_equal(read.table, made.table)
    assert read.updating.forecast.dims == ("member", "date", "quantity")
    assert "knows nothing past the survey" in repr(read)


def test_next_october_is_forecast_from_the_latest_survey_and_old_drivers_are_named(tmp_path):
    errors = HindcastErrors(shared=0.1, age_one=0, older=0, survey=1e-6)
    options = {"model": steady(Steady(factor=0.5)), "members": 3, "engine": Engine(0)}
    with pytest.warns(MallotusWarning, match="ends in 1993, before the survey of 1994") as caught:
        found = forecast(write_tables(tmp_path, drivers_end=1993), errors=errors, **options)
    assert sum("ends in 1993" in str(warning.message) for warning in caught) == 4
    assert found.table.forecast_kt.to_dict() == pytest.approx({1995: BIOMASS / 2}, rel=1e-3)
