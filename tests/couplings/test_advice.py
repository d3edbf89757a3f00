"""The advice matches a closed form, and knows nothing of the future."""

import json

import numpy as np
import pytest
from kits.advice import model, write_data
from scipy import optimize, stats

from mallotus.components import Fleet
from mallotus.coupler import DataError, MallotusError, MallotusWarning, ParameterError, component
from mallotus.coupler.experiments import Engine
from mallotus.couplings import advise, read_advice


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_data(tmp_path_factory.mktemp("advice") / "data")


def advice(data, year=2001, **options):
    usual = {"model": model, "model_error": 0, "members": 4, "engine": Engine(0)}
    return advise(data, year, **usual | options)


def error(cv):
    return stats.lognorm(np.log1p(cv**2) ** 0.5, scale=(1 + cv**2) ** -0.5)


COD = error(0.3).ppf((np.arange(2000) + 0.5) / 2000)


def exact_risk(needed, maturing=2000):
    """The chance that `maturing * capelin * exp(-0.5 * cod)` is less than what is needed."""
    return error(0.2).cdf(needed / maturing * np.exp(0.5 * COD)).mean()


@pytest.mark.parametrize(("limit", "chance", "seed"), [(200, 0.95, 0), (500, 0.8, 1)])
def test_the_catch_and_the_risks_match_the_closed_form(data, limit, chance, seed):
    found = advice(data, limit=limit, chance=chance, seed=seed, members=20)
    exact = optimize.brentq(lambda catch: exact_risk(limit + catch) - (1 - chance), 0, 2000)
    assert found.catch_kt == pytest.approx(exact, abs=2)
    assert 1 - chance - 0.002 < found.risk <= 1 - chance
    risks = [exact_risk(limit + catch) for catch in found.curve["catch_kt"]]
    assert found.curve["risk"] == pytest.approx(risks, abs=0.002)
    assert exact_risk(found.spawning_biomass_kt["50%"] + found.catch_kt) == pytest.approx(0.5, 0.01)
    assert found.maturing_biomass_kt == 2000


def test_the_error_of_the_model_widens_the_risk(data):
    found = advice(data, model_error=0.4, members=20)
    factors = stats.lognorm(0.4).ppf((np.arange(200) + 0.5) / 200)
    exact = np.mean([exact_risk(200 + found.catch_kt, 2000 * factor) for factor in factors])
    assert exact == pytest.approx(0.05, abs=0.002)


def test_the_two_errors_and_the_coverage_are_the_users(data):
    found = advice(data, members=20, survey_cv=0.35, cod_cv=0, coverage_factor=1.25)
    assert found.maturing_biomass_kt == 2500
    exact = 2500 * np.exp(-0.5) * error(0.35).ppf(0.05) - 200
    assert found.catch_kt == pytest.approx(exact, abs=2)
    assert found.survival == pytest.approx(np.exp(-0.5) * error(0.35).median(), abs=0.002)


def test_the_months_follow_the_closed_form(data):
    found = advice(data, members=20, cod_cv=0)
    monthly, catch = found.monthly, found.catch_kt
    assert monthly["date"][::3] == ["2001-10-01", "2002-01-01", "2002-04-01"]
    left = np.exp(-0.5 * np.array([0, 31, 61, 92, 92, 92, 92]) / 92)
    caught = catch * np.array([0, 0, 0, 0, 0, 0.3, 1])
    for key, share in (("5%", 0.05), ("50%", 0.5), ("95%", 0.95)):
        stock = 2000 * error(0.2).ppf(share)
        for name, exact in (
            ("unfished_maturing_biomass_kt", stock * left),
            ("maturing_biomass_kt", stock * left - caught),
            ("eaten_by_cod_kt", stock * (1 - left)),
        ):
            assert monthly[name][key] == pytest.approx(exact, abs=2)
        assert monthly["maturing_biomass_kt"][key][-1] == found.spawning_biomass_kt[key]


