"""Depth-mean temperature, advected and cooled by the air (Reed & Balchen 1982, 4.1)."""

import math

import numpy as np

from mallotus.components._shared.rim import rim_share
from mallotus.components.equations import seasonal_cosine, seasonal_sine
from mallotus.components.variables import CURRENT, TEMPERATURE
from mallotus.coupler import Step, component, parameter, prepared, reads, state
from mallotus.coupler.arrays import Array, ratio

_PAPER = "Reed & Balchen 1982, 4.1"
_WATER, _AIR, _DAY = (-2, 20), (-50, 30), (0, 366)


@component
class AdvectedTemperature:
    """Water that is warmed at the rim of the box, drifts through it, and loses heat to the air."""

    south_west: float = parameter(
        6, "degC", "mean in the south-west corner", bounds=_WATER, source=_PAPER
    )
    south_west_swing: float = parameter(1.5, "delta_degC", "its seasonal swing", source=_PAPER)
    south_west_warmest: float = parameter(
        258,
        "d",
        "its warmest day",
        bounds=_DAY,
        assumed="mid-September, as on the Kola section; as printed it is New Year",
    )
    south_east: float = parameter(
        0, "degC", "mean in the south-east corner", bounds=_WATER, source=_PAPER
    )
    south_east_swing: float = parameter(1, "delta_degC", "its seasonal swing", source=_PAPER)
    south_east_rising: float = parameter(
        90, "d", "day it rises through its mean", bounds=_DAY, source=_PAPER
    )
    north: float = parameter(-1, "degC", "in both northern corners", bounds=_WATER, source=_PAPER)
    rim_weight: float = parameter(
        0.75, "1", "weight of these values on the rim, each day", bounds=(0, 1), source=_PAPER
    )
    rim_width: float = parameter(
        42e3, "m", "how far in they reach", positive=True, source=f"{_PAPER}: one of its cells"
    )
    heat_exchange: float = parameter(
        0.002, "d-1", "rate of approach to the air's temperature", source=_PAPER
    )
    air: float = parameter(
        -5, "degC", "mean air temperature in the south", bounds=_AIR, source=_PAPER
    )
    air_swing: float = parameter(15, "delta_degC", "its seasonal swing", source=_PAPER)
    air_rising: float = parameter(
        120, "d", "day it rises through its mean", bounds=_DAY, source=_PAPER
    )
    air_colder_north: float = parameter(
        5, "delta_degC", "how much colder the air is in the north", source=_PAPER
    )
    freezing_point: float = parameter(
        -1.8,
        "degC",
        "below this, lost heat makes ice instead",
        bounds=(-50, 0),
        assumed="sea water; the paper has no such limit",
    )
    spin_up: float = parameter(
        1461,
        "d",
        "time from 0 degC to the yearly cycle, before the start",
        bounds=(0, 1e5),
        source=_PAPER,
    )

    current = reads(CURRENT, "m d-1")
    temperature = state(TEMPERATURE, "degC")

    @prepared()
    def position(self, now: Step) -> tuple[Array, Array]:
        """How far north and east each row and column is: 0 and 1 in the middle of the rim."""

        def along(sizes: Array) -> Array:
            beyond = ratio((self.rim_width - sizes.mean()) / 2, sizes.sum() - self.rim_width)
            return np.linspace(-beyond, 1 + beyond, len(sizes))

        return along(now.grid.dy[:, 0])[:, None], along(now.grid.dx[0])

    def start(self, now: Step) -> None:
        for earlier in now.lead_in(self.spin_up, step=1):
            self.step(earlier)

    def step(self, now: Step) -> None:
        north, east = now[self.position]
        water = now[self.temperature]
        nudge = 1 - (1 - self.rim_weight) ** (now.days * now[self.rim])
        driving = self.on_rim(now.day_of_year, north, east)
        now[self.temperature] = water + nudge * (driving - water)

        now.drift(self.temperature, now[self.current])

        water, air = now[self.temperature], self.in_air(now.day_of_year, north)
        cooled = air + (water - air) * math.exp(-self.heat_exchange * now.days)
        now[self.temperature] = np.maximum(cooled, self.freezing_point)

    def on_rim(self, day: float, north: Array, east: Array) -> Array:
        """The driving temperature (degC), linear between the corners; positions run from 0 to 1."""
        west_swing = self.south_west_swing * seasonal_cosine(day, self.south_west_warmest)
        east_swing = self.south_east_swing * seasonal_sine(day, self.south_east_rising)
        south_west, south_east = self.south_west + west_swing, self.south_east + east_swing
        return (1 - north) * ((1 - east) * south_west + east * south_east) + north * self.north

    def in_air(self, day: float, north: Array) -> Array:
        """Air temperature (degC)."""
        swing = self.air_swing * seasonal_sine(day, self.air_rising)
        return self.air + swing - self.air_colder_north * north

    @prepared()
    def rim(self, now: Step) -> Array:
        """The share of each cell that lies on the rim, which in the south follows the coast."""
        return rim_share(now.grid, self.rim_width, southern_coast=True)
