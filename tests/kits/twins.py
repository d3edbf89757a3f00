"""A plain NumPy twin of every kernel, with the same signature. None looks for what is empty."""

import math
from types import SimpleNamespace

import numpy as np
from scipy.ndimage import correlate1d

from kits.second_order import carry


def _ratio(top, bottom):
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom != 0)


def all_finite(values, threads):
    return np.isfinite(values).all()


def power(values, exponent, threads):
    return np.power(values, exponent)


def exp(values, threads):
    return np.exp(values)


def expm1(values, threads):
    return np.expm1(values)


def integrate(maps, area, threads):
    return (maps * area).sum(axis=1)


def totals(content, classes, area, threads):
    sums, listed = np.zeros(content.shape[:2]), content[:, classes]
    sums[:, classes] = (listed * area).sum(axis=2)
    return sums, sums.sum(axis=1), listed.min(axis=(1, 2), initial=0), sums.any(axis=0)


def gather(layer, classes, weight, group_of, groups, threads):
    maps = np.zeros((groups, layer.shape[1]))
    for c in classes:
        maps[group_of[c]] += weight[c] * layer[c]
    return maps


def scale(content, classes, change, change_of, area, threads):
    added = []
    for turn in change_of:
        difference = content[:, classes] * change[turn[classes]]
        content[:, classes] += difference
        added.append((difference @ area).sum(axis=1))
    return np.array(added)


def withdraw(content, classes, fraction, fraction_of, place_of, places, area, threads):
    taken = content[:, classes] * fraction[fraction_of[classes]]
    content[:, classes] -= taken
    maps = np.zeros((len(content), places, len(area)))
    maps[:, place_of[classes]] = taken
    return (taken @ area).sum(axis=1), maps


def deposit(layer, classes, gain, gain_of, share, area, threads):
    added = gain[gain_of[classes]] * share
    layer[classes] += added
    return (added @ area).sum()


def fractions(wanted, there, area, threads):
    sensible = (wanted >= 0).all() and np.isfinite(wanted).all()
    return _ratio(np.minimum(wanted, there), there), (wanted @ area).sum() if sensible else np.nan


def selected(amounts, classes, selectivity, threads):
    return selectivity[:, classes] @ amounts[classes]


def settle(content, classes, selectivity, fraction, threads):
    asked = selectivity[:, classes, None] * fraction[:, None]
    pressure = asked.sum(axis=0)
    taken = np.einsum("tcn,lcn->tln", asked / np.maximum(pressure, 1), content[:, classes])
    content[:, classes] *= 1 - np.minimum(pressure, 1)
    return taken


def feed(fish, density, supply, clearance, appetite, threads):
    eaten, ration = np.zeros(density.shape), np.zeros(fish.shape)
    for prey in range(len(density)):
        room = np.maximum(appetite[:, None] - ration, 0)
        wanted = np.minimum(np.outer(clearance[:, prey], density[prey]), room)
        demand = (fish * wanted).sum(axis=0)
        eaten[prey] = np.minimum(demand, supply[prey])
        ration += wanted * np.where(demand < supply[prey], 1, _ratio(eaten[prey], demand))
    return eaten, ration


def develop(content, rate, duration, threads):
    sub_steps = max(math.ceil(rate.max() * duration), 1)
    finished = np.zeros(content[:, 0].shape)
    for _ in range(sub_steps):
        moved = content * np.minimum(rate * (duration / sub_steps), 1)
        content -= moved
        content[:, 1:] += moved[:, :-1]
        finished += moved[:, -1]
    return finished


