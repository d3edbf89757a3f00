"""Capelin as super-individuals (Huse et al. 2004), with the life cycle of the 1982 model."""

import math

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.components import variables as v
from mallotus.components._shared import super_individuals
from mallotus.components._shared.conversions import MM_IN_CM
from mallotus.components.capelin._shared.life_history import LifeHistory
from mallotus.components.capelin._shared.start import require_capelin_classes
from mallotus.components.capelin._shared.stock import SURVIVED
from mallotus.components.equations import body_length, body_mass
from mallotus.components.variables import AGE, AGES, LENGTH, LENGTHS, MATURITY, SEX, STRUCTURAL_MASS
from mallotus.coupler import (
    Column,
    Grid,
    Population,
    Step,
    Trait,
    Variable,
    asks,
    carried,
    component,
    individuals,
    lifelong,
    parameter,
    reads,
    shows,
    state,
    yearly,
)
from mallotus.coupler.arrays import Array, ratio

_AWAY = Trait("away", "1", "not yet on the spawning ground this season")
_ARRIVED = Variable(
    "arrived_spawners",
    "1",
    "mature capelin that have reached the spawning ground",
    position=None,
    recorded=False,
)
_STRAYED = attrs.evolve(
    _ARRIVED, name="strayed_spawners", description="mature capelin that have left the grid instead"
)
_TOLD = {v.FEEDING_LEVEL: "1", v.MASS: "g", v.CONDITION: "1"}
_ALIKE = (AGE, SEX, MATURITY, _AWAY)

SHARE_ARRIVED = Variable(
    "share_on_spawning_ground",
    "1",
    "share of mature capelin that have reached the spawning ground",
    position=None,
)
SUPER_INDIVIDUALS = Variable(
    "capelin_super_individuals",
    "1",
    "capelin super-individuals",
    position=None,
    columns=(
        Column("capelin_super_individual_count", "1", "capelin super-individuals", of_value=float),
    ),
)


