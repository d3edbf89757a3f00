"""Capelin eggs, by size and development (Reed & Balchen 1982, 3.2)."""

import math

import numpy as np
import scipy

from mallotus.components import variables as v
from mallotus.components.capelin._shared.egg_laws import EggLaws, hatching_time
from mallotus.components.capelin._shared.spawning_sites import SpawningSites
from mallotus.coupler import (
    Axis,
    ParameterError,
    Step,
    Trait,
    Variable,
    carried,
    component,
    parameter,
    reads,
    receives,
    sends,
    shows,
    stock,
)
from mallotus.coupler.arrays import Array, ratio

_PAPER = "Reed & Balchen 1982, 3.2"

# Ten classes from laying (0) to hatching (1), and one that collects what has gone past.
DEVELOPMENT = Axis.between(Trait("development", "1"), np.linspace(0, 1.1, 12))
_EDGES = np.array(DEVELOPMENT.edges)
_PROGRESS = Variable("egg_development", "m-2", "eggs times their development", recorded=False)


@component
class Eggs(SpawningSites, EggLaws):
    """Eggs laid on the southern coast, which develop with temperature until they hatch (Eq. 1)."""

    mean_diameter: float = parameter(1.16, "mm", "of an egg", bounds=(1.13, 1.19), source=_PAPER)
    diameter_spread: float = parameter(
        0.03,
        "mm",
        "its standard deviation, before the cut to 1.13-1.19 mm",
        positive=True,
        source=_PAPER,
    )
    mortality: float = parameter(0.005, "d-1", "of eggs", source=_PAPER)
    drifting_share: float = parameter(
        0, "1", "speed of the eggs over that of the current", bounds=(0, 1), source=_PAPER
    )
    ground_width: float = parameter(
        42e3,
        "m",
        "how far from the coast they are laid",
        positive=True,
        assumed="a cell of the paper",
    )
    yolk_share: float = parameter(
        0.1,
        "1",
        "power of a female's ripeness in her eggs' mass; the rest of it is in their number",
        bounds=(0, 1),
        assumed="lean females lay fewer eggs, more than smaller ones",
    )

    females = receives(v.SPAWNING_FEMALES, "m-2", lagged=True)
    shortfall = receives(v.GONAD_SHORTFALL, "m-2", lagged=True, optional=True)
    temperature = reads(v.TEMPERATURE, "degC")
    current = reads(v.CURRENT, "m d-1", default=0)
    number = stock(v.EGGS, "m-2", classes=(v.EGG_DIAMETERS, DEVELOPMENT))
    progress = carried(_PROGRESS, "m-2", by=number, budgeted=False)
    hatchlings = sends(v.HATCHLINGS, "m-2")

    def __attrs_post_init__(self) -> None:
        if self.incubation <= self.incubation_per_degree * self.warmest_incubation:
            raise ParameterError(
                f"Eggs would hatch in no time at {self.warmest_incubation:g} degC. Raise "
                "incubation, or lower incubation_per_degree or warmest_incubation."
            )

    def size_shares(self, mean: Array) -> Array:
        """By (size, y, x): normal about a mean diameter (mm), and cut off at the axis's ends."""
        edges = np.array(self.number.classes[0].edges)[:, None, None]
        below = scipy.special.log_ndtr((mean - edges) / self.diameter_spread)  # exact in far tails
        shares = -np.diff(np.exp(below - below[0]), axis=0)
        return np.asarray(shares / shares.sum(axis=0))

    @shows(v.SPAWNING_GROUND, "1", constant=True)
    def sites(self, now: Step) -> Array:
        return self.ground(now.grid, self.ground_width, "the eggs'")

    def step(self, now: Step) -> None:
        if now[self.females].any():
            self.lay(now)
        eggs = now.stock(self.number)
        if eggs.is_empty:
            return
        eggs.multiply(math.expm1(-self.mortality * now.days), "died")
        if self.drifting_share:
            now.drift(self.number, self.drifting_share * now[self.current])
        eggs.grow(now.days / self.days_to_hatch(now), _EDGES, "development")
        now.send(self.hatchlings, eggs.remove(1, "hatched", at={DEVELOPMENT: -1})[self.number])

    def longest_step(self, now: Step) -> float:
        """No egg may skip a development class."""
        return float(self.days_to_hatch(now).min() * _EDGES[1])

    def days_to_hatch(self, now: Step) -> Array:
        return hatching_time(now[self.temperature], *self.hatching_law)

    def lay(self, now: Step) -> None:
        each = self.eggs_per_female(self.females.variable.axes[0].centres)[:, None, None]
        laid = (each * now[self.females]).sum(axis=0)
        lacking = ratio((each * now[self.shortfall]).sum(axis=0), laid)
        ripeness = np.maximum(1 - lacking, 0)  # but for rounding
        diameter = self.mean_diameter * ripeness ** (self.yolk_share / 3)
        shares = self.size_shares(diameter if lacking.any() else np.array(self.mean_diameter))
        by_size = shares * laid * ripeness ** (1 - self.yolk_share)
        # They were laid in the course of the step before, and so have lived half of one already.
        age = max(now.lag(self.females) - now.days / 2, 0)
        alive = by_size * math.exp(-self.mortality * age)
        progress = age / self.days_to_hatch(now)
        stages = DEVELOPMENT.class_of(progress)
        for stage in range(stages.min(), stages.max() + 1):
            for flow, number in (("laid", by_size), ("died", alive - by_size)):
                eggs = number * (stages == stage)
                carrying = {self.progress: eggs * progress}
                now.add(self.number, eggs, flow=flow, carrying=carrying, at={DEVELOPMENT: stage})
