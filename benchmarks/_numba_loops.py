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


# The second-order scheme. Maps are flat, rim and all; a face has the index of the cell before it.

SERIES = tuple(1 / math.factorial(k) for k in range(13, 0, -1))


@inner
def _fit(on, back, surplus, current, swimming, exchange, width, inside, ahead):
    """The area that crosses each face either way, and the share carried at second order."""
    beyond = swimming[ahead:]
    for i in range(len(beyond)):
        velocity, mixing = current[i] + (swimming[i] + beyond[i]) / 2, exchange[i]
        speed, series = abs(velocity), 0.0
        peclet = inside[i] * speed / max(mixing, 1e-300)
        for k in range(len(SERIES)):
            series = series * min(peclet, 1e20) + SERIES[k]
        fitted = mixing / series
        on[i] = (max(velocity, 0.0) + fitted) * width[i]
        back[i] = (max(-velocity, 0.0) + fitted) * width[i]
        share = inside[i] * max(speed - 2 * mixing, 0.0) / max(speed + fitted, 1e-300)
        surplus[i] = math.copysign(share, velocity)


@inner
def _sides(after, before, row):
    """Of two sets of faces, those to the east, west, north and south of each cell off the rim."""
    return after[0, row:-row], before[0, row - 1 :], after[1, row:], before[1]


@inner
def _weigh_faces(faces, cells, sea, swimming, per_area, row, duration):
    """Work out all that depends on the swimming alone; return the sub-steps."""
    on, back, surplus, inside = faces[0], faces[1], faces[2], sea[3]
    for axis in range(2):
        _fit(
            on[axis], back[axis], surplus[axis], sea[0, axis], swimming[axis], sea[1, axis],
            sea[2, axis], inside[axis], row if axis else 1,
        )  # fmt: skip
    east, west, north, south = _sides(on, back, row)
    from_east, from_west, from_north, from_south = _sides(back, on, row)
    divergence, fastest = cells[0, row:], 0.0
    for i in range(len(east)):
        leaving = east[i] + west[i] + north[i] + south[i]
        coming = from_east[i] + from_west[i] + from_north[i] + from_south[i]
        divergence[i] = (leaving - coming) * per_area[i]
        fastest = max(fastest, leaving * per_area[i] - min(divergence[i], 0.0) / 2)
    steps = max(math.ceil(fastest * (duration / 0.9)), 1)
    step = duration / steps
    for axis in range(2):
        here, beyond = cells[0], cells[0, row if axis else 1 :]
        for i in range(len(beyond)):
            on[axis, i] *= 1 - max(surplus[axis, i], 0.0) * step / 2 * here[i]
            back[axis, i] *= 1 + min(surplus[axis, i], 0.0) * step / 2 * beyond[i]
    is_east, is_west, is_north, is_south = _sides(inside, inside, row)
    for i in range(len(east)):
        swept = step * per_area[i]
        along_x = (east[i] - from_east[i]) * is_east[i] + (from_west[i] - west[i]) * is_west[i]
        along_y = (north[i] - from_north[i]) * is_north[i]
        along_y += (from_south[i] - south[i]) * is_south[i]
        cells[1, i], cells[2, i] = swept / 2 * along_x, swept / 2 * along_y
    for i in range(len(east)):
        swept = step * per_area[i]
        cells[3, i] = swept / (swept * (east[i] + west[i] + north[i] + south[i]) - 1)
    return steps


@inner
def _limit(out, number, faces, cells, inside, row):
    """The area that each cell empties to each side, for this map of numbers."""
    east, west, north, south = _sides(faces[0], faces[1], row)
    more_east, more_west, more_north, more_south = _sides(faces[2], faces[2], row)
    is_east, is_west, is_north, is_south = _sides(inside, inside, row)
    left, above, pull_x, pull_y = number[row - 1 :], number[2 * row :], cells[1], cells[2]
    stays = cells[3]
    to_east, to_west, to_north, to_south = out[0, row:], out[1, row:], out[2, row:], out[3, row:]
    for i in range(len(east)):
        here = left[i + 1]
        e, w = (left[i + 2] - here) * is_east[i], (left[i] - here) * is_west[i]
        n, s = (above[i] - here) * is_north[i], (number[i] - here) * is_south[i]
        high, low = max(e, w, n, s, 0.0), min(e, w, n, s, 0.0)
        x, y = (e - w) / 4, (n - s) / 4
        moved = x * pull_x[i] + y * pull_y[i]
        e, w = max(more_east[i], 0.0) * (x - moved), min(more_west[i], 0.0) * (x + moved)
        n, s = max(more_north[i], 0.0) * (y - moved), min(more_south[i], 0.0) * (y + moved)
        rest = stays[i] * (east[i] * e + west[i] * w + north[i] * n + south[i] * s)
        most, least = max(e, w, n, s, rest, 1e-300), min(e, w, n, s, rest, -1e-300)
        share = min(high / most if most > high else 1.0, low / least if least < low else 1.0)
        share = (1 - 1e-12) * share / here if abs(here) > 1e-200 else 0.0
        to_east[i], to_west[i] = east[i] * (1 + share * e), west[i] * (1 + share * w)
        to_north[i], to_south[i] = north[i] * (1 + share * n), south[i] * (1 + share * s)


@inner
def _exchange(old, new, out, per_area, row, step):
    """`per_area` is 0 on the rim, which therefore stays empty."""
    left, above, result = old[row - 1 :], old[2 * row :], new[row:-row]
    east, west, north, south = out[0, row - 1 :], out[1, row:], out[2], out[3, row:]
    own_north, from_north = out[2, row:], out[3, 2 * row :]
    for i in range(len(result)):
        result[i] = left[i + 1] + step * per_area[i] * (
            east[i] * left[i]
            + west[i + 1] * left[i + 2]
            + north[i] * old[i]
            + from_north[i] * above[i]
            - (east[i + 1] + west[i] + own_north[i] + south[i]) * left[i + 1]
        )


@inner
def second_order(maps, classes, sea, swimming, field_of, per_area, row, duration, spare, work):
    """Move the listed classes of (class, layer, cell) in place, with the first layer limited.

    `sea` is the current, the exchange, the width and whether both sides are sea, by (axis, face).
    Faces are fitted once for the classes that swim alike.
    """
    faces, cells, out = work[:6].reshape(3, 2, -1), work[6:10], work[10:]
    field, steps, per_area = -1, 1, per_area[row:]
    for c in classes:
        if field_of[c] != field:
            field = field_of[c]
            steps = _weigh_faces(faces, cells, sea, swimming[field], per_area, row, duration)
        old, new = maps[c], spare
        for _ in range(steps):
            _limit(out, old[0], faces, cells, sea[3], row)
            for layer in range(len(old)):
                _exchange(old[layer], new[layer], out, per_area, row, duration / steps)
            old, new = new, old
        if steps % 2:
            for layer in range(len(old)):
                for i in range(old.shape[1]):
                    new[layer, i] = old[layer, i]
