"""Calanus finmarchicus in five stages (Reed & Balchen 1982, 4.5)."""

from functools import cached_property

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.eddies import SpreadByEddies
from mallotus.components.equations import days_in_season
from mallotus.coupler import Step, component, parameter, prepared, reads, shows, stock
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 4.5"
_Stages = tuple[float, ...]
_SouthNorth = tuple[float, float]
_WINTERING = (v.STAGES.centres == v.OVERWINTERING)[:, None, None]
_ACTIVE = 1.0 - _WINTERING


@component
class Copepods(SpreadByEddies):
    """Copepods that develop with temperature, lay eggs in spring and overwinter in stage V."""

    development_time: float = parameter(
        140, "d", "a whole life at 0 degC", positive=True, source=_PAPER
    )
    warming_effect: float = parameter(
        0.13, "degC-1", "how warmth shortens it", bounds=(0, 1), source=_PAPER
    )
    stage_shares: _Stages = parameter(
        (0.04, 0.2, 0.3, 0.21, 0.25),
        "1",
        "share of it spent in each stage",
        bounds=(0, 1),
        positive=True,
        assumed="the paper's Fig. 16 is lost",
    )
    largest_carbon: float = parameter(
        300e-6, "g", "top of the weight curve, in carbon", positive=True, source=_PAPER
    )
    stage_positions: _Stages = parameter(
        (0.00032, 0.0015, 0.033, 0.4, 1),
        "1",
        "each stage's place on the weight curve",
        bounds=(0, 1),
        positive=True,
        assumed="so that an egg is 0.15 mm across, and a nauplius 0.25 mm",
    )
    carbon_share: float = parameter(
        0.1,
        "1",
        "carbon over wet mass",
        bounds=(0, 1),
        positive=True,
        assumed="as the paper implies for krill",
    )
    egg_rate: float = parameter(10, "d-1", "eggs laid by a female", source=_PAPER)
    female_share: float = parameter(
        0.5, "1", "females among adults", bounds=(0, 1), assumed="not given; even"
    )
    season_start: _SouthNorth = parameter(
        (74, 196), "d", "first day of egg laying, south and north", bounds=(0, 366), source=_PAPER
    )
    season_length: _SouthNorth = parameter(
        (90, 10), "d", "its length, south and north", bounds=(0, 365), source=_PAPER
    )
    latitudes: _SouthNorth = parameter(
        (71, 79),
        "degree",
        "of that south and north",
        bounds=(-90, 90),
        assumed="Finnmark, and the northern rim",
    )
    waking_lead: float = parameter(
        10,
        "d",
        "how long before the season stage V begins to moult",
        bounds=(0, 180),
        assumed="so that adults are there when it opens",
    )
    waking_length: float = parameter(
        65,
        "d",
        "how long it goes on moulting",
        bounds=(0, 365),
        assumed="so that there is one generation a year",
    )
    coldest_growth: float = parameter(
        0, "degC", "no growth in colder water", bounds=(-50, 20), source=_PAPER
    )
    barren_mortality: float = parameter(
        0.05, "d-1", "under ice or in such water, stage V apart", source=_PAPER
    )
    capacity: float = parameter(
        25, "g m-2", "carrying capacity", positive=True, source="Reed & Balchen 1982, Fig. 17"
    )
    inflow: float = parameter(
        10_000,
        "m-2",
        "stage V in inflowing water above that temperature, and at the start",
        assumed="the paper makes the Atlantic inflow a source, but gives no value",
    )
    longest_step: float = parameter(
        2.5,
        "d",
        "of growth",
        positive=True,
        assumed="a bloom overshoots in longer ones",
    )

    current = reads(v.SURFACE_CURRENT, "m d-1", otherwise=v.CURRENT)
    temperature = reads(v.TEMPERATURE, "degC")
    ice = reads(v.ICE, "1", default=0)
    density = stock(v.COPEPODS, "m-2")

    @cached_property
    def stage_mass(self) -> Array:
        """Wet mass (g) in each stage, from the weight curve of Fig. 15."""
        carbon: Array = self.largest_carbon * np.tanh(2 * np.array(self.stage_positions))
        return carbon / self.carbon_share

    def stage_duration(self, temperature: Array) -> Array:
        """Days spent in each stage at a temperature (degC): t_D A(D)."""
        whole = self.development_time * np.exp(-self.warming_effect * temperature)
        return np.multiply.outer(self.stage_shares, whole)

    @shows(v.COPEPOD_MASS, "g", constant=True)
    def body_mass(self, now: Step) -> Array:
        return self.stage_mass

    def start(self, now: Step) -> None:
        now[self.density] = self.atlantic_water(now)

    def step(self, now: Step) -> None:
        fertile = (1 - now[self.ice]) * (now[self.temperature] >= self.coldest_growth)
        copepods = now.stock(self.density)
        self.develop(now, fertile)
        self.lay_eggs(now, fertile)
        barren = np.expm1((fertile - 1) * (self.barren_mortality * now.days))
        copepods.multiply(barren * _ACTIVE, "died under ice or in the cold")
        inflow, mixing = self.atlantic_water(now), self.mixing(now)
        now.drift(self.density, now[self.current], outside=inflow, diffusivity=mixing)
        biomass = (now[self.density] * self.stage_mass[:, None, None]).sum(axis=0)
        room = self.capacity / np.maximum(biomass, self.capacity)
        copepods.multiply(room - 1, "died above capacity")

    @prepared()
    def season(self, now: Step) -> tuple[Array, Array]:
        """The first day of egg laying in each cell, and how long it lasts."""
        first_day, length = (
            np.interp(now.grid.lat, self.latitudes, south_north)
            for south_north in (self.season_start, self.season_length)
        )
        return first_day, length

    def develop(self, now: Step, fertile: Array) -> None:
        first_day, _ = now[self.season]
        rate = fertile / self.stage_duration(now[self.temperature])
        awake = days_in_season(
            now.day_of_year, now.days, first_day - self.waking_lead, self.waking_length
        )
        rate[v.OVERWINTERING] *= awake / now.days
        now.stock(self.density).develop(rate, now.days, flow=v.OLD_AGE)

    def lay_eggs(self, now: Step, fertile: Array) -> None:
        laying = days_in_season(now.day_of_year, now.days, *now[self.season]) * fertile
        females = self.female_share * now[self.density][v.ADULT]
        now.add(self.density, self.egg_rate * females * laying, flow="laid", at={v.STAGES: v.EGG})

    def atlantic_water(self, now: Step) -> Array:
        """Copepods (m-2) by stage in water from outside."""
        return np.asarray(
            self.inflow * (_WINTERING & (now[self.temperature] >= self.coldest_growth))
        )
