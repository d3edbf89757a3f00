"""Any variable from a table, a Series, a NetCDF file or a DataArray."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mallotus import coupler as m
from mallotus.cli import main
from mallotus.components.variables import LIGHT, TEMPERATURE
from mallotus.coupler.io import open_results

GRID = m.Grid.box((2, 3), "20 km", corner=(20, 72))
DATES = pd.to_datetime(["2000-10-01", "2000-10-05"])
DEPTH = m.Axis(m.Trait("depth", "m"), (5, 15))
NITRATE = m.Variable("nitrate", "mmol m-3", axes=(DEPTH,))


def on_day_one(variable, source, **options):
    model = m.Model(GRID, given=m.forced(variable, source, **options))
    simulation = pickle.loads(pickle.dumps(model)).start()
    simulation.advance(days=1)
    return simulation.get(variable.name)


def table(tmp_path, text):
    (path := tmp_path / "forcing.csv").write_text(text)
    return path


def maps(units="kW m-2", lon=(15, 20, 25, 30)):
    values = np.add.outer([0, 4], np.add.outer([70.0, 72, 74], np.array(lon) / 10))
    coords = {"time": DATES, "lat": [70.0, 72, 74], "lon": np.array(lon, float)}
    return xr.DataArray(values, coords, name="light", attrs={"units": units})


@pytest.mark.parametrize(
    "text",
    [
        "date,temperature (degC)\n2000-10-01,2\n2000-10-05,6\n",
        "Dato;Temperature (K)\n05.10.2000;279,15\n03.10.2000;\n01.10.2000;275,15\n",
        "year,month,temperature (degC)\n2000,10,3\n2000,11,9\n",
        "year,temperature (degC)\n2000,3\n",
    ],
)
def test_a_table_is_linear_in_time(tmp_path, text):
    np.testing.assert_allclose(on_day_one(TEMPERATURE, table(tmp_path, text)), 3)


def test_a_table_without_units_is_told_of(tmp_path):
    path = table(tmp_path, "date,sun\n2000-10-01,2\n2000-10-05,6\n")
    with pytest.warns(m.MallotusWarning, match="taken to be in 'W m-2'"):
        np.testing.assert_allclose(on_day_one(LIGHT, path, name="sun"), 3)
    np.testing.assert_allclose(on_day_one(LIGHT, path, name="sun", units="kW m-2"), 3000)


@pytest.mark.parametrize(
    ("units", "cell", "message"),
    [("K", -999, "row 2: -999 seems to mark a missing value"), ("degC", 278, "which no sea has")],
)
def test_what_cannot_be_a_value_is_refused(tmp_path, units, cell, message):
    path = table(tmp_path, f"date,temperature ({units})\n2000-10-01,{cell}\n2000-10-05,279\n")
    with pytest.raises(m.DataError, match=message):
        m.forced(TEMPERATURE, path)


@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (2, 3)])
def test_one_runs_results_force_another(shape):
    first = m.Model(m.Grid.box(shape), light=m.held(LIGHT, np.arange(shape[1]) + 1.0))
    light = first.run(days=2).light
    np.testing.assert_allclose(first.swap(light=m.forced(LIGHT, light)).run(days=2).light, light)


def test_a_table_by_class(tmp_path):
    rows = "2000-10-01,15,8\n2000-10-01,5,2\n2000-10-05,5,6\n2000-10-05,15,8\n"
    path = table(tmp_path, "date,depth (m),nitrate (mmol m-3)\n" + rows)
    np.testing.assert_allclose(on_day_one(NITRATE, path)[:, 1, 2], [3, 8])


def test_a_series_and_arrays_in_the_models_own_shape():
    np.testing.assert_allclose(on_day_one(LIGHT, pd.Series([2, 6], DATES)), 3)
    cells = xr.DataArray(np.arange(12.0).reshape(2, 2, 3), {"time": DATES}, ("time", "y", "x"))
    np.testing.assert_allclose(on_day_one(LIGHT, cells.transpose("x", "time", "y")), cells[0] + 1.5)
    layers = xr.DataArray([[2.0, 8], [6, 8]], {"time": DATES, "depth": [5, 15]})
    np.testing.assert_allclose(on_day_one(NITRATE, layers)[:, 0, 1], [3, 8])


def test_maps_are_regridded_from_a_file_or_an_array(tmp_path):
    maps().to_netcdf(tmp_path / "light.nc")
    for source in (maps(), tmp_path / "light.nc"):
        np.testing.assert_allclose(on_day_one(LIGHT, source), 1e3 * (1 + GRID.lat + GRID.lon / 10))


def test_levels_are_read_at_a_variables_depths():
    levels = maps("mmol m-3") * 0 + xr.DataArray([0.0, 20], {"depth": [0.0, 20]})
    found = on_day_one(NITRATE, levels.transpose("time", "depth", ...))
    np.testing.assert_allclose(found[:, 0, 0], [5, 15])


def test_a_part_of_the_sea_that_is_not_covered_is_told_of():
    with pytest.warns(m.MallotusWarning, match=r"covers \d\d.\d% of the sea"):
        assert np.isfinite(on_day_one(LIGHT, maps(lon=(20.2, 20.4, 20.6)))).all()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (maps("m s-1"), "cannot be converted to 'W m-2'"),
        (maps(lon=(100, 110)), "no values anywhere on the grid"),
        (maps(), "cover 2000-10-01 to 2000-10-05"),
        (pd.Series([2, 6], DATES), "covers 2000-10-01 to 2000-10-05, not 2000-10-01 to 2000-10-21"),
        (pd.Series([2, 6]), "Index it by dates"),
        (pd.Series([2, 6], DATES[[0, 0]]), "2000-10-01 twice"),
        (pd.Series(1, DATES[0] + pd.to_timedelta([0, 1, 2, 30, 31], "D")), "no values between"),
        (xr.DataArray(np.ones((2, 5)), {"time": DATES}, ("time", "k")), r"is shaped \(5,\)"),
    ],
)
def test_bad_forcing_is_refused_before_the_first_step(source, message):
    until = "2000-10-21" if "cover" in message or "between" in message else "2000-10-02"
    with pytest.raises(m.DataError, match=message):
        m.Model(GRID, light=m.forced(LIGHT, source)).start(until=until)


@pytest.mark.filterwarnings("ignore:'light' is forced")
def test_the_flag_forces_a_variable_and_keeps_what_else_its_role_gives(tmp_path):
    path = table(tmp_path, "date,sun (W m-2)\n1981-10-01,2\n1981-10-11,12\n")
    with pytest.raises(SystemExit, match="0"):
        main(["run", f"--force=light={path}:sun", "--days=5", "--no-report", f"--out={tmp_path}/r"])
    with open_results(tmp_path / "r") as results:
        assert results.light[-1].mean() == 7 < results.modelled_light[-1].mean()
