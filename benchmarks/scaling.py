"""Time and peak memory for ten times the years, the cells and the individuals, on one thread.

Each run has a process of its own. The small and the large take turns.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from _kernels import KERNELS, named, replaced
from _timing import apart, peak_memory, report, timed

from mallotus.couplings import barents_sea, huse_2004, reed_balchen_1982


def years(count):
    """A whole run of `reed-balchen-1982`, written to a folder. Its memory is the process's."""
    model = reed_balchen_1982().with_transport("upwind")
    with tempfile.TemporaryDirectory() as folder:
        model.run(days=2, out=Path(folder, "warming")).close()
        return count, timed(model.run, years=count, out=Path(folder, "run")), peak_memory()


def work_in_years():
    """A stock starts in few classes and spreads into more, so its first years are the cheapest."""
    simulation, maps = reed_balchen_1982().with_transport("upwind").start(), []

    def counting(content, classes, *more):
        maps[-1] += len(content) * len(classes)
        return KERNELS["drift"](content, classes, *more)

    with replaced({"drift": counting}):
        for _ in range(20):
            maps.append(0)
            simulation.advance(days=365)
    detail = f"{sum(maps):,} and {sum(maps[:2]):,} maps"
    report("Ten times the years: maps to carry", sum(maps) / sum(maps[:2]), detail)


def cells(resolution):
    """Two days of `barents-sea` in steps of an hour, which need no sub-steps on either grid."""
    before = peak_memory()
    model = barents_sea(resolution=resolution).replace(step="1 h").with_transport("upwind")
    simulation = model.start()
    with replaced({"drift": in_one_sub_step}):
        simulation.step()
    return model.grid.wet.size, timed(simulation.advance, days=2), peak_memory() - before


def in_one_sub_step(*arguments, **options):
    call = named("drift", arguments, options)
    speeds = [call[name] for name in ("current", "swimming", "exchange") if call[name] is not None]
    swept = 4 * sum(np.abs(speed).max() for speed in speeds) * call["face_length"].max()
    if swept * call["duration"] > call["area"].min():
        raise SystemExit("Transport may take sub-steps, so the two grids cannot be compared.")
    return KERNELS["drift"](**call)


def individuals(count):
    """Ten days of `huse-2004`, with this many capelin and as many cod."""
    before = peak_memory()
    simulation = huse_2004().set({"adults.count": count, "cod.count": count}).start()
    simulation.step()
    return count, timed(simulation.advance, days=10), peak_memory() - before


# The work, its two sizes, and the most that memory may grow.
WORK = {
    "years": (years, (2, 20), 1.1),
    "cells": (cells, (63.25, 20), 11),
    "individuals": (individuals, (40_000, 400_000), 11),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=WORK)
    parser.add_argument("--rounds", type=int, default=2)
    options = parser.parse_args()
    for name in [options.only] if options.only else WORK:
        work, sizes, most = WORK[name]
        runs = [[apart(work, size) for size in sizes] for _ in range(options.rounds)]
        (few, short, small), (many, long, large) = np.min(runs, axis=0)
        to_ten = 10 * few / many  # a grid is not exactly ten times as large
        title, span = f"Ten times the {name}", f"for {many:,.0f} and {few:,.0f}"
        report(
            f"{title}: time", to_ten * long / short, f"{long:.3g} and {short:.3g} s {span}", most=11
        )
        report(
            f"{title}: memory", to_ten * large / small, f"{large:.0f} and {small:.0f} MB", most=most
        )
        if name == "years":
            work_in_years()
