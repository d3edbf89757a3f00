"""A fishery that is steered by its mortality, as that for cod is."""

import numpy as np
import scipy

from mallotus.components import variables as v
from mallotus.components._observations.assessments import Assessment, read_cod
from mallotus.coupler import (
    Step,
    Variable,
    claims,
    component,
    from_file,
    parameter,
    reads,
    shows,
    state,
    trait,
    yearly,
)
from mallotus.coupler.arrays import Array

_RULE = "the precautionary levels for Northeast Arctic cod (Institute of Marine Research)"
_CURVE = "about the assessed cod's of 1981-2017"
_ALLOWED = Variable(
    "allowed_mortality", "yr-1", "this year's fishing mortality", position=None, recorded=False
)


@component
class TargetMortality:
    """Aims at a fishing mortality, and at less in proportion while few fish are maturing.

    It is set on 1 October. With the table `assessment`, each year's assessed F takes its place.
    """

    assessment: Assessment | None = from_file(
        read_cod, Assessment, "cod by year and age", default=None
    )
    target: float = parameter(0.4, "yr-1", "F of the old fish", bounds=(0, 10), source=_RULE)
    trigger: float = parameter(
        460, "kt", "maturing biomass below which F is cut", positive=True, source=_RULE
    )
    selected_age: float = parameter(5.3, "yr", "age at which F is half that", assumed=_CURVE)
    selection_width: float = parameter(
        0.75, "yr", "over which its odds rise e times", positive=True, assumed=_CURVE
    )

    biomass = reads(v.CAPELIN_BIOMASS_AT_AGE, "kt")
    allowed = state(_ALLOWED, "yr-1")

    def start(self, now: Step) -> None:
        now[self.allowed] = self.target  # until the first October
        if self.assessment is not None:
            for year in range(now.date.year, (now.end or now.date).year + 1):
                self.assessment.fishing_mortality(year)  # a table that ends too soon fails now

    @yearly("10-01")
    def decide(self, now: Step) -> None:
        now[self.allowed] = self.target * min(now[self.biomass][v.MATURE].sum() / self.trigger, 1)

    @shows(v.FISHING_AT_AGE, "yr-1")
    def mortality(self, now: Step) -> Array:
        ages = self.biomass.variable.axes[1].centres
        if (table := self.assessment) is not None:
            return np.asarray(
                np.interp(ages, table.ages, table.fishing_mortality(now.date.year), 0)
            )
        selected = scipy.special.expit((ages - self.selected_age) / self.selection_width)
        return np.asarray(now[self.allowed] * selected)


@component
class EffortFleet:
    """Inflicts a fishing mortality at each age, all year and wherever the fish are."""

    mortality = reads(v.FISHING_AT_AGE, "yr-1")
    catch = claims(v.CAPELIN_BIOMASS, "g m-2", flow=v.LANDED)
    age = trait(v.AGE, "yr", of=catch)

    def claim(self, now: Step) -> None:
        (ages,) = self.mortality.variable.axes
        rate = now[self.mortality][ages.class_of(now.prey(self.catch)[self.age])]
        caught = -np.expm1(-rate * now.years)
        now.claim(self.catch, now.available(self.catch, caught), caught)
