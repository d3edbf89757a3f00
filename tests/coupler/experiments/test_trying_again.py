"""Work that failed for a passing cause is tried again on resuming, and workers are watched."""

import time
from pathlib import Path

import pandas as pd
import pytest
from kits.searches import HEIGHTS, REED, Reed

from mallotus.coupler import MallotusError, MallotusWarning, component
from mallotus.coupler.experiments import (
    Engine,
    EngineError,
    Estimated,
    Measured,
    State,
    _workers,
    calibrate,
    least_squares,
    sensitivity,
    update,
)

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.filterwarnings("ignore::mallotus.coupler.MallotusWarning")
RATE = {"reed.rate": (0.1, 0.9)}


@component
class Reading(Reed):
    """From its second day, a fast reed needs a file."""

    def step(self, now):
        if self.rate > 0.5 and now[self.age] > 0:
            Path("mounted").read_text()
        Reed.step(self, now)


MODEL = REED.swap(reed=Reading(seedling=3, rate=0.45))
SEEN = Measured("height", {f"2000-10-0{day + 1}": 3 + 0.7 * day for day in range(1, 6)}, sd=0.1)


def too_short(model):
    return pd.Series([float(model.run(days=2).height[-1]) - 4.6])


STUDIES = {
    "sensitivity": lambda **o: sensitivity(
        MODEL, RATE, "height", samples=4, days=2, **o
    ).to_dataframe(),
    "calibrate": lambda **o: calibrate(MODEL, RATE, HEIGHTS, days=4, runs=14, **o).runs,
    "least_squares": lambda **o: least_squares(MODEL, RATE, too_short, **o).runs,
    "update": lambda **o: (
        update(
            MODEL, [SEEN], [State("height"), Estimated("reed.rate", spread=0.3)], members=8, **o
        )[["height_analysis", "failure"]]
        .drop_attrs()
        .to_dataframe()
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_a_mended_failure_leaves_no_trace(name, tmp_path, monkeypatch):
    def study(**options):
        try:
            return STUDIES[name](engine=Engine(0), **options)
        except MallotusError:
            return pd.DataFrame()

    monkeypatch.chdir(tmp_path)
    broken = study(out="out")
    assert study(out="out", resume=True).equals(broken)
    Path("mounted").touch()
    whole = study()
    assert not whole.equals(broken)
    pd.testing.assert_frame_equal(study(out="out", resume=True), whole)


@pytest.fixture
def client(tmp_path):
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "n_workers": 1}
    with (
        distributed.LocalCluster(
            dashboard_address="127.0.0.1:0", local_directory=tmp_path, **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as found,
    ):
        yield found


def test_a_paused_worker_is_reported(client, monkeypatch):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = 1e-9

    client.run(pause)
    time.sleep(0.5)  # it looks at its memory ten times a second
    monkeypatch.setattr(_workers, "_PAUSED_SECONDS", 1)
    with (
        pytest.warns(MallotusWarning, match="Dask has paused the worker at"),
        pytest.raises(EngineError, match="paused for lack of memory"),
        Engine(client=client) as engine,
    ):
        list(engine.map(max, 0, [1]))


def test_a_worker_of_another_release_is_refused_before_any_work(client, monkeypatch):
    monkeypatch.setattr(client, "run", lambda *_, workers, **__: dict.fromkeys(workers, "0.1.0"))
    with (
        pytest.raises(EngineError, match=r"has Mallotus 0\.1\.0, and this is"),
        Engine(client=client) as engine,
    ):
        list(engine.map(max, 0, [1]))


def test_a_worker_that_joins_late_checks_the_release_itself(client, monkeypatch):
    monkeypatch.setattr(_workers, "version", lambda _: "9.0")
    with (
        pytest.raises(EngineError, match=r"this is Mallotus 9\.0"),
        Engine(client=client) as engine,
    ):
        list(engine.map(max, 0, [1]))
