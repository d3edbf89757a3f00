"""The capelin that a run starts with: a made-up stock, or a surveyed one."""

import math

import numpy as np

from mallotus.components import variables as v
from mallotus.components._observations.survey import Survey, read_survey
from mallotus.components.capelin._shared.start import Start, require_capelin_classes
from mallotus.coupler import DataError, Grid, Step, component, from_file, parameter, shows
from mallotus.coupler.arrays import Array

_SURVEYS = "to the Norwegian-Russian acoustic surveys of 1990-95"
_OLDEST = 4  # the oldest age in a made-up stock
_AgesOneToFour = tuple[float, float, float, float]


class _MadeUp(Start):
    """A start that follows from its parameters alone."""

    def made_up(self) -> Array:
        """The numbers by (age, length)."""
        raise NotImplementedError

    def check_fit(self, grid: Grid) -> None:
        self.made_up()  # refuses fish beyond its classes

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        return self.made_up()


@component
class TypicalStock(_MadeUp):
    """A made-up October stock, whose numbers fall exponentially with age."""

    survival: float = parameter(
        0.35,
        "1",
        "each age's number over that of the one below",
        bounds=(0, 1),
        assumed="a total mortality of about 1 a year",
    )
    yearly_growth: float = parameter(
        3.5,
        "cm",
        "each age's length less that of the one below",
        assumed="what the 1982 growth rates allow",
    )
    oldest: float = parameter(_OLDEST, "yr", "the last age", assumed="older capelin are rare")

    def made_up(self) -> Array:
        ages = np.arange(int(self.oldest) + 1)
        lengths = self.zero_group_length + ages * self.yearly_growth
        return self.cohorts(self.zero_group * self.survival**ages, lengths)


@component
class AverageStock(_MadeUp):
    """An October stock of real numbers and sizes: the mean of the surveys of 1990-95."""

    number_at_age: _AgesOneToFour = parameter(
        (247e9, 170e9, 34e9, 1e9), "1", "at ages 1-4", fitted=_SURVEYS
    )
    length_at_age: _AgesOneToFour = parameter(
        (10, 12.9, 15.2, 16.4), "cm", "mean at ages 1-4", bounds=(1, 22), fitted=_SURVEYS
    )

    def made_up(self) -> Array:
        return self.cohorts(
            (self.zero_group, *self.number_at_age), (self.zero_group_length, *self.length_at_age)
        )


@component
class SurveyedStock(Start):
    """The starting year's surveyed numbers at age and length, with an assumed 0-group on top."""

    survey: Survey = from_file(read_survey, Survey, "the survey by year, age and length")

    def check_fit(self, grid: Grid) -> None:
        require_capelin_classes(self, self.numbers.variable, v.INITIAL_NUMBERS)

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        if (now.date.month, now.date.day) != (10, 1):
            raise DataError(
                f"The survey in {self.survey.source} is of 1 October, but the run starts on "
                f"{now.date:%Y-%m-%d}. Start on {now.date.year}-10-01."
            )
        numbers = self.survey.numbers(now.date.year)
        if not numbers[0].any():
            numbers[0] = self.cohorts([self.zero_group], [self.zero_group_length])[0]
        return numbers

    @shows(v.INITIAL_MASS, "g", constant=True)
    def mass(self, now: Step) -> Array:
        return self.survey.masses(now.date.year)

    @shows(v.SURVEYED_BIOMASS, "kt")
    def surveyed(self, now: Step) -> float:
        year = now.date.year
        return self.survey.biomass(year) if year in self.survey.years else math.nan
