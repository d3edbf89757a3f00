"""Upwind transport of 240 full classes on 90 x 100 cells, beside Numba, PyMPDATA and a copy.

Every entrant takes the same 20 steps in a closed box. An update is one cell of one class in a step.
"""

import argparse

import _numba_loops as loops
import numba
import numpy as np
from _timing import race, report, report_speed, require_equal, timed
from PyMPDATA import Options, ScalarField, Solver, Stepper, VectorField
from PyMPDATA.boundary_conditions import Periodic

from mallotus.coupler import Grid
from mallotus.cython_kernels.transport import drift

CLASSES, NY, NX, STEPS, ROUNDS = 240, 90, 100, 20, 10
GRID = Grid.box((NY, NX), "1 m", closed=True)
START = np.random.default_rng(0).uniform(0.5, 1.5, (CLASSES, NY, NX))
PER_UPDATE = 1e9 / (START.size * STEPS)
UNIT = "ns an update"


def gyres(courant):
    """A current on faces that takes at most this share out of a cell in unit time."""
    y, x = np.indices((NY + 1, NX + 1))
    stream = np.sin(np.pi * y / NY) * np.sin(2 * np.pi * x / NX)
    current = np.zeros(GRID.face_shape)
    current[0, :-1], current[1, :, :-1] = -np.diff(stream, axis=0), np.diff(stream, axis=1)
    u, v = current[0, :-1], current[1, :, :-1]
    leaving = sum(np.maximum(out, 0) for out in (u[:, 1:], -u[:, :-1], v[1:], -v[:-1]))
    return current * courant / leaving.max()


def courant_numbers(current, swimming):
    """The peers' form of the velocities: along x and along y by (field, face), 0 at the walls."""
    both = (current + swimming[:, :, None, None]) * GRID.face_length
    return both[:, 0, :-1].copy(), both[:, 1, :, :-1].copy()