@component
class CapelinIndividuals(LifeHistory):
    """The stock as super-individuals that feed, grow, starve, mature, swim, spawn and recruit.

    The rule in the role of growth may answer in length, as in 1982, or in mass.
    """

    count: float = super_individuals.count()
    starvation_limit: float = super_individuals.starvation_limit()
    natural_mortality: float = parameter(
        0,
        "yr-1",
        "besides predators, starvation and spawning",
        assumed="none, as in the 1982 model; Huse et al. 2004 have 0.2",
    )
    merging_length: float = super_individuals.merging_length(2, "mm", "a fifth of a length class")

    initial_mass = reads(v.INITIAL_MASS, "g", default=0)
    number = individuals(
        v.CAPELIN,
        "m-2",
        traits={AGE: "yr", SEX: "1", MATURITY: "1", LENGTH: "mm", STRUCTURAL_MASS: "g", _AWAY: "1"},
    )
    biomass = carried(v.CAPELIN_BIOMASS, "g m-2", by=number)
    arrived = state(_ARRIVED, "1")
    strayed = state(_STRAYED, "1")
    length_growth = asks(v.LENGTH_GROWTH, "mm d-1", about=number, adding=_TOLD, default=0)
    mass_growth = asks(v.MASS_GROWTH, "g d-1", about=number, adding=_TOLD, default=0)
    swimming = asks(v.SWIMMING, "m d-1", about=number, adding=_TOLD, default=0)

    def fish(self, now: Step) -> Population:
        return now.individuals(self.number)

    def check_fit(self, grid: Grid) -> None:
        require_capelin_classes(self, self.spawners.variable, v.SPAWNERS)

    def start(self, now: Step) -> None:
        numbers = np.multiply.outer(
            (self.female_share, 1 - self.female_share), now[self.initial_numbers]
        )
        group, siblings, position = super_individuals.scatter(
            now, now[self.initial_spread], numbers.ravel(), int(self.count)
        )
        sex, age, size = np.unravel_index(group, numbers.shape)
        middle = MM_IN_CM * v.SURVEY_LENGTHS.centres[size]
        width = MM_IN_CM * np.diff(v.SURVEY_LENGTHS.edges)[size]
        length = middle + width * now.random.uniform(-0.5, 0.5, len(size))
        weighed = now[self.initial_mass][size] * (length / middle) ** self.mass_exponent
        by_law = body_mass(length, self.mass_coefficient, self.mass_exponent)
        mass = np.where(weighed > 0, weighed, by_law)
        self.enter(now, siblings, position, age, sex, length, mass, v.RECRUITED)
        self.keep_count(now)
        if self.starts_mature(now):
            self.mature(now)

    def step(self, now: Step) -> None:
        fish = self.fish(now)
        mass = fish.each(self.biomass)
        levels = self.feeding_level(now).reshape(len(LENGTHS), -1)
        told = {
            v.FEEDING_LEVEL: levels[fish.class_of((LENGTHS,)), fish.cells],
            v.MASS: mass,
            v.CONDITION: mass / fish.trait(STRUCTURAL_MASS),
        }
        self.grow(now, now.ask(self.length_growth, told), now.ask(self.mass_growth, told))
        if self.natural_mortality:
            fish.remove(-math.expm1(-self.natural_mortality * now.years), "died")
        if self.is_maturing(now):
            self.mature(now)
        away = self.still_away(now)
        now.drift(self.number, now[self.current], swimming=now.ask(self.swimming, told))
        now[self.strayed] = now[self.strayed] + (away - self.still_away(now))
        if self.spawning_days(now):
            self.spawn(now)
        if now[self.graduates].any():
            self.recruit(now)
        self.keep_count(now)

    @yearly("01-01")
    def get_older(self, now: Step) -> None:
        fish = self.fish(now)
        fish.set(AGE, fish.trait(AGE) + 1)
        fish.set(_AWAY, 1)
        now[self.arrived] = now[self.strayed] = 0

    @yearly("05-01")
    def die_old(self, now: Step) -> None:
        fish = self.fish(now)
        fish.remove(fish.trait(AGE) >= AGES.values[-1], v.OLD_AGE)

    # Processes

    def grow(self, now: Step, in_length: Array, in_mass: Array) -> None:
        fish, gain = self.fish(now), in_mass * now.days
        if in_length.any():
            longer = 1 + in_length * now.days / fish.trait(LENGTH)
            gain = gain + fish.each(self.biomass) * (longer**self.mass_exponent - 1)
        super_individuals.gain_mass(
            fish, self.biomass, gain, self.mass_exponent, self.starvation_limit
        )

    def mature(self, now: Step) -> None:
        fish = self.fish(now)
        limit = self.length_at_maturity(now, fish.trait(AGE), 1 - fish.trait(SEX))
        fish.set(MATURITY, np.maximum(fish.trait(MATURITY), fish.trait(LENGTH) > limit))

    def spawn(self, now: Step) -> None:
        """Where the ground is a share of a cell, that share of its fish are on it."""
        fish = self.fish(now)
        mature = fish.trait(MATURITY)
        # A new draw in each step would bring them all there in time, and sooner in shorter steps.
        there = mature * (lifelong(fish.ids) < fish.at(now[self.spawning_ground]))
        now[self.arrived] = (
            now[self.arrived] + (fish[self.number] * there * fish.trait(_AWAY)).sum()
        )
        fish.set(_AWAY, fish.trait(_AWAY) * (1 - there))

        mass, sex = fish.each(self.biomass), fish.trait(SEX)
        spent = fish.remove(mature * fish.at(self.spawning_share(now)), v.SPAWNED)[self.number]
        now[self.arrived] = now[self.arrived] + (spent * fish.trait(_AWAY)).sum()
        now.send(self.females, fish.binned(spent * (sex == v.FEMALE), (LENGTHS,)))
        now.send(self.spawners, fish.counted(spent, (AGES, LENGTHS)))
        survivors = spent * np.take(self.spawning_survival, sex.astype(np.intp))
        if (alive := survivors > 0).any():
            age, length = fish.trait(AGE)[alive], fish.trait(LENGTH)[alive]
            self.enter(
                now,
                survivors[alive],
                fish.position[:, alive],
                age,
                sex[alive],
                length,
                mass[alive],
                SURVIVED,
            )

    def recruit(self, now: Step) -> None:
        """One super-individual of each sex for each cell and larval length; merging thins them."""
        size, row, column = np.nonzero(now[self.graduates] * now[self.graduate_biomass])
        density = now[self.graduates][size, row, column]
        mass = now[self.graduate_biomass][size, row, column] / density
        length = body_length(mass, self.mass_coefficient, self.mass_exponent)
        for sex, share in ((v.FEMALE, self.female_share), (v.MALE, 1 - self.female_share)):
            position = super_individuals.within(now, row * now.grid.shape[1] + column)
            number = share * density * now.grid.area[row, column]
            self.enter(now, number, position, 0, sex, length, mass, v.RECRUITED)

    def enter(
        self,
        now: Step,
        number: Array,
        position: Array,
        age: ArrayLike,
        sex: ArrayLike,
        length: Array,
        mass: Array,
        flow: str,
    ) -> None:
        """Take in immature fish; length (mm) and mass (g) are those of one."""
        traits = {
            AGE: age,
            SEX: sex,
            MATURITY: v.IMMATURE,
            LENGTH: length,
            STRUCTURAL_MASS: mass,
            _AWAY: 1,
        }
        self.fish(now).add(
            number, flow, position=position, carrying={self.biomass: number * mass}, traits=traits
        )

    def keep_count(self, now: Step) -> None:
        fish, count = self.fish(now), int(self.count)
        fish.merge(count, alike=_ALIKE, size=LENGTH, like_a_cell=self.merging_length)
        fish.split(count)

    def still_away(self, now: Step) -> float:
        """The mature fish that have not been on the spawning ground this year."""
        fish = self.fish(now)
        return float((fish[self.number] * fish.trait(MATURITY) * fish.trait(_AWAY)).sum())

    # What others see, besides what every capelin stock shows

    @shows(SHARE_ARRIVED, "1")
    def share_arrived(self, now: Step) -> Array:
        """Those that have come this year, over those and the mature fish that are away or lost."""
        arrived = now[self.arrived]
        return ratio(arrived, arrived + now[self.strayed] + self.still_away(now))

    @shows(SUPER_INDIVIDUALS, "1")
    def in_use(self, now: Step) -> float:
        return len(self.fish(now))