def test_no_catch_is_advised_from_a_small_stock(data):
    found = advice(data, 2002, members=10)
    assert found.catch_kt == 0
    assert found.risk == pytest.approx(exact_risk(200, maturing=300), abs=0.01)
    assert repr(found).startswith("No catch in January-March 2003: even without fishing")


def test_fish_that_have_spawned_count_but_do_not_make_any_catch_safe(data):
    late = model.set({"adults.share": 1}).replace(step="16 d")  # all spawn halfway through March
    found = advice(data, model=late, members=10)
    assert exact_risk(found.unfished_spawning_biomass_kt["50%"]) == pytest.approx(0.5, abs=0.01)
    assert exact_risk(200 + found.catch_kt) == pytest.approx(0.05, abs=0.003)


def test_later_surveys_and_all_catches_have_no_effect(data, tmp_path):
    changed = write_data(tmp_path / "a", {2001: 2000, 2002: 9000}, {2001: 3000, 2002: 2000})
    deleted = write_data(tmp_path / "b", {2001: 2000}, {2000: 100})
    assert advice(changed) == advice(deleted) == advice(data)
    assert advice(write_data(tmp_path / "c", {2001: 2100})) != advice(data)


def test_missing_drivers_are_carried_forward_with_a_warning(tmp_path):
    folder = write_data(tmp_path / "data")
    rows = "".join(f"2001,{month},4\n" for month in range(1, 13))
    (folder / "kola_temperature.csv").write_text(f"year,month,temperature (degC)\n{rows}")
    with pytest.warns(MallotusWarning, match="kola_temperature.csv ends in 2001-12"):
        assert "repeated until 2002-12" in advice(folder).notes[0]


def test_what_a_model_lacks_is_said(data):
    with pytest.warns(MallotusWarning) as warned:
        found = advice(data, model=model.swap(cod=None, fleet=Fleet()))
    assert found.notes == [str(warning.message) for warning in warned]
    assert "taken by a SeasonalFleet" in found.notes[0]
    assert "the risk leaves out the cod's error" in found.notes[1]
    assert found.catch_kt == pytest.approx(2000 * error(0.2).ppf(0.05) - 200, abs=2)


def test_the_file_is_kept_unless_overwritten(data, tmp_path):
    found = advice(data, out=tmp_path)
    stored = json.loads((tmp_path / "advice.json").read_text())
    assert (stored["format"], stored["year"], stored["catch_kt"]) == (1, 2001, found.catch_kt)
    assert "not official advice" in stored["notice"]
    with pytest.raises(DataError, match="--overwrite"):
        advice(data, 2002, out=tmp_path)
    assert read_advice(tmp_path) == found == advice(data, out=tmp_path, resume=True)
    assert advice(data, 2002, out=tmp_path, overwrite=True) == read_advice(tmp_path) != found


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"chance": 95}, "chance is 95. Give a probability from 0.001 to 0.999"),
        ({"limit": float("nan")}, "limit is nan. Give a spawning biomass in kt"),
        ({"members": 3}, "members is 3. Give 4 or more"),
        ({"survey_cv": 20}, "survey_cv is 20. Give a coefficient of variation from 0 to 1"),
        ({"coverage_factor": 80}, "coverage_factor is 80. Give a factor from 0.1 to 10"),
        ({"seed": -1}, "seed is -1. Give a whole number"),
        ({"year": "2001"}, "year is '2001'. Give the year of a survey"),
    ],
)
def test_bad_options_are_refused(data, options, message):
    with pytest.raises(ParameterError, match=message):
        advice(data, **options)


def test_a_year_without_a_survey_is_refused(data):
    with pytest.raises(DataError, match="has no survey of 2003; it covers 2001-2002"):
        advice(data, 2003)


def test_a_failed_member_gives_no_advice(data):
    @component
    class Faulty:
        def step(self, now):
            raise ValueError("too cold")

    with pytest.raises(
        MallotusError, match=r"failed, so there is no advice\. ValueError: too cold"
    ):
        advice(data, model=model.add(faulty=Faulty()))
