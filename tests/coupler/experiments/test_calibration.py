import tomllib

import numpy as np
import pandas as pd
import pytest
from kits.searches import HEIGHTS, REED, Backwards

from mallotus.coupler._basics.clock import format_time
from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError
from mallotus.coupler._readers.settings import by_full_name
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.experiments._calibration import calibrate
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._observations import read_observations
from mallotus.coupler.experiments._probing import series_of
from mallotus.couplings import barents_sea

pytest.importorskip("cma")
pytestmark = pytest.mark.filterwarnings("ignore:The search had not settled")

BOTH = {"reed.seedling": None, "reed.rate": ("1 cm d-1", "1 m d-1")}
TALL = REED.set({"reed.seedling": 3})


def fit(model=REED, ranges=BOTH, observations=HEIGHTS, **more):
    with Engine(0) as engine:
        return calibrate(model, ranges, observations, **{"days": 4, "engine": engine, **more})


def test_recovers_an_exact_solution():
    found = fit(tolerance=0.001)
    assert found.converged
    assert found.parameters == pytest.approx({"reed.seedling": 3, "reed.rate": 0.2}, rel=0.01)
    assert found.model.parameters["reed.rate"] == found.parameters["reed.rate"]
    assert found.estimates.scale.tolist() == ["linear", "log"]
    assert found.runs["reed.rate"].between(0.01, 1).all()
    assert found.fit.start.tolist() == [1.5, 2.5, 3]
    assert found.runs.misfit[0] == pytest.approx(
        np.mean(np.log([3.2 / 1.5, 3.6 / 2.5, 3.8 / 3]) ** 2)
    )


def test_plain_error_gives_the_least_squares_slope():
    days, rise = np.arange(1, 5), np.array([0.9, 0.1, 2.0, 0.7])
    found = fit(TALL, ["reed.rate"], HEIGHTS.assign(height=3 + rise), error="plain")
    assert found.parameters["reed.rate"] == pytest.approx(days @ rise / (days @ days), rel=0.01)


def test_objective_moves_one_value_of_several_and_the_file_holds_them_all(tmp_path):
    def objective(results):
        return (results.height[-1] - 10) ** 2  # 1 + 0.5 * 2 + 2 * 2**2

    found = fit(
        REED, {"reed.spurt[1]": "0:4"}, None, objective=objective, days=2, runs=49, out=tmp_path
    )
    assert found.parameters["reed.spurt"] == pytest.approx([7, 2], rel=0.03)
    stored = by_full_name(tomllib.loads((tmp_path / "parameters.toml").read_text()), "file")
    assert REED.set(stored).parameters == found.model.parameters


def test_resuming_replays_to_the_same_result_in_any_order(tmp_path):
    def stop(done, total):
        if done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit(runs=25, out=tmp_path, progress=stop)
    engine = Backwards()
    with pytest.warns(MallotusWarning, match="had not settled after 25 runs"):
        resumed = fit(runs=25, out=tmp_path, resume=True, engine=engine)
    assert engine.made == 15
    pd.testing.assert_frame_equal(resumed.runs, fit(runs=25).runs, check_exact=True)
    assert not resumed.runs.equals(fit(runs=25, seed=1).runs)
    with pytest.raises(DataError, match="its choice of parameters differs"):
        fit(ranges=["reed.rate"], out=tmp_path, resume=True)


def test_failed_runs_are_reported_and_ranked_last():
    with pytest.warns(MallotusWarning, match=r"failed .* reed.rate = 0.5: ValueError: snapped"):
        found = fit(TALL.set({"reed.breaks_at": 0.3}), {"reed.rate": (0.01, 1)})
    assert found.parameters["reed.rate"] == pytest.approx(0.2, rel=0.01)
    assert ((found.runs["reed.rate"] > 0.3) == np.isinf(found.runs.misfit)).all()
    with pytest.raises(ParameterError, match=r"first 6 runs of the search all failed.*snapped"):
        fit(REED.set({"reed.breaks_at": 0}))


def test_warns_of_a_value_at_its_bound():
    with pytest.warns(MallotusWarning, match=r"reed.rate = 0.3\d* is at its lower bound"):
        fit(TALL, {"reed.rate": (0.3, 1)})


