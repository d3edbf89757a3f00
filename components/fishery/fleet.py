"""The purse-seine fleet (Reed & Balchen 1982, 4.4 and Table 1)."""

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.quota_year import quota_weight
from mallotus.components.equations import days_in_season
from mallotus.coupler import (
    Step,
    Variable,
    claims,
    component,
    parameter,
    prepared,
    reads,
    state,
    trait,
    yearly,
)
from mallotus.coupler.arrays import Array, ratio

_PAPER = "Reed & Balchen 1982, 4.4"
_TABLE = "Reed & Balchen 1982, Table 1"
_SHARE = (0, 1)
_ROUNDING = 1e-6  # t; less than a gram of quota is none

_HELD_BACK = Variable("winter_quota", "kt", "quota kept for winter", position=None, recorded=False)


@component
class Fleet:
    """Standard boats that fish dense, near schools of legal capelin until the quota is taken."""

    boats: float = parameter(200, "1", "NB", source=_TABLE)
    capacity: float = parameter(650, "t", "VC: one boat's load", source=_TABLE)
    fishing_time: float = parameter(
        2, "d", "T_S: searching and fishing in a trip", positive=True, source=_TABLE
    )
    travel_time: float = parameter(6, "d", "T_T: the rest of a trip", source=_TABLE)
    speed: float = parameter(500e3, "m d-1", "VS", positive=True, source=_TABLE)
    smallest_set: float = parameter(
        0.1, "1", "FMIN, as a share of a load", bounds=_SHARE, source=_TABLE
    )
    set_efficiency: float = parameter(
        0.5, "1", "share of a school taken in one set", bounds=_SHARE, positive=True, source=_PAPER
    )
    ground_area: float = parameter(
        1600e6,
        "m2",
        "area that must hold such a school",
        positive=True,
        assumed="a cell of the paper",
    )
    size_limit: float = parameter(11, "cm", "smallest legal fish", source=_PAPER)
    schooling_share: float = parameter(
        0.3, "1", "share of the fish in fishable schools", bounds=_SHARE, source=_PAPER
    )
    run_start: float = parameter(
        335,
        "d",
        "from this day all mature fish are fishable",
        bounds=(0, 366),
        assumed="the paper's winter and spring, from 1 December",
    )
    run_duration: float = parameter(
        182, "d", "and for this long", bounds=(0, 365), assumed="to the end of May"
    )
    port: tuple[float, float] = parameter(
        (26, 70.5),
        "degree",
        "longitude and latitude of the home port",
        bounds=(-180, 360),
        assumed="Finnmark",
    )
    patience: float = parameter(
        2,
        "d",
        "sailing, out and back, that makes a ground e times less attractive",
        bounds=(0.1, 1e6),
        assumed="the paper prefers near grounds, but gives no law",
    )
    winter_share: float = parameter(
        0.5,
        "1",
        "share of the quota kept until 1 January",
        bounds=_SHARE,
        assumed="the paper has about 1 of 1-3 Mt taken in spring",
    )
    quota_weight: float = quota_weight()

    quota = reads(v.QUOTA, "t", shared_by="quota_weight")
    catch = claims(v.CAPELIN_BIOMASS, "t m-2", flow=v.LANDED)
    length = trait(v.LENGTH, "cm", of=catch)
    maturity = trait(v.MATURITY, "1", of=catch)
    ice = reads(v.ICE, "1", default=0)
    quota_left = state(v.QUOTA_LEFT, "t")
    held_back = state(_HELD_BACK, "t")

    def start(self, now: Step) -> None:
        if (now.date.month, now.date.day) != (10, 1):
            self.set_quota(now)

    @yearly("10-01")
    def open_autumn_season(self, now: Step) -> None:
        self.set_quota(now)

    @yearly("01-01")
    def open_winter_season(self, now: Step) -> None:
        now[self.held_back] = 0

    def set_quota(self, now: Step) -> None:
        now[self.quota_left] = now[self.quota]
        now[self.held_back] = self.winter_share * now[self.quota] if now.date.month >= 10 else 0

    def claim(self, now: Step) -> None:
        allowed = float(now[self.quota_left] - now[self.held_back])
        wanted = min(self.daily_capacity * now.days, allowed)
        if wanted < _ROUNDING:
            return
        fish = now.prey(self.catch)
        run_days = days_in_season(now.day_of_year, now.days, self.run_start, self.run_duration)
        in_run = min(run_days / now.days, 1) * (fish[self.maturity] == v.MATURE)
        schooling = in_run + (1 - in_run) * self.schooling_share
        fishable = schooling * (fish[self.length] >= self.size_limit)

        density = now.available(self.catch, fishable) * (1 - now[self.ice])
        effort = density * (density >= self.threshold) * now[self.nearness]
        now.claim(self.catch, wanted * ratio(effort, now.grid.total(effort)), fishable)

    def step(self, now: Step) -> None:
        left = float(now[self.quota_left]) - now.grid.total(now.received(self.catch))
        now[self.quota_left] = left if left > _ROUNDING else 0

    @property
    def daily_capacity(self) -> float:
        """What the fleet can land (t d-1), with every boat full at the end of each trip."""
        return self.boats * self.capacity / (self.fishing_time + self.travel_time)

    @property
    def threshold(self) -> float:
        """The schooling biomass (t m-2) below which no set is worth making."""
        return self.smallest_set * self.capacity / self.set_efficiency / self.ground_area

    @prepared()
    def nearness(self, now: Step) -> Array:
        """The preference for each ground, by its distance from port."""
        distance = now.grid.distance_from(*self.port)
        return np.asarray(np.exp(-2 * distance / self.speed / self.patience))
