"""Runs that are really stopped, killed or starved of disk, and then resumed."""

import json
import os
import signal
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

forked = pytest.importorskip("kits.forked", reason="needs POSIX signals and limits").forked

# Checkpoints take half of the time, so that a kill often lands inside one.
SCRIPT = """
from mallotus.coupler._runs import running
from mallotus.couplings import reed_balchen_1982

running.CHECKPOINT_INTERVAL, running.CHECKPOINT_SHARE = 0, 0.5
model = reed_balchen_1982().set({"temperature.spin_up": 200, "initial_stock.centre": (25, 71.5)})
"""
PLAN = ["--start", "1982-03-01", "--days", "230", "--step", "2 d", "--output-every", "2 d"]


def command(out, *more):
    return ["run", "sea.py", *PLAN, "--out", out, "--no-report", *more]


def records(out):
    with suppress(FileNotFoundError), zipfile.ZipFile(Path(out, "checkpoint.zip")) as archive:
        return json.loads(archive.read("facts.json"))["results"][0]
    return 0


def resume(how=None, after=0, largest_file=None):
    """Go on with the broken run, and send it a signal after some records; give what it said."""
    log = Path("broken.txt")
    with forked(command("broken", "--resume"), log, largest_file) as run:
        while records("broken") < after:
            assert run.is_alive(), log.read_text()
            time.sleep(0.013)
        if how:
            os.kill(run.pid, how)
        run.join()
    return log.read_text(), run.exitcode


@pytest.mark.exhaustive
def test_a_run_survives_ctrl_c_sigterm_kills_and_a_full_disk():
    Path("sea.py").write_text(SCRIPT)
    with forked(command("whole"), Path("whole.txt")) as whole:
        for how, after in ((signal.SIGINT, 5), (signal.SIGTERM, 15)):
            message, status = resume(how, after)
            assert status == 128 + how
            assert message.startswith("Stopped on 1982-")
            assert message.endswith("repeat the command with --resume.\n")
        for after in (30, 45, 60):
            assert resume(signal.SIGKILL, after)[1] == -signal.SIGKILL

        assert resume(largest_file=Path("broken/results.nc").stat().st_size + 200_000) == (
            "Error: Cannot write to broken: File too large. Mend that, and repeat the command "
            "with --resume.\n",
            2,
        )
        assert resume() == ("", 0)
        whole.join()
    assert (Path("whole.txt").read_text(), whole.exitcode) == ("", 0)

    for name in ("results.nc", "annual.csv", "budget.csv"):
        assert Path("broken", name).read_bytes() == Path("whole", name).read_bytes(), name
