"""Zooplankton as an index of temperature and season (Huse et al. 2004, Eqs 3 and 4)."""

import math

import numpy as np

from mallotus.components.equations import days_apart, in_season, saturation
from mallotus.components.variables import FOOD_LEVEL, TEMPERATURE
from mallotus.coupler import Step, component, parameter, reads, shows
from mallotus.coupler.arrays import Array

_PAPER = "Huse et al. 2004, Eqs 3 and 4"
_DAY = (0, 366)


@component
class ZooplanktonIndex:
    """Food that is richest in warm water, in July and at the ice edge, and is never grazed down."""

    barren_temperature: float = parameter(
        -2, "degC", "there is no food at or below this", bounds=(-10, 10), source=_PAPER
    )
    peak_day: float = parameter(196, "d", "the season's peak, 15 July", bounds=_DAY, source=_PAPER)
    season_width: float = parameter(18, "d", "its standard deviation", positive=True, source=_PAPER)
    winter_share: float = parameter(
        0.1, "1", "the season's lowest level, over its peak", bounds=(0, 1), source=_PAPER
    )
    ice_edge_bonus: float = parameter(0.3, "1", "extra food at the ice edge", source=_PAPER)
    ice_edge_water: tuple[float, float] = parameter(
        (0, 1.5), "degC", "the temperatures that mark it", bounds=(-3, 30), source=_PAPER
    )
    ice_edge_season: tuple[float, float] = parameter(
        (182, 274), "d", "when its bloom begins and ends", bounds=_DAY, source=_PAPER
    )
    half_saturation: float = parameter(
        0.2, "1", "KL: share of Z_max that gives half a ration", positive=True, source=_PAPER
    )
    richest: float = parameter(
        12,
        "delta_degC",
        "Z_max: the greatest index",
        positive=True,
        assumed="water of 10 degC at the peak; the paper takes the greatest in its runs",
    )

    temperature = reads(TEMPERATURE, "degC")

    def abundance(self, temperature: Array, day: float) -> Array:
        """Eq. 3: the index Z, with the bloom at the ice edge."""
        season = math.exp(-((days_apart(day, self.peak_day) / self.season_width) ** 2) / 2)
        index = np.maximum(temperature - self.barren_temperature, 0) * max(
            season, self.winter_share
        )
        if in_season(day, *self.ice_edge_season):
            coldest, warmest = sorted(self.ice_edge_water)
            index *= 1 + self.ice_edge_bonus * ((coldest <= temperature) & (temperature <= warmest))
        return np.asarray(index)

    @shows(FOOD_LEVEL, "1")
    def food_level(self, now: Step) -> Array:
        """Eq. 4."""
        index = self.abundance(now[self.temperature], now.day_of_year) * now.grid.wet
        return saturation(index, self.half_saturation * self.richest)
