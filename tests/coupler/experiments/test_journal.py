import errno
import json
import os

import numpy as np
import pytest
from kits.toys import SEA, Weather

from mallotus.coupler import Model
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._model.simulation import Snapshot
from mallotus.coupler.experiments._journal import Journal

MODEL = Model(SEA, weather=Weather())
ENTRY = Snapshot({"seed": 3}, {"heat": np.arange(3.0)})


@pytest.fixture(scope="module")
def plan():
    return {"model": json.loads(MODEL.run(days=1).mallotus_model), "members": 2}


@pytest.fixture
def begun(tmp_path, plan):
    with Journal(tmp_path, plan) as journal:
        journal["0"] = ENTRY
    return tmp_path


def test_finished_work_is_there_on_resuming(begun, plan):
    with Journal(begun, plan, resume=True) as journal:
        assert "1" not in journal
        assert journal["0"].facts == ENTRY.facts
        assert journal["0"].arrays["heat"].tolist() == [0, 1, 2]


def test_work_is_replaced_only_on_request(begun, plan):
    with pytest.raises(DataError, match="holds an experiment already"):
        Journal(begun, plan)
    with pytest.raises(DataError, match="its members differs"):
        Journal(begun, {**plan, "members": 3}, resume=True)
    assert (begun / "members/0.zip").exists()
    with Journal(begun, plan, overwrite=True) as journal:
        assert "0" not in journal


@pytest.mark.parametrize("resume", [False, True])
def test_a_plain_run_is_replaced_only_on_request(tmp_path, plan, resume):
    MODEL.run(days=1, out=tmp_path).close()
    (tmp_path / "notes.txt").write_text("mine")
    before = set(tmp_path.glob("[!.]*"))
    with pytest.raises(DataError, match=r"other results \(results.nc\).*--overwrite"):
        Journal(tmp_path, plan, resume=resume)
    assert set(tmp_path.glob("[!.]*")) == before
    with Journal(tmp_path, plan, resume=resume, overwrite=True):
        left = {path.name for path in tmp_path.glob("[!.]*")}
    assert left == {"notes.txt", "experiment.json", "members"}


@pytest.mark.parametrize("text", [b"", b"[]", b"3", b"\xff", b'{"format": 1, "model": {}}'])
def test_a_damaged_plan_is_named_and_can_be_overwritten(begun, plan, text):
    (begun / "experiment.json").write_bytes(text)
    with pytest.raises(DataError, match=r"experiment.json is damaged.*--overwrite"):
        Journal(begun, plan, resume=True)
    assert (begun / "members/0.zip").exists()
    with Journal(begun, plan, resume=True, overwrite=True) as journal:
        assert "0" not in journal


def test_a_damaged_entry_is_named(begun, plan):
    (begun / "members/0.zip").write_bytes(b"PK")
    with (
        Journal(begun, plan, resume=True) as journal,
        pytest.raises(DataError, match=r"0.zip is damaged.*Remove it"),
    ):
        journal["0"]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES])
def test_a_disk_that_refuses_loses_no_finished_work(begun, plan, monkeypatch, code):
    def refuse(file):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    message = f"Cannot write to .*{os.strerror(code)}.*--resume"
    with Journal(begun, plan, resume=True) as journal, pytest.raises(DataError, match=message):
        journal["1"] = ENTRY
    assert [path.name for path in (begun / "members").iterdir()] == ["0.zip"]
    with pytest.raises(DataError, match=message):
        Journal(begun / "new", plan)


def test_a_file_is_no_folder(begun, plan):
    with pytest.raises(DataError, match="a file is in the way"):
        Journal(begun / "experiment.json", plan)


def test_a_folder_has_one_writer(tmp_path, plan):
    with Journal(tmp_path, plan), pytest.raises(DataError, match="Another run is writing"):
        Journal(tmp_path, plan, resume=True)
