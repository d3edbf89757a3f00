"""Adults search for plankton, and keep a structure, a reserve and gonads (Huse 1998)."""

import math
from functools import cached_property

import attrs
import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import CM_IN_M, SECONDS_IN_DAY
from mallotus.components._shared.wisconsin_constants import constant, prey_energy
from mallotus.components.capelin.evolving import strategies as s
from mallotus.components.capelin.evolving.strategies import PAPER, TABLE
from mallotus.components.equations import relative_light
from mallotus.coupler import Step, claims, parameter, reads
from mallotus.coupler.arrays import Array, ratio
from mallotus.cython_kernels import reserves

_HERRING = "adult herring, Rudstam 1988"


@attrs.frozen(kw_only=True, slots=False)
class Feeding(s.Strategies):
    """The energy budget of a herring, on the food that is found."""

    search_radius: float = parameter(0.6, "m", "r: at midsummer", source=TABLE)
    latitude: float = parameter(76, "degree", "of the light", bounds=(0, 90), source=PAPER)
    prey_layer: float = parameter(
        100, "m", "depth that the plankton fills", positive=True, source=PAPER
    )
    stomach: float = parameter(0.05, "d-1", "SC: greatest ration over mass", source=TABLE)
    full_grown: float = parameter(
        15,
        "g",
        "the stomach grows no more above this mass",
        assumed="a ration in step with mass makes the oldest fish weigh 400 g",
    )
    food_energy: float = prey_energy(3500, "copepodites", "as for the capelin of huse-2004")
    respiration_scale: float = constant("RA", 0.0033, source=_HERRING)
    respiration_exponent: float = constant("RB", -0.227, source=_HERRING)
    respiration_rise: float = constant("RQ", 0.0548, source=_HERRING)
    swimming_cost: float = constant("RTO", 0.03, source=_HERRING)
    digestion: float = constant("SDA", 0.175, source=_HERRING)
    egestion: float = constant("FA", 0.16, source=_HERRING)
    excretion: float = constant("UA", 0.1, source=_HERRING)
    starvation_limit: float = parameter(
        0.1, "1", "fish die below this share of their energy", bounds=(0.001, 1), source=PAPER
    )

    plankton = reads(v.ZOOPLANKTON, "g m-2")
    food = claims(v.ZOOPLANKTON, "g m-2")

    @cached_property
    def budget(self) -> dict[str, float]:
        usable = (1 - self.egestion) * (1 - self.excretion - self.digestion)
        return {
            "RA": self.respiration_scale,
            "RB": self.respiration_exponent,
            "RQ": self.respiration_rise,
            "RTO": self.swimming_cost,
            "usable": self.food_energy * usable,
            "density": self.body_energy,
        }

    def appetite(self, now: Step) -> tuple[Array, Array]:
        """What each fish would eat (g d-1), and what all would in this step (g m-2)."""
        fish = self.fish(now)
        # The range of sight goes as the root of the light, so the area searched goes as the light.
        area = math.pi * self.search_radius**2 * relative_light(self.latitude, now.day_of_year)
        found = now[self.plankton].ravel() * (area * SECONDS_IN_DAY / self.prey_layer)
        size = np.minimum(fish.trait(v.STRUCTURAL_MASS), self.full_grown)
        ration, demand = reserves.forage(
            fish.cells, fish[self.number], size, fish.trait(s.SPEED), found, self.stomach,
            now.threads,
        )  # fmt: skip
        return ration, demand.reshape(now.grid.shape) * now.days / now.grid.area

    def claim(self, now: Step) -> None:
        now.claim(self.food, self.appetite(now)[1])

    def feed(self, now: Step) -> Array:
        """Eat, grow and starve. Returns the net gain of energy over that of the structure, d-1."""
        fish = self.fish(now)
        mass, speed = fish.trait(v.STRUCTURAL_MASS), fish.trait(s.SPEED)
        ration, demand = self.appetite(now)
        ration *= fish.at(ratio(now.received(self.food), demand))
        net, energy, structure, gonads = reserves.allocate(
            mass, fish.trait(s.ENERGY), ration, fish.at(now[self.temperature]),
            speed * CM_IN_M, fish.trait(s.ALLOCATION) * (mass >= fish.trait(s.MATURE_MASS)),
            self.budget, now.days, now.threads,
        )  # fmt: skip
        full = self.body_energy * mass
        starved = np.flatnonzero((energy < self.starvation_limit * full) & (speed > 0))
        self.kill(now, starved, "starved")
        self.build(now, structure)
        fish.set(s.ENERGY, energy)
        fish.set(s.GONADS, fish.trait(s.GONADS) + gonads)
        return net / (full * now.days)
