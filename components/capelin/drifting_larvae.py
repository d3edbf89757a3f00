"""Capelin larvae as one drifting cohort, from hatching to late summer."""

import math

import numpy as np
import scipy

from mallotus.components import variables as v
from mallotus.components._shared.conversions import MM_IN_CM, SECONDS_IN_DAY
from mallotus.components.capelin._shared import length_weight
from mallotus.components.equations import body_mass
from mallotus.coupler import (
    Step,
    Variable,
    carried,
    component,
    ends_step,
    parameter,
    reads,
    receives,
    sends,
    state,
    stock,
    yearly,
)
from mallotus.coupler.arrays import Array, ratio

_FITTED = "to the surveys of 1973-2007"
_ADULT_LAW = "the law of the adults of 1982"
_LENGTH = MM_IN_CM * v.LARVAL_LENGTHS.centres  # mm
_INNER_EDGES = MM_IN_CM * np.array(v.LARVAL_LENGTHS.edges[1:-1])[:, None, None]

_SUMMED_LENGTH = Variable("larval_length_sum", "mm m-2", "larvae times length", recorded=False)
_HATCHED = Variable(
    "hatched_so_far", "1", "larvae hatched this season", position=None, recorded=False
)


@component
class DriftingLarvae:
    """Larvae that compete for their first meal, then drift and grow until they join the stock."""

    first_feeding: float = parameter(
        0.6, "1", "share that starts to feed, if few hatch", bounds=(0, 1), fitted=_FITTED
    )
    capacity: float = parameter(
        2.172e12, "1", "the most that can in a normal year", positive=True, fitted=_FITTED
    )
    warm_year_effect: float = parameter(
        1.2,
        "delta_degC-1",
        "rise in its log with the anomaly, as warm years bring more plankton",
        bounds=(-3, 3),
        fitted=_FITTED,
        formerly=0,
    )
    mortality: float = parameter(
        0.01, "d-1", "after that, herring apart", bounds=(0, 1), assumed="twice that of eggs"
    )
    hatching_length: float = parameter(
        6, "mm", positive=True, assumed="within the 3-8 mm of Reed & Balchen 1982, 3.3"
    )
    growth: float = parameter(0.2, "mm d-1", "at 0 degC", assumed="to about 3 cm by August")
    warming_effect: float = parameter(
        0.06, "degC-1", "its rise with warmth", bounds=(0, 1), assumed="a Q10 near 2"
    )
    graduation_day: float = parameter(
        213, "d", "from this day they join the stock", bounds=(1, 350), assumed="1 August"
    )
    length_spread: float = parameter(
        0.3,
        "1",
        "standard deviation of their log length then",
        positive=True,
        assumed="they hatch over two months",
    )
    mass_coefficient: float = length_weight.mass_coefficient(assumed=_ADULT_LAW)
    mass_exponent: float = length_weight.mass_exponent(assumed=_ADULT_LAW)

    hatchlings = receives(v.HATCHLINGS, "m-2")
    current = reads(v.SURFACE_CURRENT, "m d-1", otherwise=v.CURRENT)
    diffusivity = reads(v.EDDY_DIFFUSIVITY, "m2 d-1", default=0)
    temperature = reads(v.TEMPERATURE, "degC")
    anomaly = reads(v.TEMPERATURE_ANOMALY, "delta_degC", default=0)
    number = stock(v.LARVAE, "m-2")
    length = carried(_SUMMED_LENGTH, "mm m-2", by=number, budgeted=False)
    hatched = state(_HATCHED, "1")
    graduates = sends(v.GRADUATES, "m-2")
    graduate_biomass = sends(v.GRADUATE_BIOMASS, "g m-2")
    graduation = ends_step("graduation_day")

    def step(self, now: Step) -> None:
        larvae, half = now.stock(self.number), now[self.hatchlings].sum(axis=0) / 2
        self.hatch(now, half)  # they hatch all through the step, and so meet half of it
        if not larvae.is_empty:
            larvae.multiply(math.expm1(-self.mortality * now.days), "died")
            self.grow(now)
            now.drift(self.number, now[self.current], diffusivity=float(now[self.diffusivity]))
        self.hatch(now, half)
        is_due = now.day_of_year + now.days > self.graduation_day - 1 / SECONDS_IN_DAY
        if is_due and not larvae.is_empty:
            self.graduate(now)

    def feeding_share(self, before: float, after: float, anomaly: float = 0) -> float:
        """The share that starts to feed of those that take the season's hatch between two totals.

        Summed over a season, it gives the curve of Beverton & Holt (1957).
        """
        crowding = self.first_feeding / self.capacity / math.exp(self.warm_year_effect * anomaly)
        return self.first_feeding / ((1 + crowding * before) * (1 + crowding * after))

    def hatch(self, now: Step, new: Array) -> None:
        if not new.any():
            return
        before = float(now[self.hatched])
        now[self.hatched] = after = before + now.grid.total(new)
        failed = new * (1 - self.feeding_share(before, after, float(now[self.anomaly])))
        for flow, number in (("hatched", new), ("never fed", -failed)):
            carrying = {self.length: number * self.hatching_length}
            now.add(self.number, number, flow=flow, carrying=carrying)

    def grow(self, now: Step) -> None:
        gain = self.growth * np.exp(self.warming_effect * now[self.temperature]) * now.days
        change = ratio(gain * now[self.number], now[self.length])
        now.stock(self.number).multiply(change, v.GROWTH, only=self.length)

    def graduate(self, now: Step) -> None:
        gone = now.remove(self.number, 1, flow="graduated")
        typical = np.maximum(ratio(gone[self.length], gone[self.number]), self.hatching_length)
        below = scipy.special.ndtr(np.log(_INNER_EDGES / typical) / self.length_spread)
        number = gone[self.number] * np.diff(below, axis=0, prepend=0, append=1)
        mass = body_mass(_LENGTH, self.mass_coefficient, self.mass_exponent)
        now.send(self.graduates, number)
        now.send(self.graduate_biomass, number * mass[:, None, None])

    @yearly("01-01")
    def begin_season(self, now: Step) -> None:
        now[self.hatched] = 0
