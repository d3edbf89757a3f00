from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mallotus.cli import main
from mallotus.components import BoxCurrents, Krill, SeaCurrents, TypicalStock, barents_grid
from mallotus.components.variables import HATCHLINGS
from mallotus.coupler import DataError, MallotusWarning, Model, component, sends
from mallotus.coupler.io import OceanFiles, budget_table, grid_from_file, open_results
from mallotus.couplings import in_real_sea, reed_balchen_1982, with_data

DATA = Path(__file__).parents[3] / "shared" / "data"
ARCTIC = DATA / "ocean" / "Arctic20_1to5Feb_2016.nc"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="the real data are not at hand")


def ocean_file(path, days=(0, 4), lon=(20, 40), lat=(71, 76), currents=True):
    """Water of 1 degC on 1 March 2001 that warms by a degree a day, and runs due east."""
    axes = {
        "time": pd.Timestamp("2001-03-01") + pd.to_timedelta(list(days), "D"),
        "depth": (
            "depth",
            [0.0, 500],
            {"standard_name": "depth", "units": "m", "positive": "down"},
        ),
        "lat": ("lat", np.linspace(*lat, 21), {"units": "degrees_north"}),
        "lon": ("lon", np.linspace(*lon, 21), {"units": "degrees_east"}),
    }
    ones = np.ones((len(days), 2, 21, 21))

    def field(values, name, units):
        return tuple(axes), values, {"standard_name": name, "units": units}

    fields = {"t": field(ones + np.reshape(days, (-1, 1, 1, 1)), "sea_water_temperature", "degC")}
    if currents:
        fields["u"] = field(0.1 * ones, "eastward_sea_water_velocity", "m s-1")
        fields["v"] = field(0 * ones, "northward_sea_water_velocity", "m s-1")
    fields["h"] = (
        ("lat", "lon"),
        300 * ones[0, 0],
        {"standard_name": "sea_floor_depth_below_geoid", "units": "m"},
    )
    xr.Dataset(fields, axes).to_netcdf(path)
    return path


@pytest.fixture(scope="module")
def model():
    return in_real_sea(reed_balchen_1982(), resolution=80)


def test_files_give_what_they_cover_and_the_climatology_the_rest(model, tmp_path):
    with pytest.warns(MallotusWarning):
        sea = in_real_sea(model, ocean_file(tmp_path / "sea.nc")).start("2001-03-03")
    grid, normal = model.grid, model.start("2001-03-03")
    inside = (abs(grid.lon - 30) < 10) & (abs(grid.lat - 73.5) < 2.5)
    outside = (abs(grid.lon - 30) > 10.5) | (abs(grid.lat - 73.5) > 2.625)  # past the edge cells
    np.testing.assert_allclose(sea.get("temperature")[inside], 3)
    np.testing.assert_array_equal(
        sea.get("temperature")[outside], normal.get("temperature")[outside]
    )
    np.testing.assert_array_equal(sea.get("ice"), normal.get("ice"))

    core = (abs(grid.lon - 30) < 7) & (abs(grid.lat - 73.5) < 1.5)
    east, north = grid.to_compass(*grid.to_centres(sea.get("current")))
    np.testing.assert_allclose(east[core], 0.1, atol=1e-3)
    np.testing.assert_allclose(north[core], 0, atol=1e-3)
    assert not sea.get("current")[grid.face_length == 0].any()

    share = grid.total(~outside) / grid.total(1)
    assert "The ocean files hold no ice: 100% comes from the climatology." in sea.notes
    assert f"temperature for {share:.0%} of the sea; the other {1 - share:.0%}" in " ".join(
        sea.notes
    )


