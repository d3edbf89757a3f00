"""The coupler's overhead for a step of a component, beside xarray-simlab's and FINAM's.

Eleven trivial components form a chain. Ours runs with the audit on, and keeps the first one's count
as a stock with a ledger. Overhead is a long run less a short one, less the same in a bare loop.
"""

import argparse
import json
import logging
import subprocess
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path

import finam as fm
import numpy as np
from _chain import COMPONENTS, SHAPE, bare
from _timing import race, report, require_equal, timed

from mallotus.coupler import Grid, Model, Step, Variable, component, reads, stock, writes

HERE = Path(__file__).parent
SHORT, LONG = 50, 1050  # steps
LINKS = [Variable(f"link{n}", "m-2") for n in range(COMPONENTS)]


@component
class Counter:
    """Counts days."""

    count = stock(Variable("count", "m-2", substance="individuals"), "m-2")
    value = writes(LINKS[0], "m-2")

    def step(self, now: Step) -> None:
        now.add(self.count, 1.0, flow="counted")
        now[self.value] = now[self.count]


def link(before: Variable, after: Variable) -> object:
    @component
    class Link:
        """Adds one."""

        given = reads(before, "m-2")
        value = writes(after, "m-2")

        def step(self, now: Step) -> None:
            now[self.value] = now[self.given] + 1.0

    return Link()


def by_us(steps):
    links = {after.name: link(before, after) for before, after in pairwise(LINKS)}
    simulation = Model(Grid.box(SHAPE), counter=Counter(), **links).start(audit=True)
    return timed(simulation.advance, days=steps), simulation.get(LINKS[-1].name)


def by_finam(steps):
    """Grids and units match, so nothing is converted; the sums use bare arrays; no log is kept."""
    start, day, latest = datetime(2000, 10, 1), timedelta(1), {0: np.full((1, *SHAPE), -1.0)}
    grid = fm.UniformGrid([n + 1 for n in SHAPE])

    def part(n):
        def update(inputs, _):  # also called once on connecting, which brings the count to 0
            latest[n] = (inputs["in"].magnitude if n else latest[0]) + 1.0
            return {"out": latest[n]}

        inputs = {"in": fm.Info(None, grid, units="m-2")} if n else {}
        outputs = {"out": fm.Info(None, grid, units="m-2")}
        return fm.components.CallbackComponent(inputs, outputs, update, start, day)

    parts = [part(n) for n in range(COMPONENTS)]
    composition = fm.Composition(
        parts, print_log=False, log_level=logging.ERROR, slot_memory_location=None
    )
    for before, after in pairwise(parts):
        before.outputs["out"] >> after.inputs["in"]
    composition.connect(start)
    return timed(composition.run, end_time=start + steps * day), latest[COMPONENTS - 1][0]


def by_simlab(process, steps):
    print(steps, file=process.stdin, flush=True)
    if not (answer := process.stdout.readline()):
        raise SystemExit("xarray-simlab failed; its message is above.")
    return json.loads(answer)


def checked(name, way, steps):
    seconds, result = way(steps)
    require_equal(f"The chain in {name}", bare(steps), result, tolerance=0)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    own = HERE.parent / ".venv-simlab/bin/python"
    parser.add_argument("--simlab", type=Path, default=own, help="a Python with xarray-simlab")
    python = parser.parse_args().simlab
    if not python.exists():
        raise SystemExit(f"There is no {python}. Run `make install-bench`, or give --simlab.")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([python, HERE / "_simlab_chain.py"], **pipes) as process:
        ways = {
            "a bare loop": lambda steps: (timed(bare, steps), bare(steps)),
            "Mallotus": by_us,
            "xarray-simlab": partial(by_simlab, process),
            "FINAM": by_finam,
        }
        runs = {f"{w} {n}": partial(checked, w, ways[w], n) for w in ways for n in (SHORT, LONG)}
        seconds = race(runs, rounds=7)
    per_step = 1e6 / ((LONG - SHORT) * COMPONENTS)
    us = {w: per_step * (seconds[f"{w} {LONG}"] - seconds[f"{w} {SHORT}"]) for w in ways}
    ours = us["Mallotus"] - us["a bare loop"]
    for peer, least in {"xarray-simlab": 3, "FINAM": 8}.items():
        theirs = us[peer] - us["a bare loop"]
        detail = f"{ours:.3g} against {theirs:.3g} µs a component step"
        report(f"Coupler overhead: {peer}'s over ours", theirs / ours, detail, least=least)


if __name__ == "__main__":
    main()
