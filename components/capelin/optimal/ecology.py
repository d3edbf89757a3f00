"""What a cell has to offer a fish: growth and risk (Giske et al. 1992, Eqs 6-14)."""

import math

import attrs
import numpy as np
import scipy

from mallotus.components._shared.conversions import CM_IN_M, MM_IN_M, SECONDS_IN_DAY
from mallotus.components.capelin._shared import length_weight
from mallotus.components.capelin._shared.feeding import sphere_diameter
from mallotus.components.capelin.optimal.processes import energy, foraging, groups
from mallotus.components.capelin.optimal.surroundings import Year
from mallotus.components.equations import (
    YEAR,
    body_mass,
    feeding_rate,
    light_at_depth,
    q10_factor,
    visual_range,
)
from mallotus.components.variables import LENGTHS, MATURING_LENGTH
from mallotus.coupler import parameter
from mallotus.coupler.arrays import Array, ratio

IN_VIEW = "chosen in view of the results"
_NOT_GIVEN = "a round figure; the paper gives none"
_OPTICS = "usual in models of fish vision"
_HERRING = "adult herring, Rudstam 1988"
_SPEEDS = np.array([0, 0.25, 0.5, 1, 2])  # body lengths a second
_GROUP_SIZES = 10  # how many are tried
_PREY_DENSITY = 1e6  # g m-3, that of water


def _single(values: Array) -> Array:
    """In single precision, since a year of these fields fills the memory on a fine grid."""
    return np.asarray(values, np.dtype("f4"))


@attrs.frozen(kw_only=True, eq=False)
class Fare:
    """How fish fare in one spell, by (state, cell), at their best speed and in their groups."""

    growth: Array = attrs.field(converter=_single)  # d-1, by (outcome, state, cell)
    chance: Array  # of each outcome
    risk: Array = attrs.field(converter=_single)  # d-1, from all but fishing
    fishing: Array = attrs.field(converter=_single)  # d-1
    speed: Array = attrs.field(converter=_single)  # body lengths a second
    optimal_group: Array = attrs.field(converter=_single)
    equilibrium_group: Array = attrs.field(converter=_single)


