"""What a capelin can eat, and what is left of it after upkeep."""

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.elementary import power
from mallotus.coupler import Members, Step, answers, component, parameter, reads, trait
from mallotus.coupler.arrays import Array

_FITTED = "to the surveys of 1973-2007"
_HERRING = "adult herring, Rudstam 1988"


@component
class EnergyBudget:
    """Intake that follows light and warmth, less an upkeep that follows warmth."""

    ration: float = parameter(
        0.094, "g d-1", "full ration of a 1 g fish at 0 degC, in daylight", fitted=_FITTED
    )
    ration_exponent: float = parameter(
        0.68, "1", "its rise with mass", bounds=(0.3, 1), fitted=_FITTED
    )
    warm_year_effect: float = parameter(
        0.08,
        "delta_degC-1",
        "rise in its log with the anomaly, as warm years bring more plankton",
        bounds=(-1, 1),
        fitted=_FITTED,
        formerly=0,
    )
    dark_share: float = parameter(
        0.1,
        "1",
        "share of it eaten in the dark and under ice",
        bounds=(0, 1),
        assumed="capelin feed by sight, and little in winter",
    )
    food_energy: float = parameter(3500, "J g-1", assumed="a mix of copepods and krill")
    assimilation: float = parameter(
        0.61, "1", "what faeces, excretion and digestion leave", bounds=(0, 1), source=_HERRING
    )
    upkeep: float = parameter(45, "J d-1", "of a resting 1 g fish at 0 degC", source=_HERRING)
    upkeep_exponent: float = parameter(
        0.773, "1", "its rise with mass", bounds=(0.3, 1), source=_HERRING
    )
    warming_effect: float = parameter(
        0.0548, "degC-1", "rise of ration and upkeep with warmth", bounds=(0, 1), source=_HERRING
    )
    upkeep_lag: float = parameter(
        0, "degC-1", "by how much less the upkeep rises", bounds=(-1, 1), assumed="both rise alike"
    )

    temperature = reads(v.TEMPERATURE, "degC")
    anomaly = reads(v.TEMPERATURE_ANOMALY, "delta_degC", default=0)
    daylight = reads(v.DAYLIGHT, "1", default=0.5)
    ice = reads(v.ICE, "1", default=0)
    mass = trait(v.MASS, "g")
    feeding_level = trait(v.FEEDING_LEVEL, "1", default=1)

    @answers(v.APPETITE, "g d-1")
    def appetite(self, now: Step, fish: Members) -> Array:
        return self.full_ration(now, fish)

    def full_ration(self, now: Step, fish: Members) -> Array:
        lit = now[self.daylight] * (1 - now[self.ice])
        pace = np.exp(self.warming_effect * now[self.temperature])
        pace *= self.dark_share + (1 - self.dark_share) * lit
        ration = self.ration * np.exp(self.warm_year_effect * now[self.anomaly])
        size = power(now, fish[self.mass], self.ration_exponent)
        return np.asarray(size * fish.at(ration * pace))

    @answers(v.ENERGY_GAIN, "J d-1")
    def gain(self, now: Step, fish: Members) -> Array:
        eaten = self.full_ration(now, fish) * fish[self.feeding_level]
        pace = np.exp((self.warming_effect - self.upkeep_lag) * now[self.temperature])
        upkeep = power(now, fish[self.mass], self.upkeep_exponent) * fish.at(self.upkeep * pace)
        return np.asarray(self.assimilation * self.food_energy * eaten - upkeep)
