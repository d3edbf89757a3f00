import csv
import json
import zipfile

import netCDF4
import numpy as np
import pytest
from kits.toys import meadow

from mallotus.coupler import DataError, Grid, Model, ParameterError, Variable, component, stock
from mallotus.coupler.io import budget_table, open_results, read_snapshot, write_snapshot
from mallotus.couplings import reed_balchen_1982

FILES = ("results.nc", "annual.csv", "budget.csv")
PLAN = {"days": 400, "seed": 3}


def content(folder):
    return {name: (folder / name).read_bytes() for name in FILES}


def crash_at(share):
    def progress(date, done):
        if done >= share:
            raise MemoryError

    return progress


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    meadow().run(**PLAN, out=folder).close()
    return content(folder)


@pytest.fixture
def broken(tmp_path, monkeypatch):
    monkeypatch.setattr("mallotus.coupler._runs.running.CHECKPOINT_INTERVAL", 0)
    monkeypatch.setattr("mallotus.coupler._runs.running.CHECKPOINT_SHARE", 0.3)
    with pytest.raises(MemoryError):
        meadow().run(**PLAN, out=tmp_path, progress=crash_at(0.95))
    return tmp_path


def test_a_resumed_run_goes_on_from_its_checkpoint_to_the_same_bytes(broken, unbroken):
    shares = []
    meadow().run(**PLAN, out=broken, resume=True, progress=lambda _, s: shares.append(s)).close()
    assert 0.01 < shares[0] <= 0.951
    assert content(broken) == unbroken


def test_a_broken_run_can_be_opened(broken):
    with open_results(broken) as results:
        assert results.sizes["time"] == 13


@pytest.mark.parametrize("lost", [(), ("checkpoint.zip",), (*FILES, "checkpoint.zip"), FILES[1:]])
def test_resuming_works_whatever_is_left(tmp_path, unbroken, lost):
    meadow().run(**PLAN, out=tmp_path).close()
    for name in lost:
        (tmp_path / name).unlink()
    meadow().run(**PLAN, out=tmp_path, resume=True).close()
    assert content(tmp_path) == unbroken


@pytest.mark.parametrize(
    ("model", "plan", "message"),
    [
        (meadow().without("grazer"), PLAN, "the role 'grazer' is gone"),
        (meadow().replace(step="12 h"), PLAN, "the step was .* and is now 12 h"),
        (meadow(), PLAN | {"seed": 4}, "seed was 3 and is now 4"),
        (meadow(), PLAN | {"days": 30}, "end was 2001-11-05 and is now 2000-10-31"),
    ],
)
def test_another_run_is_refused_by_name_and_harms_nothing(broken, model, plan, message):
    before = content(broken)
    with pytest.raises(DataError, match=message):
        model.run(**plan, out=broken, resume=True)
    assert content(broken) == before


def test_a_changed_parameter_is_named(tmp_path):
    model = reed_balchen_1982().set({"temperature.spin_up": 0})
    model.run(days=1, out=tmp_path).close()
    with pytest.raises(DataError, match=r"krill\.recruitment was 0\.3 and is now 0\.4"):
        model.set({"krill.recruitment": 0.4}).run(days=1, out=tmp_path, resume=True)


def test_overwriting_needs_consent_and_spares_other_files(broken, unbroken):
    (broken / "notes.txt").write_text("mine")
    (broken / "report.html").write_text("stale")
    with pytest.raises(DataError, match="--resume to finish that run, or --overwrite"):
        meadow().run(days=1, out=broken)
    meadow().run(days=1, out=broken, overwrite=True).close()
    meadow().run(**PLAN, out=broken, overwrite=True, resume=True).close()
    assert content(broken) == unbroken
    assert (broken / "notes.txt").read_text() == "mine"
    assert not (broken / "report.html").exists()


def test_an_experiments_folder_is_left_alone(tmp_path):
    (tmp_path / "experiment.json").write_text("{}")
    with pytest.raises(DataError, match="holds an experiment"):
        meadow().run(days=1, out=tmp_path, overwrite=True)


def test_two_runs_cannot_share_a_folder(tmp_path):
    def intrude(date, done):
        meadow().run(days=1, out=tmp_path, overwrite=True)

    with pytest.raises(DataError, match="Another run is writing to"):
        meadow().run(days=2, out=tmp_path, progress=intrude)


@pytest.mark.parametrize(
    ("name", "message"), [("checkpoint.zip", "is damaged"), ("results.nc", "is cut short")]
)
def test_a_file_cut_short_is_refused(broken, name, message):
    (broken / name).write_bytes((broken / name).read_bytes()[:-2000])
    with pytest.raises(DataError, match=message):
        meadow().run(**PLAN, out=broken, resume=True)


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(DataError, match="a file is in the way"):
        meadow().run(days=1, out=tmp_path / "out")
    with pytest.raises(ParameterError, match="Give out="):
        meadow().run(days=1, resume=True)


def test_later_formats_are_refused(broken):
    with netCDF4.Dataset(broken / "results.nc", "a") as file:
        file.mallotus_format = 99
    with pytest.raises(DataError, match=r"format 99.*Upgrade"):
        open_results(broken)
    with zipfile.ZipFile(broken / "checkpoint.zip", "w") as archive:
        archive.writestr("facts.json", json.dumps({"format": 99}))
    with pytest.raises(DataError, match=r"format 99.*Upgrade"):
        read_snapshot(broken / "checkpoint.zip")


def test_a_pickle_in_a_checkpoint_is_never_loaded(broken):
    with (
        zipfile.ZipFile(broken / "checkpoint.zip", "a") as archive,
        archive.open("x.npy", "w") as f,
    ):
        np.save(f, np.array([{}]), allow_pickle=True)
    with pytest.raises(DataError, match="is damaged"):
        read_snapshot(broken / "checkpoint.zip")


def test_a_snapshot_goes_through_a_file(tmp_path):
    first, second = meadow().start(seed=5), meadow().start()
    first.advance(days=40)
    write_snapshot(first.save(), tmp_path / "state.zip")
    second.restore(read_snapshot(tmp_path / "state.zip"))
    for simulation in (first, second):
        simulation.advance(days=40)
    np.testing.assert_array_equal(first.get("weed"), second.get("weed"))


@pytest.mark.parametrize("flow", ["=1+1", "-5% harvest", " @x", "'q", 'a,"b"\rc', "NA", "spist på"])
def test_a_flow_stays_text_in_a_spreadsheet_and_comes_back_whole(tmp_path, flow):
    @component
    class Pond:
        frogs = stock(Variable("frogs", "1", position=None), "1")

        def step(self, now):
            now.add(self.frogs, 1, flow=flow)

    with Model(Grid.box((1, 1)), pond=Pond()).run(days=2, out=tmp_path) as results:
        assert budget_table(results).flow.tolist() == ["opening", flow, "closing"]
    with (tmp_path / "budget.csv").open(newline="", encoding="utf-8-sig") as file:
        cell = list(csv.DictReader(file))[1]["flow"]
    assert cell.lstrip()[0] not in "=+-@"
    assert cell.endswith(flow)