def drift(
    content,
    classes,
    current,
    swimming,
    swimming_of,
    outside,
    exchange,
    face_length,
    area,
    duration,
    threads,
    second_order=False,
):
    """In flux form: what crosses each face is taken from one cell and given to the next."""
    shape = (current.shape[1] - 1, current.shape[2] - 1)
    area = area.reshape(shape)
    u, v = current[0, :-1], current[1, :, :-1]
    across_x, across_y = face_length[0, :-1], face_length[1, :, :-1]
    mixing = np.zeros(current.shape) if exchange is None else exchange
    mix_x, mix_y = mixing[0, :-1], mixing[1, :, :-1]
    inflow = np.zeros(shape)
    inflow[:, 0] += np.maximum(u * across_x, 0)[:, 0]
    inflow[:, -1] += np.maximum(-u * across_x, 0)[:, -1]
    inflow[0] += np.maximum(v * across_y, 0)[0]
    inflow[-1] += np.maximum(-v * across_y, 0)[-1]

    left, entered = np.zeros((2, *content.shape[:2]))
    for c in classes:
        own_u, own_v = own = swimming[swimming_of[c]].reshape(2, *shape)
        if second_order:
            water = None if outside is None else outside[:, c].reshape(-1, *shape)
            maps, left[:, c], entered[:, c] = carry(
                content[:, c].reshape(-1, *shape), current, own, water, mixing, face_length, area,
                duration,
            )  # fmt: skip
            content[:, c] = maps.reshape(len(maps), -1)
            continue
        outflows = (
            (np.maximum(u[:, 1:] + own_u, 0) + mix_x[:, 1:]) * across_x[:, 1:],
            (np.maximum(-u[:, :-1] - own_u, 0) + mix_x[:, :-1]) * across_x[:, :-1],
            (np.maximum(v[1:] + own_v, 0) + mix_y[1:]) * across_y[1:],
            (np.maximum(-v[:-1] - own_v, 0) + mix_y[:-1]) * across_y[:-1],
        )
        sub_steps = max(math.ceil((sum(outflows) / area).max() * duration), 1)
        step = duration / sub_steps
        maps = content[:, c].reshape(-1, *shape)
        for _ in range(sub_steps):
            east, west, north, south = (outflow * step * maps for outflow in outflows)
            change = -(east + west + north + south)
            change[:, :, 1:] += east[:, :, :-1]
            change[:, :, :-1] += west[:, :, 1:]
            change[:, 1:] += north[:, :-1]
            change[:, :-1] += south[:, 1:]
            for rim in (east[:, :, -1], west[:, :, 0], north[:, -1], south[:, 0]):
                left[:, c] += rim.sum(axis=1)
            if outside is not None:
                arriving = inflow * step * outside[:, c].reshape(maps.shape)
                entered[:, c] += arriving.sum(axis=(1, 2))
                change += arriving
            maps = maps + change / area
        content[:, c] = maps.reshape(len(maps), -1)
    return left.sum(axis=1), entered.sum(axis=1)


def relocate(content, classes, origins, destinations, area, threads):
    for old, new in zip(origins, destinations, strict=True):
        amount = content[:, classes, old] * area[old]
        content[:, classes, old] = 0
        content[:, classes, new] += amount / area[new]


def sense(fields, wet, along_y, along_x, threads):
    blurred = np.concatenate([fields, np.ones((1, *wet.shape))]) * wet
    for axis, weights in ((1, along_y), (2, along_x)):
        blurred = correlate1d(blurred, np.r_[weights[:0:-1], weights], axis, mode="constant")
    sea = blurred[:-1, wet] / blurred[-1, wet]
    low, high = sea.min(1, initial=np.inf)[:, None], sea.max(1, initial=-np.inf)[:, None]
    scaled = np.zeros(fields.shape)
    scaled[:, wet] = _ratio(sea - low, np.where(high - low > 1e-9 * abs(high), high - low, 0))
    return scaled


def slopes(fields, per_metre, threads):
    slope = np.zeros((2, *fields.shape))
    for axis, apart in enumerate((1, per_metre.shape[2])):
        rise = (fields[:, apart:] - fields[:, :-apart]) * per_metre[axis].ravel()[:-apart]
        slope[axis, :, apart:] += rise
        slope[axis, :, :-apart] += rise
    return slope


def follow(x, y, speed, threads):
    return np.array([x, y]) * speed / np.sqrt(1 + x**2 + y**2)


def join_neighbours(density, wet, threshold, threads):
    ways = np.array([(j, i) for j in (-1, 0, 1) for i in (-1, 0, 1) if j or i])
    rows, columns = np.nonzero((density > 0) & (density < threshold))
    padded, sea = np.pad(density, 1), np.pad(wet, 1)
    j, i = rows + 1 + ways[:, :1], columns + 1 + ways[:, 1:]
    around = padded[j, i] * (sea[j, columns + 1] | sea[rows + 1, i])
    own = density[rows, columns]
    order = np.argsort(own, kind="stable")
    order = order[around.max(axis=0, initial=0)[order] > own[order]]
    origins = (rows * density.shape[1] + columns)[order]
    return origins, origins + (ways @ (density.shape[1], 1))[around.argmax(axis=0)[order]]


def _intervals(content, edges):
    """The smallest and the largest size in each class and cell."""
    mean = _ratio(content[1], content[0])
    half = np.maximum(np.minimum(mean - edges[:-1, None], edges[1:, None] - mean), 0)
    return mean - half, mean + half


def _part_above(content, low, high, limit):
    """The part of each layer that lies above a limit, where sizes are even from low to high."""
    start = np.clip(limit, low, high)
    by_number = np.where(high > low, _ratio(high - start, high - low), low > limit)
    by_size = by_number * _ratio(start + high, low + high)
    return np.concatenate([content[:1] * by_number, content[1:] * by_size])


def _part_below(content, low, high, limit):
    return _part_above(content, -high, -low, -limit)


