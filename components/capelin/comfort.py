"""Swimming up the gradient of comfort (Reed & Balchen 1982, 3.4 d)."""

import math
from functools import lru_cache

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import SECONDS_IN_DAY
from mallotus.components.capelin._shared.schooling import along_pull, sensed
from mallotus.components.equations import days_apart, seasonal_cosine, seasonal_swing
from mallotus.coupler import Grid, Members, Step, answers, component, parameter, reads, trait
from mallotus.coupler.arrays import Array, Mask, ratio

_PAPER = "Reed & Balchen 1982, 3.4 d"
_LOST = "the paper's Figs 10 and 11 are lost; chosen to give the migrations of its section 6"
_ByMaturity = tuple[float, float]
_WATER, _DAY = (-2, 20), (0, 366)


@component
class ComfortBehaviour:
    """Fish swim towards comfort: a seasonal blend of warmth, food, sun, current and company.

    Each field is scaled to run from 0 to 1 over the sea, and the weights are scaled to sum to 1.
    Pairs of values are for immature and for mature fish.
    """

    cruising_speed: float = parameter(
        0.8,
        "s-1",
        "fastest migration, in body lengths",
        bounds=(0, 10),
        assumed="the paper's stable step implies about 12 cm/s",
    )
    sensing_range: float = parameter(
        100e3,
        "m",
        "distance over which a school senses a gradient",
        positive=True,
        source="Reed & Balchen 1982, 3.4 b",
    )
    keenness: float = parameter(
        2e6, "m", "a rise of 1 in comfort over this distance draws 71% of that speed", assumed=_LOST
    )
    preferred_temperature: _ByMaturity = parameter(
        (0.8, 2), "degC", "yearly mean of T_opt", bounds=_WATER, assumed=_LOST
    )
    preference_swing: _ByMaturity = parameter(
        (0.8, 3), "delta_degC", "its seasonal swing", assumed=_LOST
    )
    warm_preference_day: float = parameter(75, "d", "day it is highest", bounds=_DAY, assumed=_LOST)
    temperature_weight: float = parameter(1.5, "1", "weight of C1", positive=True, assumed=_LOST)
    food_weight: tuple[float, float] = parameter(
        (0.7, 3), "1", "weight of C2 at its lowest and highest", assumed=_LOST
    )
    hungriest_day: float = parameter(227, "d", "day it is highest", bounds=_DAY, assumed=_LOST)
    satiation_effect: float = parameter(
        1, "1", "alpha_2: how a full ration dulls it", assumed=_LOST
    )
    krill_length: float = parameter(
        0.11, "m", "from this length krill counts as food", assumed="where a krill fits the mouth"
    )
    light_weight: float = parameter(
        10, "1", "alpha_3: weight of C3 on the spawning day", assumed=_LOST
    )
    gonad_stage: _ByMaturity = parameter((0.015, 1), "1", "G", bounds=(0, 1), assumed=_LOST)
    light_duration: float = parameter(
        35, "d", "t_0: how long that urge lasts", positive=True, assumed=_LOST
    )
    current_weight: float = parameter(0.4, "1", "weight of heading into the current", assumed=_LOST)
    school_weight: float = parameter(0.05, "1", "weight of company", assumed=_LOST)
    keep_inside: bool = parameter(
        True,
        "1",
        "whether fish refuse to swim off the grid; currents may still carry them",
        assumed="comfort outside is unknown",
    )

    temperature = reads(v.TEMPERATURE, "degC")
    current = reads(v.CURRENT, "m s-1")
    copepods = reads(v.COPEPODS, "m-2", default=0)
    copepod_mass = reads(v.COPEPOD_MASS, "g", default=0)
    krill = reads(v.KRILL, "m-2", default=0)
    krill_mass = reads(v.KRILL_MASS, "g", default=0.1)
    capelin = reads(v.CAPELIN_BIOMASS_BY_LENGTH, "g m-2")
    spawning_day = reads(v.SPAWNING_DAY, "d", default=60)

    length = trait(v.LENGTH, "m")
    maturity = trait(v.MATURITY, "1")
    satiation = trait(v.FEEDING_LEVEL, "1", default=0)

    @answers(v.SWIMMING, "m d-1")
    def swimming(self, now: Step, fish: Members) -> tuple[Array, Array]:
        others, food, food_weight = self.pulls(now)
        mature, eats_krill = fish[self.maturity] == v.MATURE, fish[self.length] >= self.krill_length

        def choose(second: Mask, pair: Array) -> Array:
            return np.where(second, fish.at(pair[1]), fish.at(pair[0]))

        hunger = np.where(mature, food_weight[1], food_weight[0]) / (
            1 + self.satiation_effect * fish[self.satiation] ** 2
        )
        x, y = (choose(mature, others[n]) + hunger * choose(eats_krill, food[n]) for n in (0, 1))
        speed = self.cruising_speed * SECONDS_IN_DAY * fish[self.length]
        x, y = along_pull(x, y, speed, now.threads)
        return x, y

    def pulls(self, now: Step) -> tuple[Array, Array, Array]:
        """Gradients of comfort times keenness, as (x or y, pair, y, x).

        First the weighted sum of all but food, by maturity; then that of food, without and with
        krill; and the weight of food, by maturity.
        """
        grid, day = now.grid, now.day_of_year
        copepods = (now[self.copepods] * now[self.copepod_mass][:, None, None]).sum(axis=0)
        fields = np.empty((7, *grid.shape))
        fields[:2] = self.temperature_comfort(now[self.temperature], day)
        fields[2:4] = np.sqrt([copepods, copepods + now[self.krill] * now[self.krill_mass]])  # C2
        fields[4] = -grid.lat  # C3: the winter sun stands in the south
        fields[5:] = now[self.capelin].sum(axis=1)
        slopes = self.keenness * grid.gradient(sensed(fields, grid, self.sensing_range / 2))
        warmth, food, sun, company = slopes[:, :2], slopes[:, 2:4], slopes[:, 4:5], slopes[:, 5:]
        # A flow without divergence is no field's gradient, so its pull is given directly.
        current = grid.to_centres(now[self.current])[:, None]
        upstream = -ratio(current, np.hypot(*current).max())

        light = self.light_urge(day, float(now[self.spawning_day]))[:, None, None]
        hunger = seasonal_swing(day, self.hungriest_day, *self.food_weight)
        total = self.temperature_weight + hunger + light + self.current_weight + self.school_weight
        others = (
            self.temperature_weight * warmth
            + light * sun
            + self.current_weight * upstream
            + self.school_weight * company
        )
        if self.keep_inside:
            inside = _inward_limits(grid)
            others, food = others.clip(*inside), food.clip(*inside)
        return others / total, food, hunger / total.ravel()

    def temperature_comfort(self, temperature: Array, day: float) -> Array:
        """C1 by (maturity, y, x), less the constants that the scaling to 0-1 removes."""
        shift = np.array(self.preference_swing) * seasonal_cosine(day, self.warm_preference_day)
        return np.asarray(
            -((temperature - (self.preferred_temperature + shift)[:, None, None]) ** 2)
        )

    def light_urge(self, day: float, spawning_day: float) -> Array:
        """The weight of C3 by maturity."""
        nearness = math.exp(-days_apart(day, spawning_day) / self.light_duration)
        return np.multiply(self.light_weight * nearness, self.gonad_stage, dtype=float)


@lru_cache(maxsize=4)
def _inward_limits(grid: Grid) -> Array:
    """The least and the greatest pull, by (x or y, 1, y, x): none may point off the grid."""
    limits = np.multiply.outer([-np.inf, np.inf], np.ones((2, 1, *grid.shape)))
    limits[0, 0, ..., 0] = limits[0, 1, :, 0] = limits[1, 0, ..., -1] = limits[1, 1, :, -1] = 0
    return limits
