"""Growth in mass from an energy budget (Huse et al. 2004, Eq. 2)."""

from functools import cached_property

from mallotus.components._shared.wisconsin_constants import bioenergetics_of, constant, prey_energy
from mallotus.components.equations import Bioenergetics
from mallotus.components.variables import FEEDING_LEVEL, MASS, MASS_GROWTH, TEMPERATURE
from mallotus.coupler import Members, Step, answers, component, reads, trait
from mallotus.coupler.arrays import Array

_HERRING = "adult herring, Rudstam 1988"
_COLD = "to 9.5 g at age 2 (Huse et al. 2004, Table 2), with a curve that is flatter in the cold"


@component
class WisconsinGrowth:
    """Capelin gain and lose mass by the energy budget of a herring that feeds in colder water."""

    ration_scale: float = constant("CA", 0.22, fitted=f"{_COLD}; herring have 0.642")
    ration_exponent: float = constant("CB", -0.256, source=_HERRING)
    cold_temperature: float = constant("CQ", 1, source=_HERRING)
    cold_ration: float = constant("CK1", 0.75, fitted=f"{_COLD}; herring have 0.1")
    best_from: float = constant("CTO", 6, fitted=f"{_COLD}; herring have 13")
    best_to: float = constant("CTM", 15, source=_HERRING)
    hot_temperature: float = constant("CTL", 23, source=_HERRING)
    hot_ration: float = constant("CK4", 0.01, source=_HERRING)
    respiration_scale: float = constant("RA", 0.0033, source=_HERRING)
    respiration_exponent: float = constant("RB", -0.227, source=_HERRING)
    respiration_rise: float = constant("RQ", 0.0548, source=_HERRING)
    swimming_cost: float = constant("RTO", 0.03, source=_HERRING)
    warm_from: float = constant("RTL", 9, source=_HERRING)
    warm_speed: float = constant("RK1", 15, source=_HERRING)
    speed_exponent: float = constant("RK4", 0.13, source=_HERRING)
    warm_speed_rise: float = constant("RK5", 0, source=_HERRING)
    cold_speed: float = constant("ACT", 3.9, source=_HERRING)
    cold_speed_rise: float = constant("BACT", 0.149, source=_HERRING)
    digestion: float = constant("SDA", 0.175, source=_HERRING)
    egestion: float = constant("FA", 0.16, source=_HERRING)
    excretion: float = constant("UA", 0.1, source=_HERRING)
    body_energy: float = constant("ED", 5533, source=_HERRING)
    food_energy: float = prey_energy(3500, "zooplankton", "a mix of copepods and krill")

    temperature = reads(TEMPERATURE, "degC")
    mass = trait(MASS, "g")
    feeding_level = trait(FEEDING_LEVEL, "1")

    @cached_property
    def species(self) -> Bioenergetics:
        return bioenergetics_of(self, CEQ=3, REQ=1)

    @answers(MASS_GROWTH, "g d-1")
    def growth(self, now: Step, fish: Members) -> Array:
        mass, level = fish[self.mass], fish[self.feeding_level]
        temperature = fish.at(now[self.temperature])
        ration = level * self.species.full_ration(mass, temperature, now.threads)
        return self.species.growth(mass, temperature, ration * self.food_energy, level, now.threads)
