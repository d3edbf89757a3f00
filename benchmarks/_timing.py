"""What the benchmarks share: timing in turns, checking results, and reporting against targets."""

import json
import math
import os
import resource
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

ROWS = "MALLOTUS_BENCH_ROWS"  # names the file that collects the lines of the summary
MAXRSS_IN_MB = 1e-6 if sys.platform == "darwin" else 1024e-6


def timed(function: Callable[..., object], /, *arguments: Any, **options: Any) -> float:
    """The seconds that a call takes."""
    began = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - began


def race(entrants: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Each entrant's least time. An entrant sets itself up, runs, and returns the seconds it ran.

    They take turns, since a machine's speed drifts. A first round, which compiles, is left out.
    """
    times = [{name: run() for name, run in entrants.items()} for _ in range(rounds + 1)]
    return {name: min(turn[name] for turn in times[1:]) for name in entrants}


def apart(function: Callable[..., Any], /, *arguments: Any) -> Any:
    """Call a function in a fresh process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(function, *arguments).result()


def peak_memory() -> float:
    """This process's peak resident memory, in MB."""
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage starts from the peak of the parent process
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024e-6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * MAXRSS_IN_MB


def require_equal(what: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float = 1e-12) -> None:
    """Stop unless two results agree, to within a share of the largest value."""
    a, b = np.asarray(ours, float), np.asarray(theirs, float)
    if a.shape != b.shape:
        raise SystemExit(f"{what}: the results have shapes {a.shape} and {b.shape}.")
    gap, largest = np.abs(a - b).max(initial=0), np.abs(a).max(initial=0)
    if not gap <= tolerance * largest:
        raise SystemExit(
            f"{what}: the results differ by {gap:.2g} in {largest:.2g}, more than {tolerance:g} of "
            "it. The work is not the same, so the timings mean nothing."
        )


def report(
    what: str, figure: float, detail: str, *, least: float = -math.inf, most: float = math.inf
) -> None:
    """Print a figure beside its target, if it has one, and keep it for the summary."""
    target = f">= {least:.3g}" if least > -math.inf else f"<= {most:.3g}" if most < math.inf else ""
    verdict = target and ("met" if least <= figure <= most else "MISSED")
    row = [what, f"{figure:.2f}", target, verdict, detail]
    print("{:68}{:>7} {:8} {:7}{}".format(*row), flush=True)
    if ROWS in os.environ:
        with Path(os.environ[ROWS]).open("a") as file:
            print(json.dumps(row), file=file)


def report_speed(what: str, ours: float, theirs: float, unit: str, **target: float) -> None:
    """Report how many times as fast as another we are, from two times."""
    report(what, theirs / ours, f"{ours:.3g} against {theirs:.3g} {unit}", **target)