@pytest.mark.filterwarnings("ignore::mallotus.coupler._basics.errors.MallotusWarning")
def test_a_run_past_the_files_is_refused_before_anything_is_written(model, tmp_path):
    forced = in_real_sea(model, ocean_file(tmp_path / "sea.nc"))
    with pytest.raises(DataError, match="cover 2001-03-01 to 2001-03-05"):
        forced.run(start="2001-03-02", days=4, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_files_of_another_sea_are_refused(model, tmp_path):
    far = ocean_file(tmp_path / "far.nc", lon=(-40, -20), lat=(40, 45))
    with pytest.raises(DataError, match="anywhere on the grid 'Barents Sea'"):
        in_real_sea(model, far).start("2001-03-02")


def test_another_sea_runs_on_its_own_files(model, tmp_path):
    file = ocean_file(tmp_path / "far.nc", lon=(-40, -20), lat=(-55, -45))
    plankton = model.without(*(model.components.keys() - {"krill", "hydrodynamics"}))
    moved = in_real_sea(plankton, file, grid=grid_from_file(file, 100))
    results = moved.run(start="2001-03-01", days=4)
    assert "ice" not in moved.components
    np.testing.assert_allclose(results.temperature[-1], 5)
    assert results.krill[-1, :, 0].mean() < results.krill[-1, :, -1].mean()  # none flow in
    with pytest.raises(DataError, match="No ocean file holds currents"):
        in_real_sea(
            plankton, ocean_file(tmp_path / "t.nc", currents=False), grid=moved.grid
        ).start()


def test_a_warm_year_warms_the_water_and_moves_the_ice(model):
    warm, cold = (model.set({"climate.anomaly": a}).start("2001-03-15") for a in (1, -1))
    kola = [model.grid.sample(sea.get("temperature"), 33.5, 71.5).item() for sea in (warm, cold)]
    assert kola[0] - kola[1] == pytest.approx(2, abs=0.3)
    assert model.grid.total(warm.get("ice")) < model.grid.total(cold.get("ice"))


def test_larvae_from_finnmark_reach_the_central_and_eastern_sea_and_budgets_close():
    @component
    class Release:
        hatchlings = sends(HATCHLINGS, "m-2")

        def step(self, now):
            site = now.grid.coastal & (abs(now.grid.lon - 27) < 4) & (abs(now.grid.lat - 71) < 1)
            now.send(self.hatchlings, site * (now.date.month == 5) * now.days)

    model = in_real_sea(reed_balchen_1982(), resolution=40).swap(eggs=Release())
    model = model.without("initial_stock", "cod", "mammals")
    results = model.run(start="2001-03-01", days=214)
    young = (results.capelin[-1] * results.cell_area).fillna(0)
    central_and_east = (results.lon > 28) & (results.lon < 60) & (results.lat < 78)
    assert young.where(central_and_east).sum() > 0.8 * young.sum() > 0
    assert young.where(results.lat > 72).sum() > 0.2 * young.sum()
    for _, budget in budget_table(results).groupby("stock"):
        terms = budget.set_index("flow").amount
        assert abs(terms.drop("closing").sum() - terms["closing"]) <= 1e-9 * terms.abs().max()


@needs_data
def test_a_data_folder_gives_the_survey_and_the_kola_series(model):
    driven = with_data(model.set({"initial_stock.zero_group": 1e11}), DATA / "stock")
    cold, warm = (driven.start(f"{year}-10-01") for year in (1981, 1990))
    assert cold.get("temperature_anomaly") < 0 < warm.get("temperature_anomaly")
    assert cold.get("capelin_number_at_age").sum() == pytest.approx(659.9e9 + 1e11)
    with pytest.raises(DataError, match="kola_temperature"):
        driven.start("2007-10-01", until="2100-01-01")


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["run", *map(str, arguments), "--no-report"])
    return stop.value.code, capsys.readouterr().err


def test_the_command_takes_many_files_in_any_order(tmp_path, capsys):
    files = [ocean_file(tmp_path / f"{day}.nc", days=[day]) for day in (2, 0, 1)]
    options = ["--resolution", 80, "--start", "2001-03-01", "--days", 2, "--out", tmp_path / "out"]
    status, said = command(capsys, "--ocean", *files, "reed-balchen-1982", *options)
    assert status == 0
    assert "Warning: The ocean files give temperature for " in said
    with open_results(tmp_path / "out") as results:
        assert "comes from the climatology" in results.comment
        assert results.crs.grid_mapping_name == "polar_stereographic"
        assert barents_grid(80).sample(results.temperature[-1].values, 30, 73) == pytest.approx(3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--resolution 40", "Add --ocean climatology"),
        ("--ocean climatology --resolution 5", "from 10 to 80 km"),
        ("--ocean missing.nc", "missing.nc"),
        ("--grid depths.nc", "need ocean files"),
    ],
)
def test_bad_options_get_one_message(tmp_path, capsys, options, message):
    status, said = command(capsys, "reed-balchen-1982", *options.split(), "--out", tmp_path)
    assert (status, said.count("\n")) == (2, 1)
    assert message in said


@needs_data
def test_a_real_file_runs_within_its_dates_only(tmp_path, capsys):
    options = ["--ocean", ARCTIC, "--start", "2016-02-02", "--resolution", 40, "--out", tmp_path]
    status, said = command(capsys, *options, "--days", 30)
    assert status == 2
    assert "cover 2016-02-01 12:00:00 to 2016-02-05 12:00:00" in said
    assert command(capsys, *options, "--days", 3)[0] == 0


def test_another_sea_is_asked_only_for_what_is_read_and_is_told_whose_stocks_it_gets(tmp_path):
    file = tmp_path / "currents.nc"
    xr.load_dataset(ocean_file(tmp_path / "sea.nc")).drop_vars("t").to_netcdf(file)
    grid = grid_from_file(file, 100)
    drift = in_real_sea(Model(grid, step="1 d", sea=BoxCurrents(), krill=Krill()), file, grid=grid)
    assert "temperature" not in drift.components
    assert drift.run(start="2001-03-01", days=1).attrs.get("comment", "").count("Barents") == 0
    with pytest.raises(DataError, match="No ocean file holds temperature"):
        in_real_sea(reed_balchen_1982(), file, grid=grid).start("2001-03-01")
    with pytest.warns(MallotusWarning, match=r"whole Barents Sea.* [\d,]+ km2 of 'currents'"):
        Model(grid, initial_stock=TypicalStock()).start()


def test_the_dates_of_a_quantity_that_no_role_gives_do_not_matter(tmp_path):
    whole = xr.load_dataset(ocean_file(tmp_path / "sea.nc"))
    whole.drop_vars("t").isel(lon=slice(20)).to_netcdf(tmp_path / "currents.nc")
    files = [tmp_path / "currents.nc", ocean_file(tmp_path / "t.nc", days=(8, 9), currents=False)]
    drift = Model(
        grid_from_file(tmp_path / "sea.nc", 100),
        sea=SeaCurrents(files=OceanFiles(files), climatology=False),
    )
    assert drift.start("2001-03-01", until="2001-03-05").get("current").max() > 0
