"""Moving individuals beside LADiM: forward Euler steps of an hour, on one thread.

LADiM's tracker reads a ROMS file, with the fewest levels and records that it can interpolate
between. The current along each axis varies along that axis only, so that its interpolation and
ours agree. Its release, output and forcing updates are not timed.
"""

import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import xarray as xr
from _timing import race, report_speed, require_equal, timed
from ladim.forcing import Forcing
from ladim.grid import Grid as LadimGrid
from ladim.solver import Solver
from ladim.state import State
from ladim.tracker import Tracker

from mallotus.coupler import Grid
from mallotus.cython_kernels.particles import move

NY, NX, CELL, STEP, STEPS = 90, 100, 20e3, 3600, 5
GRID = Grid.box((NY, NX), CELL)
U, V = (0.3 * np.sin(6 * np.pi * np.arange(n + 1) / n) for n in (NX, NY))  # m s-1, on faces
TIMES = np.array(["2000-01-01", "2000-01-02"], "datetime64[s]")


def write_roms(path):
    """ROMS has a rim of cells around ours, and counts from their centres."""
    centres = {"h": 200, "mask_rho": 1, "pm": 1 / CELL, "pn": 1 / CELL, "angle": 0}
    centres |= {"lon_rho": np.arange(NX + 2) / 2, "lat_rho": 65 + np.arange(NY + 2)[:, None] / 6}
    plane, first = np.zeros((NY + 2, NX + 2)), ("ocean_time", "s_rho")
    fields = {name: (("eta_rho", "xi_rho"), plane + value) for name, value in centres.items()} | {
        "u": ((*first, "eta_u", "xi_u"), np.zeros((2, 2, NY + 2, 1)) + U),
        "v": ((*first, "eta_v", "xi_v"), np.zeros((2, 2, 1, NX + 2)) + V[:, None]),
        "hc": 10.0,
        "Cs_r": ("s_rho", [-0.75, -0.25]),
        "Cs_w": ("s_w", [-1, -0.5, 0]),
    }
    encoding = {"ocean_time": {"units": "seconds since 1970-01-01", "dtype": "f8"}}
    xr.Dataset(fields, {"ocean_time": TIMES}).to_netcdf(path, encoding=encoding)


def compare(file, count):
    start = np.random.default_rng(0).uniform(2, [[NX - 2], [NY - 2]], (2, count))
    position, current = np.empty_like(start), np.stack(np.meshgrid(U, V))
    given = np.zeros_like(start), current, GRID.face_length, GRID.dx, GRID.dy, STEP, 1

    tracker, state = Tracker.create("EF", diffusion=0), State()
    state.append({"X": start[0] + 0.5, "Y": start[1] + 0.5, "Z": np.zeros(count)})
    ladim = SimpleNamespace(
        grid=LadimGrid.create(file=file),
        forcing=Forcing.create(file=file, start_time=TIMES[0], stop_time=TIMES[1], dt=STEP),
        solver=Solver.create(*TIMES, STEP),
        state=state,
    )

    def by_us():
        position[:] = start
        return sum(timed(move, position, *given) for _ in range(STEPS))

    def by_ladim():
        state["X"], state["Y"] = start + 0.5
        return sum(timed(tracker.update, ladim) for _ in range(STEPS))

    seconds = race({"ours": by_us, "LADiM": by_ladim}, rounds=20)
    ladim.forcing.close()
    theirs = np.stack([state["X"], state["Y"]]) - 0.5
    # LADiM holds the current in single precision.
    require_equal("The distances moved", position - start, theirs - start, tolerance=1e-5)
    times = (1e9 * each / (count * STEPS) for each in seconds.values())
    report_speed(f"Moving {count:,} individuals: x LADiM", *times, "ns a move", least=10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_roms(path := Path(folder, "roms.nc"))
        for count in (40_000, 400_000):
            compare(str(path), count)
