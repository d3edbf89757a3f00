"""Stocks whose year classes come from an assessment, or from outside the sea."""

import math

import numpy as np

from mallotus.components import variables as v
from mallotus.components._observations.assessments import Assessment, read_cod
from mallotus.components._observations.year_classes import YearClassStrength
from mallotus.components._shared.conversions import DAYS_IN_YEAR, GRAMS_IN_KG, MM_IN_CM
from mallotus.components.capelin._shared.start import Start
from mallotus.components.equations import body_length
from mallotus.coupler import (
    Axis,
    Step,
    Variable,
    component,
    from_file,
    parameter,
    sends,
    shows,
    state,
    yearly,
)
from mallotus.coupler.arrays import Array

_OCTOBER = 0.75  # yr into the calendar year
_COUNTED_AGE = 2  # of the herring, whose year classes are known by their number then
_ARRIVAL = 0.58  # yr into the calendar year, on 1 August
_STRENGTHS = Variable(
    "year_class_strengths",
    "1",
    "the last three year classes, as their number at age 2",
    axes=(Axis(v.AGE, range(3), name="year_class_age"),),
    position=None,
    recorded=False,
)


@component
class AssessedStock(Start):
    """The start from the table `assessment`, and each year's recruits at its youngest age.

    Younger fish at the start are counted back from those recruits. Its defaults are for cod.
    """

    assessment: Assessment = from_file(read_cod, Assessment, "cod by year and age")
    zero_group: float = parameter(
        1, "1", "a factor on the number aged 0", assumed="as counted back from the table"
    )
    zero_group_length: float = parameter(
        8, "cm", "their mean length in October", bounds=(1, 20), assumed="as cod"
    )
    young_mortality: float = parameter(
        0.5, "yr-1", "to count back by", bounds=(0, 5), assumed="about the model's own for cod"
    )
    mass_coefficient: float = parameter(
        8.5e-6, "g", "mass at 1 mm", positive=True, assumed="a Fulton's condition of 0.85"
    )
    mass_exponent: float = parameter(3, "1", "its exponent", bounds=(2, 4), assumed="isometric")

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        """Each cohort lies between its counts of this New Year and the next."""
        table, year, part = self.assessment, now.date.year, (now.day_of_year - 1) / DAYS_IN_YEAR
        first, lengths = table.ages[0], [self.lengths(year), self.lengths(year + 1)]
        ahead = first - np.arange(first)  # the years until the young are counted
        young = np.array([table.numbers(year + years)[0] for years in ahead.tolist()])
        young *= np.exp(self.young_mortality * (ahead - part))
        young[:1] *= self.zero_group * (part > _ARRIVAL)
        sizes = np.interp(
            first - ahead + part, (_OCTOBER, first), (self.zero_group_length, lengths[0][0])
        )
        older = table.numbers(year)[:-1] ** (1 - part) * table.numbers(year + 1)[1:] ** part
        grown = (1 - part) * lengths[0][:-1] + part * lengths[1][1:]
        count = len(self.counted.variable.axes[0])
        return self.cohorts([*young, *older][:count], [*sizes, *grown][:count])

    @shows(v.COUNTED_NUMBERS, "1")
    def counted(self, now: Step) -> Array:
        (ages,), table = self.counted.variable.axes, self.assessment
        return np.asarray((ages.centres == table.ages[0]) * table.numbers(now.date.year)[0])

    def lengths(self, year: int) -> Array:
        """In cm, at each age of the table."""
        mass = GRAMS_IN_KG * self.assessment.weights(year)
        return np.asarray(body_length(mass, self.mass_coefficient, self.mass_exponent) / MM_IN_CM)


@component
class ArrivingYearClasses(YearClassStrength, Start):
    """Herring that were spawned outside the sea, and drift into it by 1 August of their first year.

    Year classes come from the table `assessment`. Without one they are typical, or drawn by seed.
    """

    zero_group: float = parameter(
        1, "1", "a factor on the number that arrive", assumed="as counted back from age 2"
    )
    arriving_mass: float = parameter(1, "g", "of one", positive=True, assumed="about 5.5 cm")
    yearly_growth: float = parameter(
        6, "cm", "each age's length less that of the one below, at the start", assumed="to 20 cm"
    )

    strengths = state(_STRENGTHS, "1")
    graduates = sends(v.GRADUATES, "m-2")
    graduate_biomass = sends(v.GRADUATE_BIOMASS, "g m-2")

    def start(self, now: Step) -> None:
        super().start(now)
        if self.assessment is not None and now.end is not None:
            self.strength(now, now.end.year - (now.end.month < 8))  # a short table fails now
        newest = now.date.year - ((now.date.month, now.date.day) <= (8, 1))
        for born in range(newest - _COUNTED_AGE, newest + 1):
            self.add_year_class(now, born)

    @yearly("08-01")
    def arrive(self, now: Step) -> None:
        self.add_year_class(now, now.date.year)
        number = self.zero_group * self.alive(now[self.strengths][0], _ARRIVAL)
        density = np.zeros(self.graduates.variable.shape(now.grid))
        density[-1] = number * now[self.spread] * now.grid.wet / now.grid.total(now[self.spread])
        now.send(self.graduates, density)
        now.send(self.graduate_biomass, density * self.arriving_mass)

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        ages, strengths = np.arange(_COUNTED_AGE + 1), now[self.strengths]
        if (now.date.month, now.date.day) <= (8, 1):  # this year's have yet to come
            strengths = np.append(0, strengths[:-1])
        part = (now.day_of_year - 1) / DAYS_IN_YEAR
        numbers = [self.alive(each, age + part) for age, each in enumerate(strengths)]
        return self.cohorts(numbers, self.zero_group_length + self.yearly_growth * ages)

    def add_year_class(self, now: Step, born: int) -> None:
        last, before, _ = now[self.strengths].tolist()
        now[self.strengths] = self.strength(now, born, last), last, before

    def alive(self, strength: float, age: float) -> float:
        """A year class's number some years after the New Year before its birth."""
        return strength * math.exp(self.young_mortality * (_COUNTED_AGE - age))