@attrs.frozen(kw_only=True, slots=False)
class Ecology:
    """The processes of the paper, which gives no values. Lengths are in m and masses in g."""

    mass_coefficient: float = length_weight.mass_coefficient(assumed="the law of 1982")
    mass_exponent: float = length_weight.mass_exponent(assumed="the law of 1982")

    depth: float = parameter(50, "m", "at which capelin live", assumed="the mixed layer's foot")
    prey_layer: float = parameter(
        100,
        "m",
        "water that holds prey and predators",
        positive=True,
        assumed="the layer of Huse 1998",
    )
    attenuation: float = parameter(0.08, "m-1", "of daylight with depth", assumed=_OPTICS)
    beam_attenuation: float = parameter(0.25, "m-1", "of an image", positive=True, assumed=_OPTICS)
    through_ice: float = parameter(
        0.001, "1", "light that passes ice", bounds=(0, 1), assumed="under snow"
    )
    contrast: float = parameter(0.3, "1", "of prey", bounds=(0, 1), assumed=_OPTICS)
    sensitivity: float = parameter(1e4, "1", "of the eye", assumed=_OPTICS)
    dim_light: float = parameter(
        1, "W m-2", "half saturates the eye", positive=True, assumed=_OPTICS
    )
    visual_angle: float = parameter(30, "degree", "theta", bounds=(0, 90), assumed=_OPTICS)

    handling_time: float = parameter(2, "s", "of one plankter", assumed=_NOT_GIVEN)
    capture: float = parameter(
        0.1, "1", "share of the plankton that can be had", bounds=(0, 1), assumed=IN_VIEW
    )
    patches: float = parameter(
        1, "d-1", "patches of plankton met, on average", positive=True, assumed=_NOT_GIVEN
    )
    stomach: float = parameter(
        0.2, "1", "D_max of a 1 g fish, over its mass", assumed=f"{IN_VIEW}: size at spawning"
    )
    stomach_exponent: float = parameter(
        -0.34,
        "1",
        "its fall with mass",
        bounds=(-1, 0),
        assumed="about as the ration in barents-sea",
    )
    digestion: float = parameter(0.6, "d-1", "d, at 0 degC", assumed="half a meal in a day")
    digestion_q10: float = parameter(3, "1", bounds=(1, 10), assumed=IN_VIEW)
    most_assimilated: float = parameter(
        0.12, "d-1", "K", assumed="K beta is 0.61 of food that holds 0.58 of a capelin's energy"
    )
    assimilation_decline: float = parameter(3, "d", "beta", positive=True, assumed=_NOT_GIVEN)
    upkeep: float = parameter(
        0.0075, "d-1", "m_0 of a 1 g fish, over its mass", source=f"{_HERRING}, at 6 kJ a gram"
    )
    upkeep_exponent: float = parameter(
        -0.227, "1", "its fall with mass", bounds=(-1, 0), source=_HERRING
    )
    upkeep_q10: float = parameter(1.73, "1", "of upkeep", bounds=(1, 5), source=_HERRING)
    swimming_cost: float = parameter(
        0.3, "s", "b", bounds=(0, 1), positive=True, source="Giske et al. 1992 give 0.2-0.5"
    )

    cod_mass: float = parameter(1500, "g", "of one", positive=True, assumed="about age 5")
    cod_speed: float = parameter(0.25, "m s-1", assumed="half a body length")
    cod_handling_time: float = parameter(
        300, "s", "to chase and swallow one fish", assumed=_NOT_GIVEN
    )
    blind_range: float = parameter(
        1, "m", "within this a cod finds fish in the dark", assumed="cod eat capelin in winter too"
    )
    silhouette: float = parameter(
        0.1,
        "1",
        "a capelin's area over length squared",
        assumed="a body about a tenth as deep as it is long",
    )
    other_prey: float = parameter(0.3, "m-2", "fish that dilute the risk", assumed="3 g m-2")
    ocean_predators: float = parameter(
        5,
        "g m-2",
        "hunters like cod beyond the shelf, where no component has any",
        assumed=f"{IN_VIEW}: without them the Norwegian Sea is a refuge",
    )
    other_mortality: float = parameter(
        0.25, "yr-1", "from mammals, birds and disease", positive=True, assumed=IN_VIEW
    )
    fished_length: float = parameter(
        MATURING_LENGTH / CM_IN_M, "m", "shorter fish are not fished", assumed="spawners"
    )

    horizon: float = parameter(
        30, "d", "over which speed and group size are weighed", positive=True, assumed="a month"
    )
    as_adults: bool = parameter(
        False, "1", "whether speed follows mu/ln g, and not mu/g", assumed="most are immature"
    )
    sharing: float = parameter(
        0.002, "1", "food lost to each companion", assumed="a group of 500 halves the ration"
    )
    largest_group: float = parameter(
        60, "1", "fish that can hide behind each other", bounds=(1, 1e6), assumed=IN_VIEW
    )
    open_groups: bool = parameter(
        False,
        "1",
        "whether groups swell from the optimal to the equilibrium size",
        assumed="the paper describes both sizes",
    )

    own_growth: bool = parameter(
        False,
        "1",
        "whether to plan on the growth that the stock shows, in place of Eqs 6-14",
        assumed="not every stock shows one",
    )
    own_risk: bool = parameter(
        False,
        "1",
        "whether to plan on the risk that the cod show, in place of Eq. 9 on the shelf",
        assumed="not all cod show one",
    )

    def mass(self, length: Array) -> Array:
        return np.asarray(body_mass(MM_IN_M * length, self.mass_coefficient, self.mass_exponent))

    def metabolism(self, length: Array, temperature: Array | float, speed: Array | float) -> Array:
        """Eq. 14 (d-1), at a speed in body lengths a second."""
        standard = self.upkeep * self.mass(length) ** self.upkeep_exponent
        return energy.metabolism(
            standard, temperature, speed, q10=self.upkeep_q10, swimming_cost=self.swimming_cost
        )

    def fare(self, year: Year, spell: int, lengths: Array, days: float) -> Fare:
        """Choose the speed of a lone fish, then its group, and meet the luck of so many days."""
        cell = _Cells.of(self, year, spell, lengths[:, None])
        speeds = _SPEEDS[:, None, None]
        risk = cell.lone_risk(speeds) + self.other_mortality / YEAR + cell.fishing
        speed = self.best_speed(risk, cell.growth(cell.ration(speeds), speeds))

        risk, ration = cell.lone_risk(speed), cell.ration(speed)
        optimal, equilibrium = self.group_sizes(
            risk,
            self.assimilation(ration) * ration,
            self.metabolism(cell.length, cell.temperature, speed),
        )
        group = equilibrium if self.open_groups else optimal

        expected = self.patches * days
        met, chance = foraging.few_outcomes(expected)
        rations = cell.ration(speed, luck=met[:, None, None] / expected)
        growth = cell.growth(groups.shared_food(rations, group, self.sharing), speed)
        risk, wet = groups.diluted_risk(risk, group), year.grid.wet
        if self.own_growth and year.growth.any():
            by_class = year.growth[spell][:, wet]
            own = scipy.interpolate.make_interp_spline(LENGTHS.centres / CM_IN_M, by_class, 1)(
                lengths
            )
            growth, chance = own[None], np.ones(1)
        if self.own_risk and year.cod_risk.any():
            risk = year.cod_risk[spell][wet] + risk * (1 - year.shelf[wet])
        return Fare(
            growth=growth,
            chance=chance[:, None, None],
            risk=risk + self.other_mortality / YEAR,
            fishing=cell.fishing,
            speed=speed,
            optimal_group=optimal,
            equilibrium_group=equilibrium,
        )

    def assimilation(self, ration: Array) -> Array:
        return energy.assimilation(ration, self.most_assimilated, self.assimilation_decline)

    def best_speed(self, risk: Array, growth: Array) -> Array:
        if self.as_adults:  # growth at a steady pace, as a factor
            return energy.best_speed(_SPEEDS, risk, 1 + growth * self.horizon, rule="mu/ln g")
        return energy.best_speed(_SPEEDS, risk, growth, rule="mu/g")

    def group_sizes(self, risk: Array, assimilated: Array, spent: Array) -> tuple[Array, Array]:
        """Optimal and equilibrium, where fitness is the expected mass at the horizon."""
        sizes = np.unique(np.geomspace(1, self.largest_group, _GROUP_SIZES))
        fitness = groups.group_fitness(
            sizes[:, None, None],
            risk=risk,
            food=assimilated * self.horizon,
            need=-np.exp(-spent * self.horizon),  # less than none: its own mass is left
            sharing=self.sharing,
            duration=self.horizon,
        )
        swollen = np.minimum(groups.equilibrium_group(sizes, fitness), self.largest_group)
        return groups.optimal_group(sizes, fitness), swollen

    def sight(self, light: Array, area: Array) -> Array:
        """The visual range for prey of some area (m2)."""
        return visual_range(
            light,
            area,
            contrast=self.contrast,
            sensitivity=self.sensitivity,
            half_saturation=self.dim_light,
            beam_attenuation=self.beam_attenuation,
        )


