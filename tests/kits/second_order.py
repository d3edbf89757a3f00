"""The twin of the second-order transport, in flux form. Sides are east, west, north and south."""

import math

import numpy as np

OPPOSITE = [1, 0, 3, 2]


def sides(faces):
    """What is on the faces, by (side, y, x)."""
    x, y = faces[0, :-1], faces[1, :, :-1]
    return np.array([x[:, 1:], x[:, :-1], y[1:], y[:-1]])


def beyond(maps, edge=0.0):
    """By (..., side, y, x): what a map, or each of four, has in the neighbour on that side."""
    padded = np.pad(maps, [(0, 0)] * (maps.ndim - 2) + [(1, 1)] * 2, constant_values=edge)
    cuts = (np.s_[1:-1, 2:], np.s_[1:-1, :-2], np.s_[2:, 1:-1], np.s_[:-2, 1:-1])
    return np.stack([padded[..., n, :, :][(..., *cut)] for n, cut in enumerate(cuts)], axis=-3)


def neighbours(field):
    return beyond(np.array([field] * 4))


def bernoulli(x):
    return 1 / sum(x**k / math.factorial(k + 1) for k in range(13))


def carry(maps, current, swimming, outside, exchange, face_length, area, duration):
    """One class's (layer, y, x) maps afterwards, and what left and entered by layer."""
    sign, inner = np.reshape([1, -1, 1, -1], (4, 1, 1)), neighbours(np.ones(area.shape)) > 0
    width, mixing, own = sides(face_length), sides(exchange), swimming[[0, 0, 1, 1]]
    outward = sign * (sides(current) + np.where(inner, (own + beyond(own)) / 2, own))
    speed = abs(outward)
    peclet = np.divide(speed, mixing, out=np.zeros_like(speed), where=mixing > 0)
    fitted = np.where(inner, mixing * bernoulli(peclet), mixing)
    out = (np.maximum(outward, 0) + fitted) * width
    is_sharp = inner & (width > 0) & (outward > 2 * mixing)
    surplus = np.divide(speed - 2 * mixing, speed + fitted, out=0 * speed, where=is_sharp)

    divergence = (outward * width).sum(axis=0) / area
    fastest = (out.sum(axis=0) / area - np.minimum(divergence, 0) / 2).max()
    sub_steps = max(math.ceil(fastest * (duration / 0.9)), 1)
    step = duration / sub_steps
    out = out * (1 - surplus * step / 2 * divergence)
    net = sign * (out - beyond(out[OPPOSITE])) * inner
    leaving = out.sum(axis=0) / area * step
    inflow = (np.maximum(-sign * sides(current), 0) * width * ~inner).sum(axis=0) * step

    left, entered = np.zeros((2, len(maps)))
    for _ in range(sub_steps):
        number = maps[0]
        rise = (neighbours(number) - number) * (inner & (width > 0))
        slope = ((rise[::2] - rise[1::2]) / 4)[[0, 0, 1, 1]]
        at_face = surplus * (sign * slope - step / 2 * (slope * net).sum(axis=0) / area)
        stays = (out * at_face).sum(axis=0) / area * step / (leaving - 1)
        changes = np.concatenate([at_face, stays[None]])
        room = np.where(changes > 0, rise.max(axis=0).clip(0), rise.min(axis=0).clip(None, 0))
        allowed = np.divide(room, changes, out=np.ones_like(room), where=abs(changes) > abs(room))
        more = np.divide(at_face, number, out=0 * at_face, where=abs(number) > 1e-200)
        flux = out * (1 + (1 - 1e-12) * allowed.min(axis=0) * more) * step * maps[:, None]
        change = (beyond(flux[:, OPPOSITE]) - flux).sum(axis=1)
        left += (flux * ~inner).sum(axis=(1, 2, 3))
        if outside is not None:
            change += inflow * outside
            entered += (inflow * outside).sum(axis=(1, 2))
        maps = maps + change / area
    return maps, left, entered
