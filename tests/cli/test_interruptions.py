"""Runs that are really stopped, killed or starved of disk, and then resumed."""

import json
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")

# Checkpoints take half of the time, so that a kill often lands inside one.
SCRIPT = """
from mallotus.coupler._runs import running
from mallotus.couplings import reed_balchen_1982

running.CHECKPOINT_INTERVAL, running.CHECKPOINT_SHARE = 0, 0.5
model = reed_balchen_1982().set({"temperature.spin_up": 200, "initial_stock.centre": (25, 71.5)})
"""
PLAN = ["--start", "1982-03-01", "--days", "230", "--output-every", "2 d", "--no-report"]


def launch(out, *more, **options):
    command = [sys.executable, "-m", "mallotus.cli", "run", "sea.py", *PLAN, "--out", out, *more]
    return subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options
    )


def records(out):
    with suppress(FileNotFoundError), zipfile.ZipFile(Path(out, "checkpoint.zip")) as archive:
        return json.loads(archive.read("facts.json"))["results"][0]
    return 0


def stop(out, how, after, *more):
    with launch(out, *more) as run:
        while records(out) < after:
            assert run.poll() is None, run.stderr.read()
            time.sleep(0.013)
        run.send_signal(how)
        return run.communicate()[1], run.returncode


def test_a_run_survives_ctrl_c_sigterm_kills_and_a_full_disk():
    Path("sea.py").write_text(SCRIPT)
    with launch("whole") as whole:
        for how, after in ((signal.SIGINT, 5), (signal.SIGTERM, 15)):
            message, status = stop("broken", how, after, "--resume")
            assert status == 128 + how
            assert message.startswith("Stopped on 1982-")
            assert message.endswith("repeat the command with --resume.\n")
        for after in (30, 45, 60):
            assert stop("broken", signal.SIGKILL, after, "--resume")[1] == -signal.SIGKILL

        room = Path("broken/results.nc").stat().st_size + 200_000

        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

        with launch("broken", "--resume", preexec_fn=fill_disk) as run:
            message = run.communicate()[1]
        assert run.returncode == 2
        assert message == (
            "Error: Cannot write to broken: File too large. Mend that, and repeat the command "
            "with --resume.\n"
        )
        with launch("broken", "--resume") as run:
            assert (run.communicate()[1], run.returncode) == ("", 0)
        assert (whole.communicate()[1], whole.returncode) == ("", 0)

    for name in ("results.nc", "annual.csv", "budget.csv"):
        assert Path("broken", name).read_bytes() == Path("whole", name).read_bytes(), name
