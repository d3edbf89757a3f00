"""Small components and helpers for the coupler's tests."""

import numpy as np
from hypothesis import settings

from mallotus.coupler import (
    Axis,
    Column,
    Grid,
    Model,
    Step,
    Trait,
    Variable,
    claims,
    component,
    parameter,
    reads,
    receives,
    sends,
    state,
    stock,
    yearly,
)

seeded = settings(derandomize=True, deadline=None, max_examples=30, database=None)

CELL = Grid.box((1, 1), "1 m")
SEA = Grid.box((2, 3), "1 km", wet=[[False, True, True], [True, True, True]])
WET_AREA = 5e6

LENGTH = Trait("length", "cm")
SIZES = Axis(LENGTH, (5, 10, 15))
HEAT = Variable("heat", "degC")
SEEDS = Variable("seeds", "m-2", substance="individuals")
WEED = Variable(
    "weed",
    "m-2",
    substance="individuals",
    columns=(
        Column("densest", "m-2", "highest density", of_value=np.max),
        Column("grazed", "1", "eaten", of_budget=lambda budget: budget.lost("eaten by grazer")),
    ),
)


def toy(**members):
    """A component with these ports and methods."""
    return component(type("Toy", (), {"__doc__": "A toy.", **members}))()


def number(name, units="1", **more):
    """A variable with one value for the whole sea."""
    return Variable(name, units, position=None, **more)


@component
class Weather:
    """A random walk."""

    heat = state(HEAT, "degC", initial=5)

    def step(self, now: Step):
        now[self.heat] = now[self.heat] + now.random.normal(size=now.grid.shape) * now.days**0.5


@component
class Weed:
    """Grows from seeds, and is halved every New Year."""

    sowing: float = parameter(2, "m-2 d-1", bounds=(0, 10), assumed=True)

    heat = reads(HEAT, "K", default=278)
    arrived = receives(SEEDS, "m-2", optional=True, lagged=True)
    weed = stock(WEED, "m-2")
    longest_step = 2

    def start(self, now):
        now[self.weed] = 100

    def step(self, now):
        now.add(self.weed, self.sowing * now.days * now[self.heat] / 278, flow="sown")
        now.add(self.weed, now[self.arrived], flow="returned")

    @yearly("01-01")
    def frost(self, now):
        now.remove(self.weed, 0.5, flow="frozen")


@component
class Grazer:
    """A slow eater that sends back half of what it eats."""

    bite: tuple[float, float] = parameter((1, 0), "m-2 d-1", assumed=True)

    heat = reads(HEAT, "degC", over="mean", default=0)
    food = claims(WEED, "m-2")
    seeds = sends(SEEDS, "m-2")
    every = 3

    def claim(self, now):
        now.claim(self.food, sum(self.bite) * now.days * (1 + np.tanh(now[self.heat])))

    def step(self, now):
        now.send(self.seeds, now.received(self.food) / 2)


def meadow(**options):
    """A model with random numbers, sub-steps, a slow claimant, a lag and a yearly event."""
    parts = {"weather": Weather(), "weed": Weed(), "grazer": Grazer()}
    return Model(SEA, **{"step": "5 d", "name": "meadow", **parts, **options})


def bits(simulation):
    snapshot = simulation.save()
    return {name: array.tobytes() for name, array in snapshot.arrays.items()}, simulation.budgets
