"""What we write keeps to CF-1.11, and reads back whatever its dates."""

import netCDF4
import numpy as np
import pytest
from compliance_checker.runner import CheckSuite, ComplianceChecker
from kits.reports import Page
from kits.toys import meadow
from numpy.testing import assert_allclose

from mallotus.components import BoxCurrents, Krill
from mallotus.coupler import Grid, Model
from mallotus.coupler.experiments import Engine, ensemble
from mallotus.coupler.io import sample_ocean
from mallotus.coupler.report import write_report
from mallotus.couplings import barents_sea, in_real_sea

pytestmark = pytest.mark.filterwarnings("ignore:These years are made up")
PLAN = {"start": "1981-09-21", "days": 20, "output_every": "5 d"}
DAY = 86400


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    out = tmp_path_factory.mktemp("cf")
    barents_sea().run(**PLAN, out=out / "run").close()
    ensemble(barents_sea(), seeds=1, maps=True, engine=Engine(0), out=out / "many", **PLAN).close()
    return {"run": out / "run/results.nc", "ensemble": out / "many/ensemble.nc"}


# The checker errs twice: `leap_seconds` came with CF-1.12, and a scalar may have bounds (7.1).
NOT_OF_1_11 = "'leap_seconds: none'", "_depth should have at least two dimensions"


@pytest.mark.exhaustive
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("kind", ["run", "ensemble"])
def test_the_ioos_checker_finds_no_fault(kind, files, tmp_path):
    path = files[kind]
    if kind == "ensemble":  # a small one, since the checker takes long over each variable
        model = in_real_sea(
            Model(Grid.box((1, 1)), name="drift", sea=BoxCurrents(), krill=Krill()), resolution=80
        )
        ensemble(model, seeds=1, maps=True, engine=Engine(0), out=tmp_path, days=1).close()
        path = tmp_path / "ensemble.nc"
    CheckSuite.load_all_available_checkers()
    verdict = tmp_path / "verdict.txt"
    _, crashed = ComplianceChecker.run_checker(
        str(path), ["cf:1.11"], 0, "normal", output_filename=str(verdict)
    )
    remarks = [line for line in verdict.read_text().splitlines() if line.startswith("* ")]
    assert not crashed
    assert [line for line in remarks if not any(known in line for known in NOT_OF_1_11)] == []


@pytest.mark.parametrize("kind", ["run", "ensemble"])
def test_sums_have_their_periods_and_temperatures_their_depths(files, kind):
    with netCDF4.Dataset(files[kind]) as file:

        def depth(name):
            listed = (file[each] for each in file[name].coordinates.split())
            (found,) = (each for each in listed if getattr(each, "positive", "") == "down")
            return found

        bounds = file[file["time"].bounds][:] / DAY
        assert bounds.tolist() == [[0, 0], [0, 5], [0, 10], [10, 15], [10, 20]]
        assert file["cod_prey_taken"].cell_methods == "time: sum"
        assert (file["catch_kt"].cell_methods, file["catch_kt"].units) == ("year: sum", "Gg")
        assert file["M_per_year"].cell_methods == "year: mean"
        assert file[depth("temperature").bounds][:].tolist() == [0, 200]
        assert depth("surface_temperature")[:] == 0
        assert_allclose(depth("bottom_temperature")[:], barents_sea().grid.depth)
        assert file["temperature_anomaly"].units_metadata == "temperature: difference"
        assert file["temperature"].units_metadata == "temperature: on_scale"
        assert "units_metadata" not in file["time"].ncattrs()


def test_results_are_read_back_as_an_ocean_file(files):
    with netCDF4.Dataset(files["run"]) as file:
        lon, lat, warmth = (
            file["lon"][8, 12],
            file["lat"][8, 12],
            file["surface_temperature"][1, 8, 12],
        )
    assert sample_ocean(files["run"], lon, lat, "1981-09-26").temperature == pytest.approx(warmth)


@pytest.mark.parametrize("start", ["0001-01-01", "1677-01-01", "2261-10-01", "9000-10-01"])
def test_a_run_of_any_date_reports_like_any_other(start, tmp_path):
    plan = {"start": start, "days": 730, "output_every": "365 d"}
    many = ensemble(meadow(), seeds=2, engine=Engine(0), out=tmp_path / "many", **plan)
    with meadow().run(**plan, out=tmp_path / "one") as one, many:
        for results in (one, many, meadow().run(**plan)):
            assert results.time.values[0] == np.datetime64(start)
            assert results.time.values[-1] == np.datetime64(start) + np.timedelta64(730, "D")
    for name in ("one", "many"):
        assert start in Page(write_report(tmp_path / name)).text
