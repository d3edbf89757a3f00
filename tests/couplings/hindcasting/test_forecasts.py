import attrs
import numpy as np
import pandas as pd
import pytest
from kits.hindcasts import BIOMASS, Steady, steady, write_tables
from numpy.testing import assert_allclose, assert_array_equal

from mallotus.coupler import MallotusError, MallotusWarning, component, parameter
from mallotus.coupler.experiments import Engine
from mallotus.couplings import HindcastErrors, hindcast, read_hindcast

FORECASTS = ["forecast_kt", "low_kt", "high_kt"]
pytestmark = pytest.mark.filterwarnings("ignore:.* are no AdultsWithReserves")
SURVEY_VARIANCE = np.log(1.04)


def run(data, first=1992, last=1993, **options):
    return hindcast(
        data, first, last, **{"model": steady(), "members": 4, "engine": Engine(0), **options}
    )


def test_the_forecast_and_interval_are_those_of_a_lognormal_error(tmp_path):
    errors = HindcastErrors(shared=0.5, age_one=0, older=0, survey=1e-6)
    model = steady(Steady(factor=0.5))
    row = run(write_tables(tmp_path), 1991, 1991, model=model, errors=errors).table.loc[1991]
    expected = BIOMASS / 2 * np.exp(1.6449 * 0.5 * np.array([0, -1, 1]))
    assert_allclose(row[FORECASTS], expected, rtol=1e-3)  # a year is 365 days of 365.25
    assert row.observed_kt == row.persistence_kt == BIOMASS


def test_the_errors_of_the_classes_add_no_fish_on_average(tmp_path):
    errors = HindcastErrors(shared=0, age_one=0.6, older=0, survey=1e-6)
    found = run(write_tables(tmp_path), 1991, 1991, errors=errors).updating
    logs = np.log(found.forecast.sel(quantity="age 1") / 200e9)
    assert logs.var(ddof=1) == pytest.approx(0.36, rel=1e-3)
    assert logs.mean() == pytest.approx(-0.18, rel=1e-3)  # a log-normal with a mean of one


def test_the_interval_includes_the_error_of_the_survey(tmp_path):
    results = run(write_tables(tmp_path), 1991, 1991)
    members = np.log(results.updating.forecast.sel(quantity="biomass"))
    width = np.log(results.table.high_kt / results.table.low_kt).item()
    assert_allclose((width / 2 / 1.64485) ** 2, members.var(ddof=1) + SURVEY_VARIANCE, rtol=1e-4)


@pytest.mark.parametrize("factors", [{1991: 1 / 50}, {1991: 5}, {(1991, 0, 1): 1 / 50}])
def test_the_analysis_lands_near_a_survey_far_from_the_forecast(tmp_path, factors):
    found = run(write_tables(tmp_path, factors), 1991, 1991, members=16).updating.isel(date=0)
    misses = np.log(found.analysis).mean("member") - np.log(found.observed)
    assert abs(misses).max() < np.sqrt(SURVEY_VARIANCE) / 2
    for stage in ("forecast", "analysis"):
        zero_group = found[f"capelin_by_maturity_by_age_{stage}"].sel(age=0).sum("maturity")
        assert_allclose(zero_group, 1.5e12)


@pytest.mark.parametrize("at_the_time", [False, True])
def test_a_missing_survey_is_stepped_over(tmp_path, at_the_time):
    data = write_tables(tmp_path, {1993: 3}, years=[1988, 1990, 1991, 1993])
    errors = HindcastErrors(shared=0.1, age_one=0, older=0, survey=1e-6)
    options = {"model": steady(Steady(factor=0.5)), "errors": errors, "at_the_time": at_the_time}
    with pytest.warns(MallotusWarning, match="has no survey of 19(89|92), so that year is not"):
        found = run(data, 1992, 1993, **options)
    assert_allclose(found.table.forecast_kt, [BIOMASS / 2, BIOMASS / 4], rtol=1e-3)
    assert found.table.persistence_kt.tolist() == [BIOMASS, BIOMASS]
    assert found.log_errors["Model"].to_dict() == pytest.approx({1993: -np.log(12)}, rel=1e-3)


def test_a_gap_in_a_driver_is_refused_only_within_the_run(tmp_path):
    path = write_tables(tmp_path) / "capelin_catch.csv"
    path.write_text(path.read_text().replace("1993,10", "1993,NA"))
    assert len(run(tmp_path, 1991, 1992).table) == 2
    with pytest.raises(MallotusError, match=r"capelin_catch\.csv has a gap in 1993"):
        run(tmp_path, 1992, 1994)


def test_a_surveyed_zero_counts_as_few_fish(tmp_path):
    found = run(write_tables(tmp_path, {(1991, 0, 3): 0}), 1991, 1991).updating
    assert_allclose(found.analysis.sel(quantity="immature from age 3").mean(), 1e7, rtol=0.1)


def test_age_one_is_hardly_heeded_before_1981(tmp_path):
    data = write_tables(tmp_path, {(1980, 0, 1): 0.1, (1981, 0, 1): 0.1}, range(1979, 1982))
    found = run(data, 1981, 1981).updating.analysis.sel(quantity="age 1")
    early, late = np.exp(np.log(found).mean("member")) / 200e9
    assert early > 0.3
    assert late < 0.12


def test_the_survey_is_split_at_the_maturing_length_of_the_model(tmp_path):
    @component
    class Early(Steady):
        maturing_length: float = parameter(100, "mm", assumed=True)

    found = run(write_tables(tmp_path), 1991, 1991, model=steady(Early())).updating
    assert_allclose(found.observed.sel(quantity="maturing at age 2"), 60e9 + 20e9)


