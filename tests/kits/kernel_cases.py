"""Random arguments for every kernel, by name, for the tests and the benchmark."""

import numpy as np

from mallotus.components.capelin._shared.moves import neighbours_of
from mallotus.components.capelin.optimal.stage import Stage
from mallotus.cython_kernels import (
    bioenergetics,
    elementary,
    feeding,
    growth,
    hunting,
    network,
    optimisation,
    particles,
    reserves,
    scaling,
    sensing,
    settlement,
    stages,
    sums,
    transport,
)


def patchy(random, *shape):
    """Amounts of which a third are exactly zero."""
    return random.random(shape) * (random.random(shape) < 2 / 3)


def _stock(random, shape, count):
    content = patchy(random, 2, count, shape[0] * shape[1])
    return {"content": content, "classes": random.permutation(count)[: count - count // 4]}


def _area(random, shape):
    return random.uniform(0.5, 2, shape[0] * shape[1])


def _sized(random, shape, count):
    """Four rows of size classes with uneven edges, a third layer, and some classes empty."""
    sizes, cells = max(count // 4, 1), shape[0] * shape[1]
    edges = 1 + np.cumsum(random.uniform(0.5, 2, sizes + 1))
    occupied = (random.random((4, sizes)) < 0.75).astype(np.uint8)
    number = patchy(random, 4, sizes, cells) * occupied[..., None]
    mean = random.uniform(edges[:-1, None], edges[1:, None], number.shape)
    content = np.stack([number, number * mean, number * random.random(number.shape)])
    return {"content": content, "occupied": occupied, "edges": edges, "area": _area(random, shape)}


def _totals(random, shape, count):
    return _stock(random, shape, count) | {"area": _area(random, shape)}


def _gather(random, shape, count):
    stock = _stock(random, shape, count)
    return {
        "layer": stock["content"][0],
        "classes": stock["classes"],
        "weight": patchy(random, count),
        "group_of": random.integers(3, size=count),
        "groups": 3,
    }


def _scale(random, shape, count):
    maps = {
        "change": random.uniform(-1, 0, (3, np.prod(shape))) * [[1], [0], [1]],
        "change_of": random.integers(3, size=(2, count)),
    }
    return _stock(random, shape, count) | maps | {"area": _area(random, shape)}


def _withdraw(random, shape, count):
    maps = {
        "fraction": patchy(random, 3, np.prod(shape)),
        "fraction_of": random.integers(3, size=count),
        "place_of": random.permutation(count),
        "places": count,
    }
    return _totals(random, shape, count) | maps


def _deposit(random, shape, count):
    stock = _totals(random, shape, count)
    return {
        "layer": stock.pop("content")[0],
        "gain": patchy(random, 3, np.prod(shape)),
        "gain_of": random.integers(3, size=count),
        "share": patchy(random, np.prod(shape)),
    } | stock


def _all_finite(random, shape, count):
    values = patchy(random, count * np.prod(shape))
    values[random.integers(len(values))] = random.choice([1, 1, np.nan, np.inf, -np.inf])
    return {"values": values}


def _integrate(random, shape, count):
    return {"maps": patchy(random, count, np.prod(shape)), "area": _area(random, shape)}


def _fractions(random, shape, count):
    wanted, there = patchy(random, 2, count, np.prod(shape))
    return {"wanted": wanted, "there": there, "area": _area(random, shape)}


def _sense(random, shape, count):
    weights = {
        name: random.uniform(0.1, 1, random.integers(1, 6)) for name in ("along_y", "along_x")
    }
    return {"fields": patchy(random, count, *shape), "wet": random.random(shape) < 0.8} | weights


def _slopes(random, shape, count):
    return {"fields": patchy(random, count, np.prod(shape)), "per_metre": patchy(random, 2, *shape)}


def _follow(random, shape, count):
    x, y = random.normal(0, 2, (2, count * np.prod(shape)))
    return {"x": x, "y": y, "speed": patchy(random, len(x))}


def _join_neighbours(random, shape, count):
    return {"density": patchy(random, *shape), "wet": random.random(shape) < 0.6, "threshold": 0.6}


def _settle(random, shape, count):
    claims = {
        "selectivity": patchy(random, 4, count).take(random.integers(min(count, 3), size=count), 1),
        "fraction": patchy(random, 4, np.prod(shape)),
    }
    return _stock(random, shape, count) | claims


def _selected(random, shape, count):
    given = _settle(random, shape, count)
    return {"amounts": given["content"][0]} | {
        key: given[key] for key in ("classes", "selectivity")
    }


def _feed(random, shape, count):
    cells = shape[0] * shape[1]
    return {
        "fish": patchy(random, count, cells),
        "density": patchy(random, 4, cells),
        "supply": patchy(random, 4, cells),
        "clearance": patchy(random, count, 4),
        "appetite": random.random(count),
    }


def _develop(random, shape, count):
    cells = shape[0] * shape[1]
    return {
        "content": patchy(random, 2, count, cells),
        "rate": patchy(random, count, cells),
        "duration": random.uniform(0, 4),
    }


def _drift(random, shape, count):
    stock, faces = _stock(random, shape, count), (2, shape[0] + 1, shape[1] + 1)
    stock["content"][1:] *= stock["content"][0]  # what is carried needs numbers to carry it
    return stock | {
        "current": random.uniform(-1, 1, faces),
        "swimming": random.uniform(-1, 1, (3, 2, shape[0] * shape[1])),
        "swimming_of": random.integers(3, size=count),
        "outside": random.random(stock["content"].shape) if random.random() < 0.5 else None,
        "exchange": patchy(random, *faces) if random.random() < 0.5 else None,
        "face_length": patchy(random, *faces),
        "area": _area(random, shape),
        "duration": random.uniform(0, 2),
        "second_order": count % 3 != 1,
    }


def _move(random, shape, count):
    faces, count = (2, shape[0] + 1, shape[1] + 1), count * shape[0] * shape[1] // 4 + 1
    return {
        "position": random.random((2, count)) * np.reshape(shape[::-1], (2, 1)),
        "swimming": random.uniform(-1, 1, (2, count)),
        "current": random.uniform(-1, 1, faces),
        "face_length": patchy(random, *faces),
        "dx": random.uniform(0.5, 2, shape),
        "dy": random.uniform(0.5, 2, shape),
        "duration": random.uniform(0, 2),
    }


def _relocate(random, shape, count):
    origins, destinations = random.integers(shape[0] * shape[1], size=(2, 20))
    return _totals(random, shape, count) | {"origins": origins, "destinations": destinations}


def _grow(random, shape, count):
    stock = _sized(random, shape, count)
    gain = random.uniform(-1, 1, (2, *stock["content"].shape[2:]))
    return stock | {"gain": gain, "gain_of": random.integers(2, size=4)}


def _cut(random, shape, count):
    stock, rows = _sized(random, shape, count), random.permutation(4)
    return stock | {
        "origins": rows[:2],
        "destinations": rows[2:] if random.random() < 0.5 else None,
        "limit": random.uniform(stock["edges"][0] - 1, stock["edges"][-1] + 1, 2),
        "above": random.random() < 0.5,
    }


def _full_ration(random, shape, count):
    """Made-up constants for any of the forms, and water up to beyond the lethal temperatures."""
    fish = count * shape[0] * shape[1] // 4 + 1
    shares = ["CA", "CB", "CK1", "CK4", "RA", "RB", "RK4", "RK5", "BACT"]
    shares += ["SDA", "FA", "FB", "FG", "UA", "UB", "UG"]
    constants = dict(zip(shares, random.uniform(0.01, 0.1, len(shares)), strict=True))
    constants |= {"CQ": 2, "CTO": 12, "CTM": 16, "CTL": 19, "RTL": 9, "RTM": 18, "RK1": 9, "ACT": 2}
    constants |= {"CEQ": random.integers(2, 4), "EGEQ": random.integers(1, 3)}
    constants |= {"EXEQ": random.integers(1, 3)}
    forms = ({"REQ": 1, "RQ": 0.05, "RTO": 0.02}, {"REQ": 2, "RQ": 2, "RTO": 15})
    return {
        "mass": 10 * patchy(random, fish),
        "temperature": random.uniform(0.1, 20, fish),
        "constants": constants | forms[random.integers(2)],
    }


def _net_energy(random, shape, count):
    given = _full_ration(random, shape, count)
    fish = len(given["mass"])
    return given | {"intake": 1e4 * patchy(random, fish), "level": random.random(fish)}


def _hunt(random, shape, count):
    places = shape[0] * shape[1]
    hunters = count * places // 4 + 1
    return {
        "cells": random.integers(places, size=hunters),
        "appetite": patchy(random, hunters),
        "prey": patchy(random, places),
        "half_saturation": random.uniform(0.01, 1),
        "room": random.random(),
    }


def shares(random, *shape):
    """Probabilities that sum to 1 along the first axis, some of them zero."""
    weights = patchy(random, *shape)
    weights[0] += 0.01
    return weights / weights.sum(axis=0)


def random_stage(random, states, cells):
    """Changes of state from slight to fatal, moves too fast for some, and spawning here and there.

    What may be the same for every state sometimes is.
    """
    gain, chance, survival = random.choice([1, states], 3)
    feeding, swimming = random.choice([0.9, 2.5, states], 2)
    return {
        "gain": feeding * random.uniform(-1, 1, (3, gain, cells)),
        "chance": shares(random, 3, chance, cells),
        "survival": random.uniform(0.5, 1, (survival, cells)),
        "effort": swimming * patchy(random, 9, cells),
        "cost": random.random(states),
        "speed": random.random((9, cells)),
        "top_speed": random.uniform(0.5, 1.2, states),
        "spawning": patchy(random, cells),
        "fecundity": patchy(random, states),
    }


def _decisions(random, shape, count):
    """A stage in a sea with islands, and the shape of its (state, cell) fields."""
    wet = random.random(shape) < 0.9
    wet[0, 0] = True
    field = count, wet.sum()
    return {"neighbours": neighbours_of(wet), "given": Stage(**random_stage(random, *field))}, field


def _backward(random, shape, count):
    given, field = _decisions(random, shape, count)
    rule = shares(random, 9, random.choice([1, count]), field[1])
    return given | {
        "later": patchy(random, *field),
        "rule": rule if random.random() < 0.5 else None,
    }


def _forward(random, shape, count):
    given, field = _decisions(random, shape, count)
    return given | {
        "numbers": patchy(random, *field),
        "choices": random.integers(10, size=field, dtype=np.uint8),
        "size": np.cumsum(random.random(count)),
    }


def _decide(random, shape, count):
    places = shape[0] * shape[1]
    fish, hidden = min(count * places // 4 + 1, 15_000), random.integers(1, 20)
    return {
        "pool": random.uniform(-1, 1, (places, 2 + 15 * hidden)),
        "first": 2,
        "slots": random.integers(places, size=fish),
        "inputs": random.normal(0, 1, (6, fish)),
        "cells": random.integers(places, size=fish),
        "reach": random.integers(-1, 3, (places, 9), dtype=np.int32),
        "threshold": random.uniform(0.5, 0.9),
    }


def _forage(random, shape, count):
    cells, fish = shape[0] * shape[1], 20 * count
    given = {name: patchy(random, fish) for name in ("siblings", "mass", "speed")}
    found = patchy(random, cells)
    return given | {"cells": random.integers(cells, size=fish), "found": found, "stomach": 0.5}


def _allocate(random, shape, count):
    fish = count * shape[0] * shape[1]
    mass = 20 * patchy(random, fish)
    budget = {"RA": 0.0033, "RB": -0.227, "RQ": 0.0548, "RTO": 0.03}
    return {
        "mass": mass,
        "energy": 9600 * mass * random.choice([0.01, 0.5, 1], fish),
        "ration": 0.05 * mass * patchy(random, fish),
        "temperature": random.uniform(-2, 8, fish),
        "speed": 12 * patchy(random, fish),
        "to_gonads": patchy(random, fish),
        "constants": budget | {"usable": 2700, "density": 9600},
        "days": 3,
    }


def _power(random, shape, count):
    return {
        "values": 50 * patchy(random, count * shape[0] * shape[1]),
        "exponent": random.uniform(0.1, 3),
    }


def _exp(random, shape, count):
    return {"values": 10 * patchy(random, count * shape[0] * shape[1])}


# By name: the kernel, and what makes its arguments from (generator, grid shape, class count).
CASES = {
    "totals": (sums.totals, _totals),
    "power": (elementary.power, _power),
    "exp": (elementary.exp, _exp),
    "expm1": (elementary.expm1, _exp),
    "gather": (sums.gather, _gather),
    "scale": (scaling.scale, _scale),
    "withdraw": (scaling.withdraw, _withdraw),
    "deposit": (scaling.deposit, _deposit),
    "all_finite": (sums.all_finite, _all_finite),
    "integrate": (sums.integrate, _integrate),
    "fractions": (settlement.fractions, _fractions),
    "sense": (sensing.sense, _sense),
    "slopes": (sensing.slopes, _slopes),
    "follow": (sensing.follow, _follow),
    "join_neighbours": (sensing.join_neighbours, _join_neighbours),
    "selected": (settlement.selected, _selected),
    "settle": (settlement.settle, _settle),
    "feed": (feeding.feed, _feed),
    "develop": (stages.develop, _develop),
    "drift": (transport.drift, _drift),
    "move": (particles.move, _move),
    "relocate": (transport.relocate, _relocate),
    "grow": (growth.grow, _grow),
    "cut": (growth.cut, _cut),
    "full_ration": (bioenergetics.full_ration, _full_ration),
    "net_energy": (bioenergetics.net_energy, _net_energy),
    "forage": (reserves.forage, _forage),
    "allocate": (reserves.allocate, _allocate),
    "hunt": (hunting.hunt, _hunt),
    "decide": (network.decide, _decide),
    "backward": (optimisation.backward, _backward),
    "forward": (optimisation.forward, _forward),
}
