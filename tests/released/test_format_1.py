"""The second promise: what the first release stored opens, whole, in this one."""

import json
import re
import runpy
import shutil
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kits.reports import Page

from mallotus.cli import main
from mallotus.components import EvolvedPopulation
from mallotus.coupler.bmi import ModelBmi
from mallotus.coupler.experiments import open_ensemble
from mallotus.coupler.io import annual_table, budget_table, open_results, read_snapshot
from mallotus.couplings import read_advice, read_hindcast

STORED = Path(__file__).with_name("format-1")
EXPECTED = json.loads((STORED / "expected.json").read_text())
MENDED = json.loads(STORED.with_name("format-1-mended.json").read_text())  # and by which faults
CLOSE = 1e-6  # later kernels may round differently
models = SimpleNamespace(**runpy.run_path(str(STORED / "models.py")))


@pytest.fixture(autouse=True)
def _copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))
    monkeypatch.setattr(sys, "path", list(sys.path))


def mallotus(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 0


def assert_holds(opened, file):
    with xr.open_dataset(file, decode_timedelta=False) as stored:
        for name, variable in stored.variables.items():
            xr.testing.assert_identical(opened.variables[name], variable)
        assert stored.attrs.keys() <= opened.attrs.keys()


def stored_model():
    """The run's model, with the values of its day for any default that has been refitted."""
    with open_results("run") as results:
        roles = json.loads(results.mallotus_model)["roles"]
    model = with_values(models.capelin(), roles).with_transport("upwind")
    added = ("hydrodynamics.diffusivity", "copepods.eddy_share", "krill.eddy_share")
    return model.set(dict.fromkeys((*added, "adults.diffusivity"), 0))


def with_values(model, roles):
    return model.set(
        {
            f"{role}.{name}": parameter["value"]
            for role, filler in roles.items()
            for name, parameter in filler["parameters"].items()
        }
    )


def test_a_run_opens_whole():
    with open_results("run") as results:
        assert_holds(results, "run/results.nc")
        pd.testing.assert_frame_equal(budget_table(results), pd.read_csv("run/budget.csv"))
        annual = pd.read_csv("run/annual.csv", index_col="year").drop(columns="date")
        assert annual.capelin_biomass_kt[1981] > 0
        np.testing.assert_allclose(annual_table(results)[annual.columns], annual)


def test_the_command_finishes_a_run_as_it_began(capsys):
    Path("later.py").write_text(
        "from models import Grid, c, capelin\n"
        "model = capelin().replace(Grid.box((4, 4), '200 km'), step='12 h', mammals=None)\n"
        "model = model.swap(quota=c.FixedQuota()).set({'krill.recruitment': 7})\n"
    )
    Path("same.py").write_text("from models import capelin\nmodel = capelin()\n")
    options = [f"--{key.replace('_', '-')}={value}" for key, value in models.RUN.items()]
    for script in ("same", "later"):
        shutil.copytree("run", script)
        mallotus("run", f"{script}.py", *options, "--out", script, "--resume", "--no-report")
        assert "the transport was upwind and is now second-order" in capsys.readouterr().out
    stored_model().run(**models.RUN, out="run", resume=True).close()
    for file in ("results.nc", "budget.csv"):
        assert len({Path(folder, file).read_bytes() for folder in ("run", "same", "later")}) == 1


def test_an_unfinished_run_resumes():
    assert "1981-10-03" in repr(read_snapshot("run/checkpoint.zip"))
    with stored_model().run(
        **models.RUN, out="run", resume=True, progress=(dates := {}).__setitem__
    ) as results:
        amounts = budget_table(results).set_index(["year", "stock", "flow"]).amount
        assert results.sizes["time"] == 3
    assert [date.day for date in dates] == [4, 5, 6, 7]  # and not anew from its start
    moved = {tuple(row[:3]): row[3] for row in MENDED["run"]}
    for year, stock, flow, released, _ in EXPECTED["run"]:
        scale = max(abs(row[3]) for row in EXPECTED["run"] if row[1] == stock)
        amount = moved.get((year, stock, flow), released)
        assert amounts[year, stock, flow] == pytest.approx(amount, abs=CLOSE * scale)


@pytest.mark.filterwarnings("ignore:The saved state goes on with the upwind")
def test_individuals_go_on_with_their_genomes():
    snapshot = read_snapshot("individuals.zip")
    simulation = with_values(models.evolving(), snapshot.facts["model"]["roles"]).start()
    simulation.restore(snapshot)
    with netCDF4.Dataset("population.nc") as file:
        np.testing.assert_array_equal(EvolvedPopulation.of(simulation).genomes, file["genomes"][:])
    for days, totals in zip(
        (0, models.EVOLVED_DAYS), EXPECTED["individuals"].values(), strict=True
    ):
        simulation.advance(days=days)
        assert min(totals.values()) >= 0 < max(totals.values())
        assert {name: simulation.totals(name) for name in totals} == pytest.approx(totals, CLOSE)


def test_a_population_opens_whole():
    EvolvedPopulation.load("population.nc").save("again.nc")
    with xr.open_dataset("again.nc", decode_timedelta=False) as again:
        assert_holds(again, "population.nc")


def test_an_ensemble_opens_whole_and_only_its_missing_member_is_run():
    with open_ensemble("ensemble") as results:
        assert_holds(results, "ensemble/ensemble.nc")
    Path("ensemble/members/000001.zip").unlink()
    done = []
    options = {"out": "ensemble", "resume": True, "progress": lambda n, _: done.append(n)}
    with models.experiment("ensemble", **options) as results:
        np.testing.assert_allclose(results.frog_count.sel(year=2001), [365, 3 * 365])
    assert done == [1, 2]


@pytest.mark.filterwarnings("ignore::mallotus.coupler.MallotusWarning")
@pytest.mark.parametrize("name", ["sensitivity", "calibration", "updating"])
def test_an_experiment_resumes_with_its_finished_work(name):
    def members():
        return {file: file.stat().st_ino for file in Path(name, "members").iterdir()}

    before = members()
    found = models.experiment(name, out=name, resume=True)
    assert before.items() <= members().items()
    if name == "calibration":
        assert found.fit.start[0] == pytest.approx(2 * 365)
    else:
        with xr.open_dataset(STORED / name / f"{name}.nc") as stored:
            key = "mu_star" if name == "sensitivity" else "analysis"
            np.testing.assert_allclose(found[key], stored[key], CLOSE)


def test_an_advice_and_a_hindcast_open_whole():
    advice, stored = read_advice("advice"), json.loads(Path("advice/advice.json").read_text())
    for name in stored.keys() - {"format", "notice"}:
        assert getattr(advice, name) == stored[name]
    hindcast, table = read_hindcast("hindcast"), pd.read_csv("hindcast/hindcast.csv", index_col=0)
    np.testing.assert_allclose(hindcast.table[table.columns], table)
    assert_holds(hindcast.updating, "hindcast/updating.nc")


@pytest.mark.parametrize(
    ("folder", "text"),
    [
        ("run", "This run is unfinished"),
        ("ensemble", "2 of 2 members finished"),
        ("hindcast", "steady, 1991-1992"),
        ("advice", "after the survey of 2001"),
    ],
)
def test_the_report_is_rebuilt(folder, text):
    mallotus("report", folder)
    assert text in Page(Path(folder, "report.html")).text


def test_parameter_files_are_read(capsys):
    mallotus("describe", "reed-balchen-1982", "--parameters", "parameters.toml")
    mallotus("describe", "models.py", "--parameters", "calibration/parameters.toml")
    fitted = pd.read_csv("calibration/estimates.csv").fitted[0]
    printed = " ".join(capsys.readouterr().out.split())
    for row in ("krill.recruitment 2 ", "centre 25, 71.5 ", f"frogs.arrival {fitted:g} "):
        assert row in printed


def test_bmi_settings_are_read():
    bmi = ModelBmi()
    bmi.initialize("bmi.toml")
    bmi.update_until(bmi.get_end_time())
    assert bmi.get_value_ptr("frogs") == pytest.approx(24 * 0.5 * 10)


def test_nothing_stored_is_a_pickle_or_names_a_private_module():
    for file in STORED.rglob("*.*"):
        if file.suffix == ".zip":
            with zipfile.ZipFile(file) as archive:
                content = archive.read("facts.json")
                for name in set(archive.namelist()) - {"facts.json"}:
                    np.load(archive.open(name), allow_pickle=False)
        else:
            content = b"" if file.suffix in (".py", ".pyc") else file.read_bytes()
        assert set(re.findall(rb"mallotus\.[\w.]+", content)) <= {b"mallotus.components"}, file