class Ours:
    """`drift` finds its own sub-steps; the velocities are such that it takes one a unit of time."""

    def __init__(self, current, swimming, steps, threads):
        self.maps, self.steps = np.empty_like(START), steps
        fields, every = np.repeat(swimming[:, :, None], NY * NX, axis=2), np.arange(CLASSES)
        self.given = (
            self.maps.reshape(1, CLASSES, -1), every, current, fields, every % len(fields), None,
            None, GRID.face_length, GRID.area.ravel(), steps, threads,
        )  # fmt: skip

    def __call__(self):
        self.maps[:] = START
        return sum(timed(drift, *self.given) for _ in range(STEPS // self.steps))


class Numba:
    """Swaps two buffers, and so never copies."""

    def __init__(self, current, swimming, steps):
        self.buffers, self.steps = [*np.zeros((2, CLASSES, NY + 2, NX + 2))], steps
        self.given = *courant_numbers(current, swimming), np.arange(CLASSES) % len(swimming), steps

    @property
    def maps(self):
        return self.buffers[0][:, 1:-1, 1:-1]

    def __call__(self):
        self.maps[:], seconds = START, 0.0
        for _ in range(STEPS // self.steps):
            seconds += timed(loops.upwind, *self.buffers, *self.given)
            if self.steps % 2:
                self.buffers.reverse()
        return seconds


class NumbaOnAnyGrid:
    """The loop that does all that ours does: uneven cells, swimming by cell, its own sub-steps."""

    def __init__(self, current, swimming, steps, threads):
        self.rimmed, self.steps = np.zeros((1, CLASSES, NY + 2, NX + 2)), steps
        self.maps = self.rimmed[0, :, 1:-1, 1:-1]
        spare, rates = np.zeros((threads, NY + 2, NX + 2)), np.zeros((threads, 5, NY + 2, NX + 2))
        self.given = (
            self.rimmed, spare, rates, current, swimming[:, :, None, None] * np.ones((NY, NX)),
            np.arange(CLASSES), 0 * current, GRID.face_length.copy(), 1 / GRID.area, float(steps),
        )  # fmt: skip

    def __call__(self):
        self.maps[:] = START
        return sum(timed(loops.upwind_on_any_grid, *self.given) for _ in range(STEPS // self.steps))


class PyMPDATA:
    """One iteration, which is upwind, with a stepper compiled for the grid.

    A call costs it milliseconds, so the classes lie side by side in one map, walled off.
    """

    def __init__(self, current, swimming, threads):
        options, edges = Options(n_iters=1), (Periodic(), Periodic())  # no flow crosses them
        (u,), (v,) = courant_numbers(current, swimming)
        u, v = np.tile(u, (CLASSES, 1)), np.vstack([np.tile(v[:-1], (CLASSES, 1)), v[-1]])
        self.solver = Solver(
            Stepper(options=options, grid=(CLASSES * NY, NX), n_threads=threads),
            ScalarField(START.reshape(-1, NX), options.n_halo, edges),
            VectorField((v, u), options.n_halo, edges),
        )

    @property
    def maps(self):
        return self.solver.advectee.get().reshape(START.shape)

    def __call__(self):
        self.solver.advectee.get()[:] = START.reshape(-1, NX)
        return timed(self.solver.advance, STEPS)


def copying(copy):
    source, target = np.stack([START, START]).reshape(2, CLASSES, -1)
    return lambda: sum(timed(copy, source, target) for _ in range(STEPS))


def compare(entrants, **others):
    """Nanoseconds an update, once all the entrants are found to end with the same maps."""
    seconds = race(entrants | others, ROUNDS)
    for name, entrant in entrants.items():
        require_equal(f"Transport by {name}", entrants["ours"].maps, entrant.maps)
    return {name: each * PER_UPDATE for name, each in seconds.items()}


def one_field(threads, with_pympdata):
    flow = gyres(0.98), np.zeros((1, 2))
    entrants = {
        "ours": Ours(*flow, 1, threads),
        "ours, 20 a call": Ours(*flow, STEPS, threads),
        "Numba": Numba(*flow, 1),
    }
    if with_pympdata:
        entrants["PyMPDATA"] = PyMPDATA(*flow, threads)
    ns = compare(entrants, copyto=copying(lambda a, b: np.copyto(b, a)), loop=copying(loops.copy))
    ours, copy = ns["ours"], min(ns["copyto"], ns["loop"])
    title = f"Transport, one field, {threads} thread(s)"
    report_speed(f"{title}: x Numba, 1 step a call", ours, ns["Numba"], UNIT, least=1.5)
    if mpdata := ns.get("PyMPDATA"):
        alike = ns["ours, 20 a call"]
        report_speed(f"{title}: x PyMPDATA, 20 a call", alike, mpdata, UNIT, least=4)
        report_speed(f"{title}: the same, ours at 1 a call", ours, mpdata, UNIT)
    detail = f"{ours:.3g} against {copy:.3g} {UNIT}"
    report(f"{title}: time over a copy's", ours / copy, detail, most=2.5)


def field_per_class(threads):
    heading = np.random.default_rng(1).normal(size=(CLASSES, 2))
    flow = gyres(0.1), 0.85 * heading / abs(heading).sum(axis=1, keepdims=True)
    ours, general = (entrant(*flow, 5, threads) for entrant in (Ours, NumbaOnAnyGrid))
    ns = compare({"ours": ours, "Numba": Numba(*flow, 5), "Numba on any grid": general})
    title = f"Transport, a field a class, {threads} thread(s): x Numba, 5 a call"
    report_speed(title, ns["ours"], ns["Numba"], UNIT)
    title = f"Transport, a field a class, {threads} thread(s): x Numba on any grid"
    report_speed(title, ns["ours"], ns["Numba on any grid"], UNIT, least=1.8)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="without PyMPDATA, slow to compile")
    quick = parser.parse_args().quick
    for threads in (1, 2):
        numba.set_num_threads(threads)
        one_field(threads, not quick)
        field_per_class(threads)