def grow(content, occupied, gain, gain_of, edges, area, threads):
    gain = gain[gain_of]
    low, high = (end + gain for end in _intervals(content, edges))
    added = content[0] * gain
    content[1] += added
    up = _part_above(content, low, high, edges[1:, None])[:, :, :-1]
    down = _part_below(content, low, high, edges[:-1, None])[:, :, 1:]
    content[:, :, :-1] += down - up
    content[:, :, 1:] += up - down
    occupied |= content.any(axis=(0, 3))
    return (added * area).sum(axis=(1, 2))


def cut(content, occupied, origins, destinations, limit, above, edges, area, threads):
    rows = content[:, origins]
    part = _part_above if above else _part_below
    moved = part(rows, *_intervals(rows, edges), limit[:, None, None])
    content[:, origins] -= moved
    if destinations is None:
        return (moved * area).sum(axis=(2, 3)).T
    content[:, destinations] += moved
    occupied |= content.any(axis=(0, 3))
    return np.zeros((len(origins), len(content)))


def move(position, swimming, current, face_length, dx, dy, duration, threads):
    """All take a step of at most half a cell together, until each has used up its time."""
    remaining, left = np.full(position.shape[1], float(duration)), np.zeros(position.shape[1], bool)
    while (going := np.flatnonzero((remaining > 0) & ~left)).size:
        i, j = position[:, going].astype(int)
        low, high = current[:, j, i], np.stack([current[0, j, i + 1], current[1, j + 1, i]])
        velocity = low + (position[:, going] - (i, j)) * (high - low) + swimming[:, going]
        velocity /= (dx[j, i], dy[j, i])
        step = np.minimum(remaining[going], 0.5 / np.maximum(abs(velocity).sum(axis=0), 1e-300))
        remaining[going] -= step
        for axis in (0, 1):
            cell = position[:, going].astype(int)
            new = position[axis, going] + velocity[axis] * step
            crossing = np.floor(new) - cell[axis]
            cell[axis] += crossing > 0
            free = ~left[going] & ((crossing == 0) | (face_length[axis, cell[1], cell[0]] > 0))
            position[axis, going[free]] = new[free]
            left[going[free & ((new < 0) | (new >= dx.shape[1 - axis]))]] = True
            position[:, left] = 0
    return left


def _dome(temperature, q10, best, lethal):
    v = np.maximum(lethal - temperature, 0) / (lethal - best)
    y = math.log(q10) * (lethal - best + 2)
    x = (math.log(q10) * (lethal - best)) ** 2 * (1 + math.sqrt(1 + 40 / y)) ** 2 / 400
    return v**x * np.exp(x * (1 - v))


def _logistic(share, degrees, span):
    rise = np.exp(math.log(49 * (1 - share) / share) * degrees / span)
    return share * rise / (1 + share * (rise - 1))


def full_ration(mass, temperature, constants, threads):
    c = SimpleNamespace(**constants)
    if c.CEQ == 2:
        share = _dome(temperature, c.CQ, c.CTO, c.CTM)
    else:
        share = _logistic(c.CK1, temperature - c.CQ, c.CTO - c.CQ)
        share *= _logistic(c.CK4, c.CTL - temperature, c.CTL - c.CTM)
    return c.CA * mass ** (1 + c.CB) * share


def net_energy(mass, temperature, intake, level, constants, threads):
    c, t = SimpleNamespace(**constants), temperature
    if c.REQ == 2:
        factor = c.ACT * _dome(t, c.RQ, c.RTO, c.RTM)
    else:
        speed = np.where(t <= c.RTL, c.ACT * np.exp(c.BACT * t), c.RK1 * np.exp(c.RK5 * t))
        factor = np.exp(c.RQ * t) * np.exp(c.RTO * speed * mass**c.RK4)
    egested = intake * c.FA * (t**c.FB * np.exp(c.FG * level) if c.EGEQ == 2 else 1)
    excreted = (intake - egested) * c.UA * (t**c.UB * np.exp(c.UG * level) if c.EXEQ == 2 else 1)
    respired = 13560 * c.RA * mass ** (1 + c.RB) * factor
    return (intake - egested - excreted - c.SDA * (intake - egested) - respired) * (mass > 0)


def hunt(cells, appetite, prey, half_saturation, room, threads):
    left, waiting = prey.copy(), np.arange(len(cells))
    while len(waiting):  # the first in each cell's queue feeds
        here, first = np.unique(cells[waiting], return_index=True)
        level = np.minimum(left[here] / (half_saturation + left[here]), room)
        left[here] -= np.minimum(appetite[waiting[first]] * level, left[here])
        waiting = np.delete(waiting, first)
    return prey - left


