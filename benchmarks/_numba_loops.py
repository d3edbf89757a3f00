"""Transport and feeding as a Numba user would write them.

All have x innermost, buffers made beforehand, `prange` and fast maths. Maps that are moved have a
rim of empty cells, so that no loop tests for an edge.
"""

import math

import numba
import numpy as np

compiled = numba.njit(parallel=True, fastmath=True, error_model="numpy")
inner = numba.njit(fastmath=True, error_model="numpy")


@compiled
def copy(source, target):
    for c in numba.prange(len(source)):
        for i in range(source.shape[1]):
            target[c, i] = source[c, i]


@inner
def _flux(behind, ahead, courant):
    return max(courant, 0.0) * behind + min(courant, 0.0) * ahead


@inner
def _upwind_step(old, new, u, v):
    for j in range(u.shape[0]):
        for i in range(v.shape[1]):
            here = old[j + 1, i + 1]
            east = _flux(here, old[j + 1, i + 2], u[j, i + 1])
            west = _flux(old[j + 1, i], here, u[j, i])
            north = _flux(here, old[j + 2, i + 1], v[j + 1, i])
            south = _flux(old[j, i + 1], here, v[j, i])
            new[j + 1, i + 1] = here - (east - west) - (north - south)


@compiled
def upwind(maps, spare, u, v, field_of, steps):
    """The plain loop, for equal cells and Courant numbers on faces. Odd `steps` end in `spare`."""
    for c in numba.prange(len(maps)):
        old, new = maps[c], spare[c]
        for _ in range(steps):
            _upwind_step(old, new, u[field_of[c]], v[field_of[c]])
            old, new = new, old


@inner
def _weigh(rates, current, swimming, exchange, width, per_area, duration):
    """Fill in the area that a cell empties to each side in a sub-step; return the sub-steps."""
    (ny, nx), fastest = per_area.shape, 0.0
    for side in range(4):
        axis, far = side // 2, side % 2
        up, right, sign = far * axis, far * (1 - axis), 2.0 * far - 1
        for j in range(ny):
            out, own = rates[side, j + 1, 1:], swimming[axis, j]
            flow, mix = current[axis, j + up, right:], exchange[axis, j + up, right:]
            length = width[axis, j + up, right:]
            for i in range(nx):
                out[i] = (max(sign * (flow[i] + own[i]), 0.0) + mix[i]) * length[i]
    for j in range(ny):
        for i in range(nx):
            y, x = j + 1, i + 1
            rates[4, y, x] = rates[0, y, x] + rates[1, y, x] + rates[2, y, x] + rates[3, y, x]
            fastest = max(fastest, rates[4, y, x] * per_area[j, i])
    return max(math.ceil(fastest * duration), 1)


@inner
def _weighted_step(old, new, rates, per_area, duration):
    for j in range(per_area.shape[0]):
        for i in range(per_area.shape[1]):
            y, x = j + 1, i + 1
            new[y, x] = old[y, x] + duration * per_area[j, i] * (
                rates[0, y, i + 2] * old[y, i + 2]
                + rates[1, y, i] * old[y, i]
                + rates[2, j + 2, x] * old[j + 2, x]
                + rates[3, j, x] * old[j, x]
                - rates[4, y, x] * old[y, x]
            )


@compiled
def upwind_on_any_grid(
    maps, spare, rates, current, swimming, field_of, exchange, width, per_area, duration
):
    """The same with land, uneven cells, mixing, swimming by cell and sub-steps by class, in place.

    `spare` and `rates` have a part for each thread. Rates are kept while classes swim alike.
    """
    order, threads = np.argsort(field_of), len(spare)
    for thread in numba.prange(threads):
        field, steps, own = -1, 1, rates[thread]
        for c in order[thread::threads]:
            if field_of[c] != field:
                field = field_of[c]
                steps = _weigh(own, current, swimming[field], exchange, width, per_area, duration)
            for layer in range(len(maps)):
                old, new = maps[layer, c], spare[thread]
                for _ in range(steps):
                    _weighted_step(old, new, own, per_area, duration / steps)
                    old, new = new, old
                if steps % 2:
                    for j in range(old.shape[0]):
                        for i in range(old.shape[1]):
                            new[j, i] = old[j, i]


@compiled
def feed(fish, density, supply, clearance, appetite, eaten, ration, share):
    """Each thread takes some blocks of cells through all prey and sizes."""
    block = 512
    for first in numba.prange((fish.shape[1] + block - 1) // block):
        cells = slice(first * block, (first + 1) * block)
        ration[:, cells] = 0.0
        given = share[cells]
        for prey in range(len(density)):
            met, there, demand = density[prey, cells], supply[prey, cells], eaten[prey, cells]
            demand[:] = 0.0
            for size in range(len(fish)):
                rate, full = clearance[size, prey], appetite[size]
                number, had = fish[size, cells], ration[size, cells]
                if rate > 0:
                    for i in range(len(met)):
                        demand[i] += number[i] * min(rate * met[i], full - had[i])
            for i in range(len(met)):
                taken = min(demand[i], there[i])
                given[i] = 1.0 if demand[i] < there[i] else taken / max(demand[i], 1e-300)
                demand[i] = taken
            for size in range(len(fish)):
                rate, full, had = clearance[size, prey], appetite[size], ration[size, cells]
                if rate > 0:
                    for i in range(len(met)):
                        had[i] += given[i] * min(rate * met[i], full - had[i])
