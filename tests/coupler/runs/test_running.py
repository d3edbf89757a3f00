import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kits.toys import WET_AREA, meadow, number

from mallotus.coupler import DataError, ParameterError, held
from mallotus.coupler.io import annual_table, budget_table, open_results


@pytest.fixture(scope="module")
def results():
    return meadow().run(years=2, seed=3)


@pytest.mark.parametrize("every", ["1 d", "17 d", "1 yr"])
def test_output_frequency_changes_no_bit(results, every):
    other = meadow().run(years=2, seed=3, output_every=every)
    xr.testing.assert_equal(other.isel(time=-1), results.isel(time=-1))


def test_monthly_records_follow_the_calendar():
    times = meadow(step="1 d").run(days=95, start="2004-01-31").time.dt.strftime("%m-%d")
    assert times.values.tolist() == ["01-31", "02-29", "03-31", "04-30", "05-05"]


def test_budgets_close_and_join_up(results):
    amounts = budget_table(results).pivot(index="year", columns="flow", values="amount")
    assert amounts.index.tolist() == [2001, 2002]
    assert amounts.opening.tolist() == [100 * WET_AREA, amounts.closing[2001]]
    summed = amounts.drop(columns="closing").sum(axis=1)
    np.testing.assert_allclose(summed, amounts.closing, rtol=1e-12)
    annual = annual_table(results)
    assert annual.densest[2000] == 100
    np.testing.assert_array_equal(annual.grazed, [np.nan, *-amounts["eaten by grazer"]])


def test_disk_equals_memory(results, tmp_path):
    with meadow().run(years=2, seed=3, out=tmp_path) as stored:
        single = results.assign({n: results[n].astype("f4") for n in ("heat", "weed", "seeds")})
        xr.testing.assert_equal(stored, single)
    annual = pd.read_csv(tmp_path / "annual.csv", index_col="year", converters={"densest": float})
    np.testing.assert_array_equal(annual.densest, annual_table(results).densest)
    with pytest.raises(DataError, match="holds results already"):
        meadow().run(days=1, out=tmp_path)
    (tmp_path / "budget.csv").write_text("nonsense\n")
    with pytest.raises(DataError, match="are damaged"):
        open_results(tmp_path)
    (tmp_path / "budget.csv").unlink()
    with pytest.raises(DataError, match=r"holds no budget\.csv"):
        open_results(tmp_path)


def test_results_print_a_summary(results):
    assert repr(results).splitlines()[:2] == [
        "Results of meadow: 25 records, 2000-10-01 to 2002-10-01",
        "  maps      heat, seeds, weed",
    ]
    assert "Dimensions" in repr(results.isel(time=0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either years or days"),
        ({"years": 1, "days": 1}, "either years or days"),
        ({"years": 1.5}, "Give a whole number"),
        ({"years": "3"}, "Cannot run for '3' years"),
        ({"years": 9000}, "before the year 9998"),
        ({"days": -1}, "positive length"),
        ({"days": np.nan}, "positive length"),
        ({"days": np.int64(1), "output_every": "3"}, "output interval '3' has no units"),
    ],
)
def test_bad_plans(options, message):
    with pytest.raises(ParameterError, match=message):
        meadow().run(**options)


def test_kilotonnes_are_not_written_as_knots():
    model = meadow(rate=held(number("landings", "kt yr-1"), 1))
    assert model.run(days=1).landings.units == "Gg Julian_year-1"
