import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
import warnings
from contextlib import contextmanager
from types import ModuleType

import pytest
from kits.toys import SEA, Weather, Weed

from mallotus.coupler import Model, component
from mallotus.coupler._basics.errors import MallotusError, MallotusWarning
from mallotus.coupler._model.loading import load_component, load_model
from mallotus.coupler.experiments import Engine, Failure
from mallotus.coupler.experiments._ensembles import ensemble

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

MODEL = Model(SEA, weather=Weather(), weed=Weed())
SIBLING = """
import functools

@functools.cache
def doubled(rate):
    return 2 * rate
"""
SCRIPT = """
import functools
import moss_rates
from mallotus.coupler import Grid, Model, Variable, component, parameter, stock

@component
class Moss:
    "Grows by chance."

    rate: float = parameter(1, "m-2 d-1", assumed=True)
    moss = stock(Variable("moss", "m-2", substance="individuals"), "m-2")

    @functools.cached_property
    def most(self):
        return moss_rates.doubled(self.rate)

    def step(self, now):
        now.add(self.moss, self.most * now.random.random(), flow="grown")

model = Model(Grid.box((1, 1), "1 m"), moss=Moss())
"""
UNGUARDED = """
import time
from mallotus.coupler.experiments._engine import Engine

with Engine(1) as engine:
    for _ in engine.map(lambda _, seconds: time.sleep(seconds), None, [0, 600]):
        print("running", flush=True)
"""


def final_state(model, seed):
    simulation = model.start(seed=seed)
    for _ in range(5):
        simulation.step()
    return {name: array.tobytes() for name, array in simulation.save().arrays.items()}


def members(model, engine):
    results = ensemble(model, {"weed.sowing": [1, 3]}, seeds=3, days=4, maps=True, engine=engine)
    assert len({member.tobytes() for member in results.weed.values}) == 6
    return {name: array.values.tobytes() for name, array in results.data_vars.items()}


def serially(function, shared, tasks):
    return dict(Engine(0).map(function, shared, tasks))


@contextmanager
def dask(folder, *arguments):
    process = subprocess.Popen(
        [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"],
        cwd=folder,
        env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(folder)},
        stderr=subprocess.DEVNULL,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """A real scheduler and two workers, none of which can see the tests' files."""
    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"
    both = [f"--scheduler-file={file}", "--dashboard-address=127.0.0.1:0"]
    worker = ["worker", *both, "--nthreads=1", "--no-nanny"]
    with (
        dask(folder, "scheduler", *both, "--port=0") as scheduler,
        dask(folder, *worker),
        dask(folder, *worker),
    ):
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address


@pytest.fixture(scope="module")
def local():
    with Engine(2) as engine:
        yield engine


@pytest.fixture
def remote(address):
    with Engine(scheduler=address) as engine:
        yield engine


@pytest.mark.exhaustive
def test_results_are_bit_identical_on_every_engine(local, remote):
    expected = members(MODEL, Engine(0))
    assert members(MODEL, local) == expected
    assert members(MODEL, remote) == expected


def test_local_workers_have_one_thread_and_listen_on_loopback_only(local):
    def look(*_):
        worker = psutil.Process()
        sockets = [*worker.net_connections(), *worker.parent().net_connections()]
        hosts = {each.laddr.ip for each in sockets if each.status == "LISTEN"}
        threads = {os.environ[f"{name}_NUM_THREADS"] for name in ("OMP", "OPENBLAS", "MKL")}
        return hosts, threads, distributed.get_worker().state.nthreads

    assert list(local.map(look, None, [0])) == [(0, ({"127.0.0.1"}, {"1"}, 1))]


@pytest.mark.parametrize("where", ["script", "notebook"])
def test_a_users_component_runs_on_workers_that_cannot_see_it(remote, tmp_path, monkeypatch, where):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "moss_rates.py").write_text(SIBLING)
    if where == "script":
        (script := tmp_path / "moss.py").write_text(SCRIPT)
        model, moss = load_model(str(script)), load_component(f"{script}:Moss")
    else:
        monkeypatch.setitem(sys.modules, "__main__", main := ModuleType("__main__"))
        exec(SCRIPT, vars(main))
        model, moss = main.model, main.Moss

    def run(model, other):  # the class travels with the model, with each task, and back
        return final_state(model, 0), final_state(model.swap(moss=other), 0), other

    tasks = [moss(rate=rate) for rate in range(6)]
    found = dict(remote.map(run, model, tasks))
    assert found == serially(run, model, tasks)
    assert found[1][0] == found[1][1] != found[2][1]