def _landing(loss):
    """For a (..., state, cell) loss of classes: where it ends, and the share one class lower.

    The place is a flat index into a field with two rows of the dead put before its states.
    """
    states, cells = loss.shape[-2:]
    state = np.arange(states)[:, None]
    loss = np.clip(loss, state + 1.0 - states, state + 1.0)
    whole = np.floor(loss)
    loss -= whole
    return (state + 2 - whole.astype(np.intp)) * cells, loss


def _interpolator(field):
    """What gives a field's value after a (state, cell) loss of classes, in the cells reached."""
    values = np.pad(field, ((2, 0), (0, 0)))
    slopes = np.diff(values, axis=0, prepend=0)

    def after(loss, reached):
        index, part = _landing(np.broadcast_to(loss, field.shape))
        index += reached
        part *= slopes.take(index)
        return np.subtract(values.take(index), part, out=part)

    return after


def _barred(neighbours, speed, top_speed):
    barred = (neighbours[:, None] < 0) | (speed[:, None] > top_speed[:, None])
    barred[0] = False
    return barred


def backward(later, rule, neighbours, given, threads):
    """Whole (state, cell) fields, a move at a time: all nine at once is over twice as slow."""
    fed, barred = _interpolator(later), _barred(neighbours, given.speed, given.top_speed)
    outcomes = (e * fed(-g, neighbours[0]) for g, e in zip(given.gain, given.chance, strict=True))
    moved = _interpolator(given.survival * sum(outcomes))
    staying = moved(given.effort[0] * given.cost[:, None], neighbours[0])
    best = staying.copy() if rule is None else rule[0] * staying
    choices = np.zeros(later.shape, np.uint8)
    for move in range(1, 9):
        value = moved(given.effort[move] * given.cost[:, None], neighbours[move].clip(0))
        np.copyto(value, staying, where=barred[move])
        if rule is None:
            choices[value > best] = move
            np.maximum(best, value, out=best)
        else:
            best += rule[move] * value
    offspring = given.spawning * given.fecundity[:, None]
    choices[offspring > best] = 9
    return np.maximum(best, offspring), choices


def _landed(numbers, loss, reached, size):
    """The numbers after a loss of classes, and the starved and the growth by cell."""
    states, cells = numbers.shape[-2:]
    index, part = _landing(np.broadcast_to(loss, numbers.shape))
    index = np.stack([index, index - cells]) + reached
    shared = np.stack([numbers - numbers * part, numbers * part])
    after, before = (
        np.bincount(index.ravel(), weights.ravel(), (states + 2) * cells).reshape(-1, cells)
        for weights in (shared, shared * size[:, None])
    )
    return after[2:], after[:2].sum(axis=0), size @ after[2:] - before[2:].sum(axis=0)


def forward(numbers, choices, size, neighbours, given, threads):
    taking = numbers * (choices == np.arange(10)[:, None, None])
    held = taking[:9] * _barred(neighbours, given.speed, given.top_speed)
    taking[:9] -= held
    taking[0] += held.sum(axis=0)
    loss = given.effort[:, None] * given.cost[:, None]
    arrived, spent, shrunk = _landed(taking[:9], loss, neighbours[:, None].clip(0), size)
    after, starved, grown = _landed(
        arrived * given.survival * given.chance, -given.gain, neighbours[0], size
    )
    killed = (arrived * (1 - given.survival)).sum(axis=0)
    books = [
        taking[9].sum(axis=0),
        given.spawning * (given.fecundity @ taking[9]),
        killed,
        spent + starved,
    ]
    return shrunk + grown, after, np.stack(books), taking.sum(axis=(1, 2))


def decide(pool, first, slots, inputs, cells, reach, threshold, threads):
    hidden = (pool.shape[1] - first) // 15
    inward, outward = np.split(pool[slots, first:], [6 * hidden], axis=1)
    levels = np.einsum("in,nih->nh", inputs, inward.reshape(-1, 6, hidden))
    fired = 1 / (1 + np.exp(-levels)) > threshold
    outputs = np.einsum("nh,nhm->nm", fired, outward.reshape(-1, hidden, 9))
    return np.where((reach[cells] >= 0) | (np.arange(9) == 0), outputs, -np.inf).argmax(axis=1)


def forage(cells, siblings, mass, speed, found, stomach, threads):
    ration = np.minimum(found[cells] * speed, stomach * mass)
    return ration, np.bincount(cells, siblings * ration, len(found))


def allocate(mass, energy, ration, temperature, speed, to_gonads, constants, days, threads):
    c, active = SimpleNamespace(**constants), (speed != 0) & (mass > 0)
    respired = 13560 * c.RA * mass ** (1 + c.RB) * np.exp(c.RQ * temperature + c.RTO * speed)
    net = (c.usable * ration - respired) * days * active
    surplus = np.maximum(energy + net - c.density * mass, 0) * active
    gonads = to_gonads * surplus
    return net, np.maximum(energy + net - gonads, 0), (surplus - gonads) / c.density, gonads