@attrs.frozen(kw_only=True, eq=False)
class _Cells:
    """The wet cells in one spell, as fish of each length meet them at any speed."""

    ecology: Ecology
    length: Array  # (state, 1)
    temperature: Array
    daylight: Array
    prey: Array  # m-3
    prey_mass: Array
    ice: Array
    prey_ranges: tuple[Array, Array]  # in open water, and under ice
    hunters: Array  # m-3
    hunters_range: Array  # by day
    fishing: Array

    @classmethod
    def of(cls, ecology: Ecology, year: Year, spell: int, length: Array) -> "_Cells":
        def here(field: Array) -> Array:
            return np.asarray(field[spell][year.grid.wet])

        by_day = ratio(here(year.light), here(year.daylight))
        in_the_open, light, under_ice = (
            light_at_depth(by_day, ecology.depth, ecology.attenuation, ice, ecology.through_ice)
            for ice in (0, here(year.ice), 1)
        )
        prey_mass = ratio(here(year.prey_biomass), here(year.prey))
        prey_area = math.pi / 4 * sphere_diameter(prey_mass, _PREY_DENSITY) ** 2
        hunters = here(year.cod) + ecology.ocean_predators * (1 - year.shelf[year.grid.wet])
        seen_from = ecology.sight(light, ecology.silhouette * length**2)
        return cls(
            ecology=ecology,
            length=length,
            temperature=here(year.temperature),
            daylight=here(year.daylight),
            prey=ecology.capture * here(year.prey) / ecology.prey_layer,
            prey_mass=prey_mass,
            ice=here(year.ice),
            prey_ranges=(
                ecology.sight(in_the_open, prey_area),
                ecology.sight(under_ice, prey_area),
            ),
            hunters=hunters / ecology.cod_mass / ecology.prey_layer,
            hunters_range=np.maximum(seen_from, ecology.blind_range),
            fishing=here(year.fishing) * (length >= ecology.fished_length),
        )

    def ration(self, speed: Array, luck: Array | float = 1) -> Array:
        """The mean of days in open water and days under ice (d-1)."""
        in_the_open, under_ice = (self.meal(reach, speed, luck) for reach in self.prey_ranges)
        return (1 - self.ice) * in_the_open + self.ice * under_ice

    def meal(self, reach: Array, speed: Array, luck: Array | float) -> Array:
        """Eqs 7, 8, 10 and 11 (d-1), for a fish that was full a day ago."""
        it, mass = self.ecology, self.ecology.mass(self.length)
        swept = foraging.clearance(reach, math.radians(it.visual_angle), speed * self.length)
        caught = feeding_rate(swept, self.prey, it.handling_time) * SECONDS_IN_DAY * self.daylight
        capacity = it.stomach * mass**it.stomach_exponent
        digestion = it.digestion * q10_factor(self.temperature, it.digestion_q10)
        room = foraging.stomach_room(capacity, capacity, digestion, 1)
        offered = foraging.specific_feeding(caught * luck, self.prey_mass, mass)
        return foraging.stomach_limited(offered, room, 1)

    def growth(self, ration: Array, speed: Array) -> Array:
        """Eqs 12-14 (d-1). Fish search by day and rest by night."""
        it = self.ecology
        by_day, by_night = (it.metabolism(self.length, self.temperature, u) for u in (speed, 0))
        spent = self.daylight * by_day + (1 - self.daylight) * by_night
        return energy.growth_rate(ration, it.assimilation(ration), spent)

    def lone_risk(self, speed: Array) -> Array:
        """Eq. 9 (d-1), over day and night. A fish that swims meets more hunters."""
        it = self.ecology

        def risk(reach: Array | float, closing: Array | float) -> Array:
            swept = foraging.clearance(reach, math.radians(it.visual_angle), closing)
            others = it.other_prey / it.prey_layer
            return (
                foraging.predation_risk(swept, self.hunters, others, it.cod_handling_time)
                * SECONDS_IN_DAY
            )

        by_day = risk(self.hunters_range, np.hypot(it.cod_speed, speed * self.length))
        return self.daylight * by_day + (1 - self.daylight) * risk(it.blind_range, it.cod_speed)
