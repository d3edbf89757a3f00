"""Capelin larvae, by age and length, for their first 60 days (Reed & Balchen 1982, 3.3)."""

from functools import cached_property
from typing import Any

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import MM_IN_CM
from mallotus.components.capelin._shared import feeding, length_weight
from mallotus.components.equations import body_mass
from mallotus.coupler import (
    Axis,
    Step,
    Trait,
    carried,
    claims,
    component,
    parameter,
    reads,
    receives,
    sends,
    stock,
)
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 3.3"
_LOST = "not given; chosen to give the growth curves of the paper's Fig. 8"
_ADULT_LAW = "the paper gives no law for larvae; that of its adults"
_SHARE = (0, 1)

# All larvae move up one age class at each tick of this period, so ages never smear (section 5).
CLASS_DAYS = 3
LARVAL_AGES = Axis.between(Trait("larval_age", "d"), range(0, 61, CLASS_DAYS))
_LENGTH = MM_IN_CM * v.LARVAL_LENGTHS.centres  # mm


@component
class Larvae(feeding.Searching):
    """Drifting larvae that grow on the copepods they can catch, or starve (Eqs 2-4)."""

    hatching_slope: float = parameter(
        20.6, "mm-2", "length at hatching per egg diameter cubed", source=_PAPER
    )
    hatching_offset: float = parameter(26.7, "mm", "taken off that length", source=_PAPER)
    mass_coefficient: float = length_weight.mass_coefficient(assumed=_ADULT_LAW)
    mass_exponent: float = length_weight.mass_exponent(assumed=_ADULT_LAW)
    dry_share: float = parameter(
        0.2,
        "1",
        "dry over wet mass, of larvae and prey",
        bounds=_SHARE,
        positive=True,
        assumed="not given; four fifths water",
    )
    prey_layer: float = parameter(
        25,
        "m",
        "thickness of the water that holds the copepods",
        positive=True,
        assumed="the paper's top layer",
    )
    capture: tuple[float, float] = parameter(
        (0.1, 0.9),
        "1",
        "capture efficiency of the smallest larvae, and its limit",
        bounds=_SHARE,
        assumed=_LOST,
    )
    digestion: tuple[float, float] = parameter(
        (0.55, 0.8),
        "1",
        "digestion efficiency, likewise",
        bounds=_SHARE,
        positive=True,
        assumed=_LOST,
    )
    learning_length: float = parameter(
        12, "mm", "growth over which both near their limits", positive=True, assumed=_LOST
    )
    processing_cost: float = parameter(0.4, "1", "alpha of Eq. 3", bounds=(0, 0.99), assumed=_LOST)
    metabolism: float = parameter(
        0.053,
        "d-1",
        "share of its mass that a larva of 1 mg dry uses up",
        bounds=(0, 0.3),
        assumed=_LOST,
    )
    metabolic_exponent: float = parameter(0.9, "1", "m of Eq. 3", bounds=(0.6, 1), assumed=_LOST)
    capture_cost: float = parameter(
        4.86e-6, "mg", "h: dry mass that a larva of 1 mg dry spends on one prey", source=_PAPER
    )
    gut_capacity: float = parameter(
        0.08e-3,
        "mg mm-3 d-1",
        "maximum dry ration per length cubed",
        assumed="the paper's 0.08 has no units; read as micrograms, half the body mass at 6 mm",
    )
    barrier_length: float = parameter(
        3, "mm", "the starvation barrier at hatching", bounds=(2.6, 10), source=_PAPER
    )
    barrier_rise: float = parameter(
        0.01, "d-1", "its exponential rise", bounds=(0, 0.1), source=_PAPER
    )
    longest_step: float = parameter(
        0.5,
        "d",
        "of growth",
        bounds=(0.001, 1),
        assumed="well under the time to cross a length class",
    )

    hatchlings = receives(v.HATCHLINGS, "m-2")
    current = reads(v.SURFACE_CURRENT, "m d-1", otherwise=v.CURRENT)
    diffusivity = reads(v.EDDY_DIFFUSIVITY, "m2 d-1", default=0)
    copepods = reads(v.COPEPODS, "m-2")
    copepod_mass = reads(v.COPEPOD_MASS, "g")
    prey = claims(v.COPEPODS, "m-2")
    number = stock(v.LARVAE, "m-2", classes=(LARVAL_AGES, v.LARVAL_LENGTHS))
    biomass = carried(v.LARVAL_BIOMASS, "g m-2", by=number)
    graduates = sends(v.GRADUATES, "m-2")
    graduate_biomass = sends(v.GRADUATE_BIOMASS, "g m-2")

    def claim(self, now: Step) -> None:
        if not now.stock(self.number).is_empty:
            now.claim(self.prey, self.feed(now, now[self.copepods])[0])

    def step(self, now: Step) -> None:
        larvae = now.stock(self.number)
        if not larvae.is_empty:
            ration = self.feed(now, now.received(self.prey))[1]
            larvae.grow(self.growth_rate(ration) * now.days, self.mass_edges, v.GROWTH)
            if now.passes(1):  # a cut in every step would take more in shorter ones
                barrier = self.mass(self.barrier(LARVAL_AGES.centres))
                larvae.remove_smaller(barrier, self.mass_edges, "starved")
            now.drift(self.number, now[self.current], diffusivity=float(now[self.diffusivity]))
            if now.passes(CLASS_DAYS):
                oldest = larvae.age(LARVAL_AGES, "graduated")
                now.send(self.graduates, oldest[self.number])
                now.send(self.graduate_biomass, oldest[self.biomass])
        if (hatched := now[self.hatchlings]).any():
            mass = self.mass(self.hatching_length(v.EGG_DIAMETERS.centres))[:, None, None]
            larvae.insert(hatched, hatched * mass, self.mass_edges, "hatched", at={LARVAL_AGES: 0})

    def feed(self, now: Step, supply: Array) -> tuple[Array, Array]:
        diet = feeding.diet(self.diet, *now[self.copepod_mass].tolist())
        fish = now.stock(self.number).summed(self.number, (v.LARVAL_LENGTHS,))
        return diet.feed(now, fish, now[self.copepods], supply)

    def diet(self, prey_mass: Array) -> feeding.Diet:
        edible = feeding.edible(
            prey_mass, self.prey_density, self.gape * _LENGTH, self.smallest_prey
        )
        cleared = feeding.search_rate(_LENGTH, self.search_speed) * self.efficiency(*self.capture)
        return feeding.Diet(
            prey_mass, edible * cleared[:, None], self.maximum_ration, self.prey_layer
        )

    def hatching_length(self, diameter: Array) -> Array:
        """Eq. 2: length (mm) out of an egg of some diameter (mm)."""
        return self.hatching_slope * diameter**3 - self.hatching_offset

    def growth_rate(self, ration: Array) -> Array:
        """Eq. 3: growth (g d-1) on a ration (g d-1), both by (length, y, x)."""
        upkeep = self.wet(self.metabolism * self.dry_mass**self.metabolic_exponent)
        return np.asarray(self.assimilated[:, None, None] * ration - upkeep[:, None, None])

    def barrier(self, age: Array) -> Array:
        """The length (mm) below which a larva of some age (d) is past saving."""
        return self.barrier_length * np.exp(self.barrier_rise * age)

    def efficiency(self, least: float, most: float) -> Array:
        """By length: an efficiency that rises towards a limit, as in Fig. 6."""
        return np.asarray(
            most - (most - least) * np.exp(-(((_LENGTH - _LENGTH[0]) / self.learning_length) ** 2))
        )

    @cached_property
    def assimilated(self) -> Array:
        """By length: the share of the food that is left for upkeep and growth."""
        return (1 - self.processing_cost) * self.efficiency(*self.digestion)

    @cached_property
    def smallest_prey(self) -> Array:
        """By length: the prey (g) that just repays its capture."""
        return self.wet(
            self.capture_cost * self.dry_mass**self.metabolic_exponent / self.assimilated
        )

    @cached_property
    def maximum_ration(self) -> Array:
        """By length: g d-1."""
        return self.wet(self.gut_capacity * _LENGTH**3)

    @cached_property
    def dry_mass(self) -> Array:
        """By length: mg."""
        return 1000 * self.dry_share * self.mass(_LENGTH)

    @cached_property
    def mass_edges(self) -> Array:
        return self.mass(MM_IN_CM * np.array(v.LARVAL_LENGTHS.edges))

    def mass(self, length: Any) -> Array:
        """Wet mass (g) at a length (mm), by the adults' law, so that graduating changes neither."""
        return np.asarray(body_mass(length, self.mass_coefficient, self.mass_exponent))

    def wet(self, dry: Array) -> Array:
        """Milligrams dry as grams wet."""
        return dry / (1000 * self.dry_share)