def test_a_stock_that_takes_no_excess_mortality_is_said_to_carry_none(tmp_path):
    with pytest.warns(MallotusWarning, match="their numbers alone, and carries no mortality"):
        assert len(run(write_tables(tmp_path), 1991, 1991).notes) == 1


def test_a_forecast_depends_on_earlier_surveys_alone(tmp_path):
    plain = run(write_tables(tmp_path), 1992, 1994).table
    changed = run(write_tables(tmp_path, {1993: 7, 1994: 0.1}), 1992, 1994).table
    assert_array_equal(changed.loc[:1993, FORECASTS], plain.loc[:1993, FORECASTS])
    assert changed.forecast_kt[1994] > 5 * plain.forecast_kt[1994]
    shorter = run(write_tables(tmp_path, years=range(1990, 1993)), 1992, 1993).table
    assert_array_equal(shorter[FORECASTS], plain.loc[:1993, FORECASTS])


def test_so_does_one_of_barents_sea(tmp_path):
    plain, changed = (
        run(write_tables(tmp_path, factors), 1991, 1992, model=None, members=2)
        for factors in ({}, {1992: 7, 1993: 0.1, 1994: 3})
    )
    assert_array_equal(changed.table[FORECASTS], plain.table[FORECASTS])
    assert (changed.updating.analysis[:, -1, 0] > 3 * plain.updating.analysis[:, -1, 0]).all()


def test_the_year_after_the_tables_is_forecast_with_a_warning_for_each_driver(tmp_path):
    data, out = write_tables(tmp_path / "data", drivers_end=1994), tmp_path / "out"
    with pytest.warns(MallotusWarning, match="ends in 1994") as caught:
        results = run(data, 1995, 1995, out=out)
    assert [str(warning.message) for warning in caught] == list(results.notes)
    assert sum("ends in 1994" in note for note in results.notes) == 4
    assert "1992-10-01" in results.updating.mallotus_experiment
    assert "1991-10-01" not in results.updating.mallotus_experiment
    head, row = (out / "hindcast.csv").read_text().splitlines()
    assert head == "year,observed_kt,forecast_kt,low_kt,high_kt,persistence_kt"
    assert row.startswith("1995,,")
    assert "No year has a survey" in repr(results)


@pytest.mark.filterwarnings("ignore:.* ends in 1994")
def test_a_hindcast_is_read_back_from_its_folder(tmp_path):
    data, out = write_tables(tmp_path / "data", drivers_end=1994), tmp_path / "out"
    made = run(data, 1994, 1995, errors=HindcastErrors(persistence=np.float32(0.25)), out=out)
    read = read_hindcast(out)
    pd.testing.assert_frame_equal(read.table, made.table, check_exact=True)
    assert_array_equal(read.updating.forecast, made.updating.forecast)
    assert (read.errors, read.notes) == (made.errors, made.notes)
    assert read.notes
    for name in ("updating.nc", "hindcast.json"):
        (out / name).write_text("{")
        with pytest.raises(MallotusError, match=f"{name} is missing or damaged. Write it anew"):
            read_hindcast(out)


def test_an_interrupted_hindcast_leaves_no_older_table_and_resumes(tmp_path):
    def interrupt(done, total):
        if done == 6:
            raise KeyboardInterrupt

    data, out = write_tables(tmp_path / "data"), tmp_path / "out"
    run(data, 1991, 1991, out=out)
    with pytest.raises(KeyboardInterrupt):
        run(data, out=out, overwrite=True, progress=interrupt)
    assert not list(out.glob("hindcast.*"))
    pd.testing.assert_frame_equal(run(data, out=out, resume=True).table, run(data).table)


def test_a_note_of_a_component_and_an_empty_group_are_each_told_once(tmp_path):
    @component
    class Talking(Steady):
        def start(self, now):
            Steady.start(self, now)
            now.note("Mind this.")

    with pytest.warns(MallotusWarning) as caught:
        results = run(
            write_tables(tmp_path, {(1990, 1, 3): 0}), 1991, 1991, model=steady(Talking())
        )
    assert len(caught) == 3
    assert results.notes[1:] == (
        "Mind this.",
        "'maturing from age 3' corrected nothing on 1991-10-01: the members have none.",
    )


def test_a_stock_that_dies_out_is_no_forecast(tmp_path):
    with pytest.raises(MallotusError, match="4 members have died out by 1991-10-01"):
        run(write_tables(tmp_path), 1991, 1991, model=steady(Steady(factor=0)))


@pytest.mark.parametrize(
    ("years", "message"),
    [
        ((1993, 1992), "The first year, 1993, is after the last, 1992"),
        ((1990, 1992), "1990 needs the survey of 1989.*within 1991-1995"),
        ((1992, 1996), "1996 needs the survey of 1995"),
        (("1992", 1993), "Give whole years"),
    ],
)
def test_bad_years_are_refused_before_any_work(tmp_path, years, message):
    with pytest.raises(MallotusError, match=message):
        run(write_tables(tmp_path), *years, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_tables_that_are_missing_or_begin_too_late_are_refused(tmp_path):
    catches = write_tables(tmp_path) / "capelin_catch.csv"
    catches.write_text("year,catch_kt\n1992,10")
    with pytest.raises(MallotusError, match="begins in 1992, but the filter starts in 1990"):
        run(tmp_path)
    catches.unlink()
    with pytest.raises(MallotusError, match=r"lacks capelin_catch\.csv"):
        run(tmp_path)


def test_errors_are_checked():
    with pytest.raises(MallotusError, match=r"HindcastErrors\.survey is 0\. Give a number above 0"):
        attrs.evolve(HindcastErrors(), survey=0)
