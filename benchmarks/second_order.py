"""Second-order transport on one thread, beside a Numba loop of the same scheme and PyMPDATA.

A patch goes once round an eddy with no mixing, so every cell is limited. The adults of
`barents-sea` mix too, and few are. PyMPDATA's scheme is another, so it is given the grid on
which it brings the patch back as well as we do.
"""

import argparse
import math
from collections import Counter

import _numba_loops as loops
import numpy as np
from _timing import race, report_speed, require_equal, timed
from capelin_transport import drift, seasons
from PyMPDATA import Options, ScalarField, Solver, Stepper, VectorField
from PyMPDATA.boundary_conditions import Constant

from mallotus.coupler import Grid
from mallotus.couplings import barents_sea

CELLS, ORBIT, WIDTH = 64, 0.22, 0.047  # the last two as shares of the square's side
MPDATA = Options(n_iters=2, infinite_gauge=True, nonoscillatory=True)
MPDATA_CELLS = 84  # without the last two options it needs 128, and takes longer


def eddy(cells):
    """The patch, and the current on faces, in cells a turn."""
    centres = (np.arange(cells + 1) + 0.5) / cells - 0.5
    x, y = np.meshgrid(centres, centres)
    patch = np.exp(-((x - ORBIT) ** 2 + y**2) / (2 * WIDTH**2))[:-1, :-1]
    return patch, 2 * np.pi * cells * np.array([-y, x])


def error(end, start):
    return np.abs(end - start).sum() / start.sum()


def one_turn():
    """The arguments of `drift` that take the patch round."""
    (patch, current), grid, only = eddy(CELLS), Grid.box((CELLS, CELLS), "1 m"), np.arange(1)
    return {
        "content": patch.reshape(1, 1, -1), "classes": only, "current": current,
        "swimming": np.zeros((1, 2, patch.size)), "swimming_of": only, "outside": None,
        "exchange": 0 * current, "face_length": grid.face_length, "area": grid.area.ravel(),
        "duration": 1.0, "threads": 1, "second_order": True,
    }  # fmt: skip


class Ours:
    def __init__(self, call):
        self.call, self.maps = call, np.empty_like(call["content"])

    def __call__(self):
        self.maps[:] = self.call["content"]
        return timed(drift, **self.call | {"content": self.maps})


class Numba:
    """Is handed its maps with their rims on, and told which classes are empty."""

    def __init__(self, call):
        (layers, count, _), width = call["content"].shape, call["face_length"]
        ny, nx = width.shape[1] - 1, width.shape[2] - 1
        inside = 1.0 * (width > 0)
        inside[0, :, [0, nx]] = inside[1, [0, ny]] = 0
        faces = np.array([call["current"], call["exchange"], width, inside])
        sea = np.zeros((4, 2, ny + 2, nx + 2))
        sea[:, 0, 1:-1, :-1], sea[:, 1, :-1, 1:-1] = faces[:, 0, :-1], faces[:, 1, :, :-1]
        swimming = call["swimming"].reshape(-1, 2, ny, nx)
        swimming = np.pad(swimming, [(0, 0), (0, 0), (1, 1), (1, 1)], "edge")
        rimmed, cells = np.zeros((count, layers, ny + 2, nx + 2)), sea[0, 0].size
        self.maps = rimmed[..., 1:-1, 1:-1].swapaxes(0, 1)
        self.start = call["content"].reshape(self.maps.shape)
        self.given = (
            rimmed.reshape(count, layers, cells), call["classes"], sea.reshape(4, 2, cells),
            swimming.reshape(-1, 2, cells), call["swimming_of"],
            np.pad(1 / call["area"].reshape(ny, nx), 1).ravel(), nx + 2, call["duration"],
            np.zeros((layers, cells)), np.zeros((14, cells)),
        )  # fmt: skip

    def __call__(self):
        self.maps[:] = self.start
        return timed(loops.second_order, *self.given)


class PyMPDATA:
    """Takes the longest steps that are stable in the corners, as we do."""

    def __init__(self, cells):
        (self.patch, (u, v)), halo = eddy(cells), MPDATA.n_halo
        stepper = Stepper(options=MPDATA, grid=(cells, cells), n_threads=1)
        self.steps, edges = math.ceil(abs(u).max() + abs(v).max()), (Constant(0), Constant(0))
        courant = VectorField((v[:, :-1] / self.steps, u[:-1] / self.steps), halo, edges)
        self.solver = Solver(stepper, ScalarField(self.patch, halo, edges), courant)

    def __call__(self):
        self.solver.advectee.get()[:] = self.patch
        return timed(self.solver.advance, self.steps)


def beside_numba(title, calls):
    total = Counter()
    for call in calls:
        ours, theirs = Ours(call), Numba(call)
        total.update(race({"ours": ours, "Numba": theirs}, 10))
        for our, their in zip(ours.maps, theirs.maps, strict=True):
            require_equal(f"Second order, {title}", our.reshape(their.shape), their, 1e-11)
    times = 1e3 * total["ours"], 1e3 * total["Numba"]
    report_speed(f"Second order, {title}: x Numba", *times, "ms", least=1.5)


def beside_pympdata():
    ours, theirs = Ours(call := one_turn()), PyMPDATA(MPDATA_CELLS)
    times = (1e3 * each for each in race({"ours": ours, "PyMPDATA": theirs}, 10).values())
    our, their = (
        error(ours.maps, call["content"]),
        error(theirs.solver.advectee.get(), theirs.patch),
    )
    print(f"Errors of {our:.3f} on {CELLS} cells a side, and {their:.3f} on {MPDATA_CELLS}")
    if not math.isclose(our, their, rel_tol=0.03):
        raise SystemExit("The errors are not the same. Change MPDATA_CELLS until they are.")
    report_speed("Second order, to the same error: x PyMPDATA", *times, "ms", least=5)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="without PyMPDATA, slow to compile")
    quick = parser.parse_args().quick
    beside_numba("a patch in an eddy", [one_turn()])
    beside_numba("real capelin at 80 km", seasons(barents_sea()))
    if not quick:
        beside_pympdata()
