"""Whole commands, start-up and output included: beside the first release, and on two threads.

The release and this checkout's last commit are built side by side, and run on the same libraries.
The release cannot be held to narrower vectors, so `--isa` of `run_all.py` holds only ours.
"""

import argparse
import os
import shlex
import site
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xarray as xr
from _timing import MAXRSS_IN_MB, report, report_speed

ROOT, RELEASE = Path(__file__).parents[1], "18f313b"
DATA = ROOT.parent / "shared" / "data" / "stock"


def build(commit, folder):
    """Install a commit by itself into a folder, unless it is there."""
    if not (target := folder / commit).exists():
        source = f"git+{ROOT.as_uri()}@{commit}"
        pip = sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"
        subprocess.run([*pip, target, source], check=True)
    return target


def command(package, words, out):
    """The seconds and the peak MB of the largest process, for one command of an installed build."""
    paths = os.pathsep.join([str(package), *site.getsitepackages()])
    line = [
        sys.executable,
        "-S",
        "-m",
        "mallotus.cli",
        *shlex.split(words),
        "--out",
        out,
        "--overwrite",
    ]
    began = time.perf_counter()  # -S leaves out the hook of an editable install
    environment, quiet = os.environ | {"PYTHONPATH": paths}, subprocess.DEVNULL
    process = subprocess.Popen(line, env=environment, stdout=quiet, stderr=quiet, cwd=out.parent)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"mallotus {words} failed, as built in {package}.")
    return time.perf_counter() - began, usage.ru_maxrss * MAXRSS_IN_MB


def against_release(builds, words, out, rounds, most=1):
    turns = [[command(package, words, out) for package in builds] for _ in range(rounds)]
    (then, had), (now, has) = np.min(turns, axis=0)
    title = f"mallotus {words.partition(' --data')[0]}"
    report(
        f"{title}: time over the release's", now / then, f"{now:.1f} and {then:.1f} s", most=most
    )
    report(f"{title}: memory over the release's", has / had, f"{has:.0f} and {had:.0f} MB", most=1)


def on_two_threads(package, folder):
    words = "run --resolution 20 --years 3 --threads"
    turns = [
        [command(package, f"{words} {n}", folder / f"threads{n}")[0] for n in (1, 2)]
        for _ in range(2)
    ]
    one, two = np.min(turns, axis=0)
    first, second = (xr.load_dataset(folder / f"threads{n}" / "results.nc") for n in (1, 2))
    if not first.equals(second):
        raise SystemExit("Two threads changed the results.")
    report_speed(f"mallotus {words} 2: x one thread", two, one, "s", least=1.6)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--builds", type=Path, help="a folder that keeps them for another time")
    parser.add_argument("--data", type=Path, default=DATA, help="the tables for the hindcast")
    options = parser.parse_args()
    head = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], cwd=ROOT, text=True)
    with tempfile.TemporaryDirectory() as name:
        folder, out = Path(name), Path(name, "out")
        builds = [build(commit, options.builds or folder) for commit in (RELEASE, head.strip())]
        for model in ("barents-sea", "reed-balchen-1982"):
            against_release(builds, f"run {model}", out, rounds=4)
            against_release(builds, f"run {model} --years 10", out, rounds=2)
        against_release(builds, "run --resolution 20", out, rounds=2)
        on_two_threads(builds[1], folder)
        if options.data.exists():
            words = (
                f"hindcast --data {shlex.quote(str(options.data.resolve()))} --from 1982 --to 2007"
            )
            against_release(builds, words, folder / "hindcast", rounds=2, most=1 / 3)
        else:
            print(f"There is no {options.data}, so the hindcast is left out. Give --data.")


if __name__ == "__main__":
    main()
