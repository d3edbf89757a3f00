"""Feeding of 22 lengths on 6 prey, beside a Numba loop and the NumPy twin, on one thread.

The grids are the 1982 box and one near the size of the real sea at 20 km. Every length eats every
prey, so none of the three has anything to skip.
"""

import _numba_loops as loops
import numba
import numpy as np
from _kernels import KERNELS, TWINS
from _timing import race, report_speed, require_equal, timed

LENGTHS, PREY = 22, 6


def compare(ny, nx):
    cells, random = ny * nx, np.random.default_rng(0)
    # Some fish fill up and some do not; some prey run short and some do not.
    given = (
        random.random((LENGTHS, cells)),
        random.random((PREY, cells)),
        4 * random.random((PREY, cells)),
        random.uniform(0.1, 0.5, (LENGTHS, PREY)),
        random.uniform(0.5, 1.5, LENGTHS),
    )
    eaten, ration, share = np.empty((PREY, cells)), np.empty((LENGTHS, cells)), np.empty(cells)

    def by_numba():
        loops.feed(*given, eaten, ration, share)
        return eaten, ration

    ways = {
        "ours": lambda: KERNELS["feed"](*given, 1),
        "Numba": by_numba,
        "NumPy": lambda: TWINS["feed"](*given, 1),
    }
    for name, way in ways.items():
        for ours, theirs in zip(ways["ours"](), way(), strict=True):
            require_equal(f"Feeding by {name}", ours, theirs)
    us = race(
        {name: lambda w=way: 1e6 * min(timed(w) for _ in range(10)) for name, way in ways.items()},
        rounds=20,
    )
    for peer, least in {"Numba": 1.5, "NumPy": 10}.items():
        title = f"Feeding, {ny} x {nx} cells: x {peer}"
        report_speed(title, us["ours"] / 1000, us[peer] / 1000, "ms a call", least=least)


if __name__ == "__main__":
    numba.set_num_threads(1)
    compare(25, 25)
    compare(90, 100)