def test_tasks_are_drawn_a_few_at_a_time_and_a_borrowed_client_is_left_clean(address):
    drawn = []
    tasks = (drawn.append(number) for number in range(1000))
    with distributed.Client(address, set_as_default=False) as client:
        with Engine(client=client) as engine:
            outcomes = engine.map(lambda *_: 0, None, tasks)
            for done in range(20):
                next(outcomes)
                assert len(drawn) <= done + 4
                assert len(client.futures) <= 8
        plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
        assert plugins
        assert "mallotus" not in str(plugins)


def test_a_task_that_raises_fails_alone(remote):
    def divide(ten, by):
        return ten / by if by != 1 else sys.exit("tired")

    for engine in (Engine(0), remote):
        found = dict(engine.map(divide, 10, [5, 0, 1, 2]))
        assert (found[0], found[3]) == (2, 5)
        assert found[1].message == "ZeroDivisionError: division by zero"
        assert "in divide" in found[1].trace
        assert found[2].message == "SystemExit: tired"


def test_what_cannot_travel_is_explained(remote):
    with pytest.raises(MallotusError, match=r"cannot be sent.*lock.*--workers 0"):
        list(remote.map(max, threading.Lock(), [0]))
    [(_, failure)] = remote.map(lambda *_: threading.Lock(), None, [0])
    assert "cannot pickle" in failure.message


def test_a_task_that_always_kills_its_worker_fails_alone(local):
    def fatal(shared, task):
        return os._exit(1) if task == 1 else shared + task

    found = dict(local.map(fatal, 10, range(6)))
    assert isinstance(found[1], Failure)
    assert "worker died" in found.pop(1).message
    assert found == {0: 10, 2: 12, 3: 13, 4: 14, 5: 15}


def test_killing_a_worker_midway_loses_no_member(remote, tmp_path):
    parent, killed = os.getpid(), tmp_path / "killed"

    @component
    class Saboteur:
        """Kills the worker that takes the tenth of the ensemble's 24 steps."""

        def step(self, now):
            with (tmp_path / "steps").open("ab") as steps:
                steps.write(b".")
                steps.flush()
                if steps.tell() == 10 and os.getpid() != parent:
                    killed.touch()
                    psutil.Process().kill()

    model = MODEL.add(saboteur=Saboteur())
    assert members(model, remote) == members(model, Engine(0))
    assert killed.exists()


def test_a_cluster_without_workers_says_so():
    with (
        distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as empty,
        Engine(scheduler=empty.scheduler_address) as engine,
        warnings.catch_warnings(action="error", category=MallotusWarning),
        pytest.raises(MallotusWarning, match=r"has no workers.*dask worker tcp://127.0.0.1"),
    ):
        list(engine.map(max, 0, [1]))


def test_an_unreachable_scheduler_is_an_error():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(MallotusError, match=f"Cannot reach a Dask scheduler at {address}"):
            Engine(scheduler=address).__enter__()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(
            ({"scheduler": bad}, "not a scheduler's address.*tcp://HOST:PORT")
            for bad in ("", "tcp://", "127.0.0.1", "127.0.0.1:99999", "tpc://127.0.0.1:1")
        ),
        ({"workers": -1}, "0 or more"),
        ({"workers": 1.5}, "whole number"),
        ({"workers": 2, "scheduler": ""}, "workers or scheduler, not both"),
        ({"client": "a cluster"}, "takes a distributed.Client"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(MallotusError, match=message):
        Engine(**arguments).__enter__()


@pytest.mark.exhaustive
@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_a_script_needs_no_guard_and_ctrl_c_leaves_no_process(tmp_path):
    (tmp_path / "study.py").write_text(UNGUARDED)
    with subprocess.Popen(
        [sys.executable, "study.py"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as script:
        try:
            assert script.stdout.readline() == "running\n"
            children = psutil.Process(script.pid).children(recursive=True)
            os.killpg(script.pid, signal.SIGINT)  # as a terminal does
            # The children hold these pipes too, so this returns only once all have ended.
            _, errors = script.communicate(timeout=60)
        except BaseException:
            os.killpg(script.pid, signal.SIGKILL)
            raise
    assert children
    assert errors.count("KeyboardInterrupt") == 1
    assert "distributed." not in errors


def test_processes_that_cannot_start_are_told_of(monkeypatch):
    async def refuse(nanny):
        raise OSError("no processes")

    monkeypatch.setattr("distributed.Nanny.start_unsafe", refuse)
    message = "Cannot start local processes: no processes"
    with Engine(1) as engine, pytest.raises(MallotusError, match=message):
        list(engine.map(pow, 2, [1]))
