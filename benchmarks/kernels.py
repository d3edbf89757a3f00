"""Time every kernel beside its NumPy twin, in nanoseconds per cell update.

A cell update is one layer of one class in one cell; for `feed`, one size and prey in one cell.
"""

import argparse
import copy
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import twins
from kernel_cases import CASES


def workloads(shape, count):
    """Yield a label, a kernel's name, its arguments and the cell updates that they ask for."""
    cells, every = shape[0] * shape[1], np.arange(count)
    for name, (_, make) in CASES.items():
        if name == "relocate":  # it touches a few cells only
            given = make(np.random.default_rng(0), shape, count) | {"classes": every}
            yield name, name, given, 2 * count * len(given["origins"])
            continue
        given = make(np.random.default_rng(0), shape, count)
        # No class is skipped, and one sub-step is enough.
        full = {"classes": every, "duration": 0.05, "outside": None, "weight": np.ones(count)}
        given |= {key: value for key, value in full.items() if key in given}
        if "occupied" in given:
            given["occupied"][...] = 1
        if name == "drift":
            given["swimming_of"] = 0 * every
            yield "drift, one velocity", name, given, given["content"].size
            own = {"swimming": given["swimming"][every % 3], "swimming_of": every}
            yield "drift, one per class", name, given | own, given["content"].size
        elif name in ("full_ration", "net_energy", "hunt"):  # an update is one individual
            yield name, name, given, len(given.get("mass", given.get("cells")))
        elif name in ("backward", "forward"):  # an update is one state in one cell
            yield name, name, given, count * len(given["spawning"])
        elif name == "move":
            yield "move, per individual", name, given, given["position"].shape[1]
        elif name == "feed":
            given["clearance"] += 0.1
            yield name, name, given, given["clearance"].size * cells
        elif name == "cut":  # limits at the top, so that every class of the origins is cut
            given |= {"limit": np.full(2, given["edges"][-1]), "above": False}
            yield name, name, given, given["content"][:, given["origins"]].size
        else:
            yield name, name, given, given.get("content", given.get("layer")).size


def best_time(function, given, threads, repeats):
    """The shortest of several calls, each on a fresh copy, in nanoseconds."""
    times = []
    for _ in range(repeats):
        fresh = copy.deepcopy(given)
        begin = time.perf_counter_ns()
        function(**fresh, threads=threads)
        times.append(time.perf_counter_ns() - begin)
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shape", type=int, nargs=2, default=(90, 100), metavar=("NY", "NX"))
    parser.add_argument("--classes", type=int, default=240)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    rows, columns = options.shape
    print(f"{options.classes} classes on {rows} x {columns} cells, {options.threads} thread(s)")
    print(f"{'ns per cell update':22}{'kernel':>8}{'NumPy':>8}{'ratio':>7}")
    for label, name, given, updates in workloads(options.shape, options.classes):
        kernel, twin = (
            best_time(function, given, options.threads, options.repeats) / updates
            for function in (CASES[name][0], getattr(twins, name))
        )
        print(f"{label:22}{kernel:8.2f}{twin:8.2f}{twin / kernel:7.1f}")


if __name__ == "__main__":
    main()
