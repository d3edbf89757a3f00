"""The capelin that a run starts with: a made-up stock, or a surveyed one."""

import math

import attrs
import numpy as np
import scipy

from mallotus.components import variables as v
from mallotus.components._observations.survey import Survey
from mallotus.components._shared.home_sea import note_if_away
from mallotus.components._shared.patches import round_patch
from mallotus.coupler import DataError, Step, component, parameter, shows
from mallotus.coupler.arrays import Array

_SURVEYS = "to the Norwegian-Russian acoustic surveys of 1990-95"
_OLDEST = 4  # the oldest age in a made-up stock
_CUT = 3  # standard deviations; no fish is farther from the mean length of its age
_AgesOneToFour = tuple[float, float, float, float]


@component
class _Start:
    """Where the fish are, and the youngest of them."""

    centre: tuple[float, float] = parameter(
        (33, 74),
        "degree",
        "longitude and latitude of the stock's middle",
        bounds=(-180, 360),
        assumed="the middle of the sea",
    )
    radius: float = parameter(
        200e3,
        "m",
        "standard deviation of the distance from it",
        bounds=(10e3, 1e7),
        assumed="a patch some 800 km across",
    )
    zero_group: float = parameter(
        1.5e12, "1", "number aged 0", assumed="about what the 1982 model recruits"
    )
    zero_group_length: float = parameter(
        3.5,
        "cm",
        "their mean length",
        bounds=(1, 10),
        assumed="the middle of 2-7 cm, Reed & Balchen 1982, 3.3",
    )
    length_spread: float = parameter(
        0.7,
        "cm",
        "standard deviation of a made-up age's length",
        bounds=(0.1, 5),
        assumed="so that the ages hardly overlap",
    )

    def start(self, now: Step) -> None:
        note_if_away(now)

    @shows(v.INITIAL_SPREAD, "1", constant=True)
    def spread(self, now: Step) -> Array:
        return round_patch(now.grid, self.centre, self.radius)

    def cohort(self, number: float, mean_length: float) -> Array:
        """Numbers by length: normal, and cut off in both tails."""
        edges = (np.array(v.SURVEY_LENGTHS.edges) - mean_length) / self.length_spread
        shares = np.diff(scipy.special.ndtr(np.clip(edges, -_CUT, _CUT)))
        return np.asarray(number * shares / shares.sum())


@component
class TypicalStock(_Start):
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
        bounds=(0, 3.7),
        assumed="what the 1982 growth rates allow",
    )

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        numbers = np.zeros((len(v.AGES), len(v.SURVEY_LENGTHS)))
        for age in range(_OLDEST + 1):
            length = self.zero_group_length + age * self.yearly_growth
            numbers[age] = self.cohort(self.zero_group * self.survival**age, length)
        return numbers


@component
class AverageStock(_Start):
    """An October stock of real numbers and sizes: the mean of the surveys of 1990-95."""

    number_at_age: _AgesOneToFour = parameter(
        (247e9, 170e9, 34e9, 1e9), "1", "at ages 1-4", fitted=_SURVEYS
    )
    length_at_age: _AgesOneToFour = parameter(
        (10, 12.9, 15.2, 16.4), "cm", "mean at ages 1-4", bounds=(1, 22), fitted=_SURVEYS
    )

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        numbers = np.zeros((len(v.AGES), len(v.SURVEY_LENGTHS)))
        numbers[0] = self.cohort(self.zero_group, self.zero_group_length)
        numbers[1 : _OLDEST + 1] = list(map(self.cohort, self.number_at_age, self.length_at_age))
        return numbers


@component
class SurveyedStock(_Start):
    """The starting year's surveyed numbers at age and length, with an assumed 0-group on top."""

    survey: Survey = attrs.field(validator=attrs.validators.instance_of(Survey))

    @shows(v.INITIAL_NUMBERS, "1", constant=True)
    def numbers(self, now: Step) -> Array:
        if (now.date.month, now.date.day) != (10, 1):
            raise DataError(
                f"The survey in {self.survey.source} is of 1 October, but the run starts on "
                f"{now.date:%Y-%m-%d}. Start on {now.date.year}-10-01."
            )
        numbers = self.survey.numbers(now.date.year)
        if not numbers[0].any():
            numbers[0] = self.cohort(self.zero_group, self.zero_group_length)
        return numbers

    @shows(v.INITIAL_MASS, "g", constant=True)
    def mass(self, now: Step) -> Array:
        return self.survey.masses(now.date.year)

    @shows(v.SURVEYED_BIOMASS, "kt")
    def surveyed(self, now: Step) -> float:
        year = now.date.year
        return self.survey.biomass(year) if year in self.survey.years else math.nan