def test_reads_years_units_and_gaps_from_a_file(tmp_path):
    path = tmp_path / "heights.csv"
    path.write_text("Reeds\nYear;height (cm);height_m\n2001;7600,0;NA\n2002;;149\n2003;1;\n")
    with pytest.warns(MallotusWarning, match="Left out 1 of 3 observations, outside the run"):
        found = fit(TALL.replace(step="365 d"), ["reed.rate"], path, days=None, years=2)
    assert found.fit.observed.tolist() == [76, 149]
    assert found.parameters["reed.rate"] == pytest.approx(0.2, rel=0.01)


def test_warns_of_a_misspelt_column_but_not_of_a_second_key():
    with pytest.warns(MallotusWarning) as told:
        found = fit(observations=HEIGHTS.assign(agee=1, year=2000), runs=7)
    (left_out,) = [str(one.message) for one in told if "left out" in str(one.message)]
    assert left_out.startswith("The column 'agee' of the DataFrame is left out")
    assert left_out.endswith("Did you mean 'age'?")
    assert found.model.reasons["reed.rate"] == "fitted: by calibrate"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (HEIGHTS.rename(columns={"height": "tall"}), "No column of the DataFrame .* age, height"),
        (HEIGHTS.drop(columns="date"), "The DataFrame has no column 'year' or 'date'"),
        (HEIGHTS.assign(height=0), "height is 0 on 2000-10-02, which has no logarithm"),
        (HEIGHTS.assign(date="1990-01-01"), "No observation falls within the run"),
        (HEIGHTS.assign(date="2.10.00"), "row 2: .* is not a clear date. Write a whole day"),
        (HEIGHTS.assign(height_m=1), "height_m is annual, and has a value only on 10-01"),
    ],
)
def test_refuses_bad_observations(table, message):
    with pytest.raises(DataError, match=message):
        fit(observations=table)


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ([], "No parameter is chosen"),
        (["reed.rat"], "Did you mean 'reed.rate'"),
        (["reed.green"], "is a switch"),
        (["reed.spurt"], r"Choose one, from reed.spurt\[0\] to reed.spurt\[1\]"),
        ({"reed.seedling": (1, 11)}, "11 m is out of range"),
        ({"reed.seedling": "2:1"}, "Give a lower end first"),
        ({"reed.seedling": "2"}, "Give LOW:HIGH"),
        ({"reed.seedling": "1:200 cm"}, "units on one end only"),
        ({"reed.seedling": "0:1:log"}, "Start it above 0"),
    ],
)
def test_refuses_bad_ranges(ranges, message):
    with pytest.raises(ParameterError, match=message):
        fit(ranges=ranges)


def observed(tmp_path, text, model=REED, years=3):
    (tmp_path / "seen.csv").write_text(text, encoding="utf-8")
    found = read_observations(
        [tmp_path / "seen.csv"], model, Plan.of(model.start_date, years, None, 0, None)
    )
    return [(name, format_time(time), value) for name, time, value, _ in found.values]


@pytest.mark.parametrize(
    "dates",
    [
        ("2.10.2000", "25.10.2000"),
        ("02/10/2000", "25/10/2000"),
        ("10/2/2000", "10/25/2000"),
        ("2-Oct-2000", "25. okt 2000"),
        ("2000/10/02", "2000-10-25T01:00+01:00"),
    ],
)
def test_dates_are_read_as_people_write_them(tmp_path, dates):
    text = "date,height,remark\n{},3,\n{},4,poor light\n".format(*dates)
    with pytest.warns(MallotusWarning, match="'remark'"):
        found = observed(tmp_path, text)
    assert found == [("height", "2000-10-02", 3), ("height", "2000-10-25", 4)]


def test_a_date_that_can_be_read_both_ways_is_refused(tmp_path):
    with pytest.raises(DataError, match=r"row 2: '02/11/2000' .* the day or the month first"):
        observed(tmp_path, "date,height\n02/11/2000,3\n")


@pytest.mark.parametrize(
    ("header", "value"),
    [("recruits (billions)", 290), ("Recruits, millions", 290_000), ("recruits_billions", 290)],
)
def test_units_that_end_a_name_count_once(tmp_path, header, value):
    found = observed(tmp_path, f"year;{header}\n1982;{value}\n", barents_sea())
    assert found == [("recruits_billions", "1982-10-01", 290)]


def test_every_series_is_read_under_the_header_that_a_message_would_give(tmp_path):
    series = series_of(barents_sea(), Plan.of("1981-10-01", 1, None, 0, None))
    header = ",".join(f"{name} ({found.units})" for name, found in series.items())
    found = observed(tmp_path, f"year,{header}\n1982{',7' * len(series)}\n", barents_sea())
    assert found == [(name, "1982-10-01", 7) for name in sorted(series)]
