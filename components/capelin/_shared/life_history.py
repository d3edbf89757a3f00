"""How capelin feed and mature (Reed & Balchen 1982, 3.4), however the stock is held."""

from functools import cached_property

import attrs
import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import MM_IN_CM
from mallotus.components.capelin._shared import feeding
from mallotus.components.capelin._shared.stock import CapelinStock
from mallotus.components.equations import YEAR, days_in_season
from mallotus.components.variables import LENGTHS
from mallotus.coupler import Step, parameter, reads
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 3.4"
_DAY = (0, 366)
_LENGTH = MM_IN_CM * LENGTHS.centres  # mm


@attrs.frozen(kw_only=True, slots=False)
class LifeHistory(feeding.Searching, CapelinStock):
    """The parameters, ports and equations that the continuum and the super-individuals share."""

    smallest_prey: float = parameter(
        1e-5, "1", "as a share of body mass", bounds=(0, 1), source=_PAPER
    )
    prey_threshold: float = parameter(1, "m-3", "prey any thinner is left alone", source=_PAPER)
    prey_layer: float = parameter(
        25,
        "m",
        "thickness of the water that holds the prey",
        positive=True,
        assumed="the paper's top layer",
    )
    maximum_ration: float = parameter(
        0.05, "d-1", "as a share of body mass", positive=True, source=_PAPER
    )
    maturing_length: float = parameter(176.5, "mm", "at which old males mature", source=_PAPER)
    maturing_discount: float = parameter(66.5, "mm", "how much less it is at age 0", source=_PAPER)
    discount_decay: float = parameter(0.0013, "d-1", "how fast that fades", source=_PAPER)
    female_discount: float = parameter(20, "mm", "how much shorter females mature", source=_PAPER)
    maturing_start: float = parameter(
        213, "d", "first day of maturation, 1 August", bounds=_DAY, source=_PAPER
    )
    maturing_season: float = parameter(
        212, "d", "its length, to the end of February", bounds=(0, 365), source=_PAPER
    )
    birthday: float = parameter(
        110,
        "d",
        "the day that ages in days are counted from",
        bounds=_DAY,
        assumed="the peak of hatching",
    )

    food_level = reads(v.FOOD_LEVEL, "1", default=0)

    # Feeding

    def claim(self, now: Step) -> None:
        prey = self.prey(now)
        spare = np.maximum(prey - self.prey_threshold * self.prey_layer, 0)
        if spare.any():
            wanted = self.graze(now, prey, spare)[0]
            now.claim(self.copepod_prey, wanted[:-1])
            now.claim(self.krill_prey, wanted[-1])

    def feeding_level(self, now: Step) -> Array:
        """The ration over its maximum, by (length, y, x): what was grazed, plus what is given."""
        caught = np.concatenate([now.received(self.copepod_prey), [now.received(self.krill_prey)]])
        if not (prey := self.prey(now)).any():
            return np.broadcast_to(now[self.food_level], (len(LENGTHS), *now.grid.shape))
        level = self.graze(now, prey, caught)[1] / self.appetite[:, None, None]
        level += now[self.food_level]
        return np.minimum(level, 1, out=level)

    def graze(self, now: Step, prey: Array, supply: Array) -> tuple[Array, Array]:
        diet = feeding.diet(
            self.diet, *now[self.copepod_mass].tolist(), now[self.krill_mass].item()
        )
        return diet.feed(now, self.fish(now).summed(self.number, (LENGTHS,)), prey, supply)

    def diet(self, prey_mass: Array) -> feeding.Diet:
        smallest = self.smallest_prey * self.class_mass
        edible = feeding.edible(prey_mass, self.prey_density, self.gape * _LENGTH, smallest)
        clearance = edible * feeding.search_rate(_LENGTH, self.search_speed)[:, None]
        return feeding.Diet(prey_mass, clearance, self.appetite, self.prey_layer)

    def prey(self, now: Step) -> Array:
        return np.concatenate([now[self.copepods], [now[self.krill]]])

    # Maturing

    def is_maturing(self, now: Step) -> bool:
        return bool(
            days_in_season(now.day_of_year, now.days, self.maturing_start, self.maturing_season)
        )

    def starts_mature(self, now: Step) -> bool:
        """Whether a run begins between the onset of maturation and the end of spawning."""
        until_spawned = (self.spawning_day + self.spawning_window[1] - self.maturing_start) % YEAR
        return (now.day_of_year - self.maturing_start) % YEAR < until_spawned

    def length_at_maturity(self, now: Step, age: Array, is_female: Array) -> Array:
        """l_SP (mm)."""
        days_old = age * YEAR + now.day_of_year - self.birthday
        males = self.maturing_length - self.maturing_discount * np.exp(
            -self.discount_decay * days_old
        )
        return np.asarray(males - self.female_discount * is_female)

    @cached_property
    def appetite(self) -> Array:
        """R_max (g d-1) by length."""
        return self.maximum_ration * self.class_mass
