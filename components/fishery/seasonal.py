"""Today's fishery: a winter quota of maturing fish, and the autumn catches of earlier years."""

import math
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import ArrayLike

from mallotus.components import variables as v
from mallotus.components._shared.conversions import GRAMS_IN_KT
from mallotus.components._shared.quota_year import quota_weight, winter_of
from mallotus.components.equations import days_in_season
from mallotus.coupler import (
    ParameterError,
    Step,
    claims,
    component,
    parameter,
    reads,
    shows,
    state,
    trait,
    yearly,
)
from mallotus.coupler.arrays import Array, ratio

_ROUNDING = 1e-9  # kt; less than a gram of quota is none


@component
class SeasonalFleet:
    """Takes the quota in January-March, mostly from maturing fish, wherever there is open water.

    The quota is fixed on 1 October. What cannot be had in one step is tried for in the rest of
    the winter. Autumn landings, if a rule gives any, come evenly from all fish of legal size.
    """

    monthly_shares: tuple[float, float, float] = parameter(
        (0, 0.3, 0.7),
        "1",
        "of the quota, taken in January, February and March",
        bounds=(0, 1),
        source="the ICES assessment of Barents Sea capelin",
    )
    autumn_start: float = parameter(
        227, "d", "first day of the autumn fishery", bounds=(1, 366), assumed="15 August"
    )
    autumn_length: float = parameter(
        122, "d", "how long it lasts", bounds=(1, 365), assumed="to mid-December"
    )
    size_limit: float = parameter(
        11, "cm", "smallest immature fish taken", source="Reed & Balchen 1982, 4.4"
    )
    bycatch: float = parameter(
        0.3,
        "1",
        "their risk of capture in winter, over that of maturing fish",
        bounds=(0, 1),
        assumed="the winter catch of 1983 was more than the maturing stock surveyed before it",
        formerly=0,
    )
    thinnest: float = parameter(
        0, "g m-2", "fish are not fished down below this", assumed="the fleet finds the last fish"
    )
    quota_weight: float = quota_weight()

    quota = reads(v.QUOTA, "kt", shared_by="quota_weight")
    autumn_landings = reads(v.AUTUMN_LANDINGS, "kt", default=0, shared_by="quota_weight")
    catch = claims(v.CAPELIN_BIOMASS, "kt m-2", flow=v.LANDED)
    length = trait(v.LENGTH, "cm", of=catch)
    maturity = trait(v.MATURITY, "1", of=catch)
    ice = reads(v.ICE, "1", default=0)
    biomass = reads(v.CAPELIN_BIOMASS_BY_LENGTH, "kt m-2", default=0)
    quota_left = state(v.QUOTA_LEFT, "kt")

    def __attrs_post_init__(self) -> None:
        if not math.isclose(total := sum(self.monthly_shares), 1, abs_tol=1e-6):
            raise ParameterError(
                f"SeasonalFleet.monthly_shares add up to {total:g}. Give three shares that add "
                "up to 1, as in (0, 0.3, 0.7)."
            )

    def start(self, now: Step) -> None:
        """A run that starts late in the winter takes only the part that is still to come."""
        if (date := now.date) != datetime(date.year, 10, 1):
            now[self.quota_left] = now[self.quota] * self.share_to_come(date, winter_of(date))

    @yearly("10-01")
    def fix_quota(self, now: Step) -> None:
        now[self.quota_left] = now[self.quota]

    def claim(self, now: Step) -> None:
        if wanted := self.due_in_winter(now, now.days):
            prey = now.prey(self.catch)
            self.fish_for(
                now, wanted, self.winter_selectivity(prey[self.maturity], prey[self.length])
            )
        if wanted := self.due_in_autumn(now, now.days):
            self.fish_for(now, wanted, now.prey(self.catch)[self.length] >= self.size_limit)

    def winter_selectivity(self, maturity: Array, length: Array) -> Array:
        return np.where(maturity == v.MATURE, 1, self.bycatch * (length >= self.size_limit))

    def step(self, now: Step) -> None:
        if winter := self.due_in_winter(now, now.days):
            # Only a step of weeks can reach into both seasons.
            share = winter / (winter + self.due_in_autumn(now, now.days))
            left = float(now[self.quota_left]) - share * now.grid.total(now.received(self.catch))
            now[self.quota_left] = left if left > _ROUNDING else 0

    @shows(v.FISHING_MORTALITY, "d-1")
    def mortality(self, now: Step) -> Array:
        """The coming day's catch, as a share of the fish in open water that it is taken from."""
        open_water, biomass = 1 - now[self.ice], now[self.biomass]
        sought = self.winter_selectivity(v.MATURITIES.centres[:, None], v.LENGTHS.centres)
        legal = biomass[:, v.LENGTHS.centres >= self.size_limit].sum(axis=(0, 1))
        winter, autumn = (
            now.grid.total(fish * open_water) for fish in (np.tensordot(sought, biomass), legal)
        )
        rate = ratio(self.due_in_winter(now, 1), winter) + ratio(self.due_in_autumn(now, 1), autumn)
        return np.asarray(rate * open_water)

    def fish_for(self, now: Step, wanted: float, fishable: ArrayLike) -> None:
        """Claim an amount (kt) from the cells, in proportion to their fish in open water."""
        spare = np.maximum(now.available(self.catch, fishable) - self.thinnest / GRAMS_IN_KT, 0)
        density = spare * (1 - now[self.ice])
        share = min(float(ratio(wanted, now.grid.total(density))), 1)
        now.claim(self.catch, share * density, fishable)

    def due_in_winter(self, now: Step, days: float) -> float:
        """The coming days' part of the quota that is left, kt."""
        begin = now.date
        end, winter = begin + timedelta(days=days), winter_of(begin)
        if end.year < winter or 3 < begin.month < 10 or not (left := float(now[self.quota_left])):
            return 0
        before, after = self.share_to_come(begin, winter), self.share_to_come(end, winter)
        return left * (1 - after / before) if before else 0

    def due_in_autumn(self, now: Step, days: float) -> float:
        """The coming days' part of the autumn landings, kt."""
        if not (landings := float(now[self.autumn_landings])):
            return 0
        within = days_in_season(now.day_of_year, days, self.autumn_start, self.autumn_length)
        return landings * float(within) / self.autumn_length

    def share_to_come(self, date: datetime, winter: int) -> float:
        """The share of a winter's quota that falls after a date."""
        firsts = [(datetime(winter, month, 1) - date).total_seconds() for month in (1, 2, 3, 4)]
        return float(np.interp(0, firsts, [sum(self.monthly_shares[n:]) for n in range(4)]))
