"""How many cod there are, how heavy and how hard fished: by an assessment, or a made-up stock."""

import math

import attrs
import numpy as np

from mallotus.components._observations.assessments import Assessment, read_cod
from mallotus.components._shared.conversions import GRAMS_IN_KG
from mallotus.components._shared.super_individuals import PAPER
from mallotus.components.equations import body_length, body_mass
from mallotus.components.variables import AGE
from mallotus.coupler import Axis, DataError, from_file, parameter
from mallotus.coupler.arrays import Array

YOUNGEST, OLDEST = 2, 10
COD_AGES = Axis(AGE, range(YOUNGEST, OLDEST + 1), name="cod_age")
_ASSESSED = range(YOUNGEST + 1, OLDEST + 1)
_REFERENCE_AGES = range(5, 11)  # of the mean F
_RATE = (0, 10)


@attrs.frozen(kw_only=True, slots=False)
class CodStock:
    """Numbers, masses and fishing by year."""

    assessment: Assessment | None = from_file(
        read_cod, Assessment, "cod by year and age", default=None
    )
    natural_mortality: float = parameter(0.2, "yr-1", "M", bounds=_RATE, source=PAPER)
    youngest_fished: float = parameter(
        YOUNGEST,
        "yr",
        "F acts from this age on",
        assumed="Eq. 6 has one rate for all; 5 is nearer the assessments",
    )
    fishing_mortality: float = parameter(
        0.3, "yr-1", "F, without an assessment", bounds=_RATE, assumed="keeps about 2 Mt of cod"
    )
    recruits: float = parameter(
        8e8, "1", "cod aged 2 on 1 January, without an assessment", assumed="a middling year class"
    )
    recruit_length: float = parameter(
        20,
        "cm",
        "length at age 2 on 1 January",
        bounds=(5, 60),
        assumed="the assessment begins at age 3",
    )
    yearly_growth: float = parameter(
        11,
        "cm",
        "each age's starting length less that of the one below, without an assessment",
        bounds=(0, 20),
        assumed="3.4 kg in the autumn at age 6",
    )
    mass_coefficient: float = parameter(
        0.009, "g", "mass at 1 cm", positive=True, assumed="a Fulton's condition factor of 0.9"
    )
    mass_exponent: float = parameter(3, "1", "its exponent", bounds=(2, 4), assumed="one shape")

    def __attrs_post_init__(self) -> None:
        table = self.assessment
        if table and (missing := [age for age in _ASSESSED if age not in table.ages]):
            raise DataError(
                f"{table.source} has no cod of age {missing[0]}. "
                f"Give ages {_ASSESSED[0]} to {OLDEST}."
            )

    def length_of(self, mass: Array) -> Array:
        """The length (cm) of a well-fed cod of some mass (g)."""
        return np.asarray(body_length(mass, self.mass_coefficient, self.mass_exponent))

    def typical_mass(self, age: Array) -> Array:
        """The mass (g) at an age in years, counted from 1 January."""
        length = self.recruit_length + self.yearly_growth * (age - YOUNGEST)
        return np.asarray(body_mass(length, self.mass_coefficient, self.mass_exponent))

    def fishing(self, year: int) -> float:
        """The year's F, per year: the mean of ages 5 to 10."""
        if self.assessment is None:
            return self.fishing_mortality
        reference = np.isin(self.assessment.ages, _REFERENCE_AGES)
        return float(self.assessment.fishing_mortality(year)[reference].mean())

    def year_class(self, year: int) -> float:
        """Cod aged 2 on 1 January: next year's 3-year-olds, and those that die before then."""
        if self.assessment is None:
            return self.recruits
        survivors = self.assessment.numbers(year + 1)[self.assessment.ages.index(YOUNGEST + 1)]
        return float(survivors * math.exp(self.natural_mortality))

    def at_age(self, year: int, elapsed: float) -> tuple[Array, Array]:
        """Numbers and mean masses (g) of ages 2 to 10, when a share of the year has passed."""
        ages, table = COD_AGES.centres, self.assessment
        if table is None:
            dying = self.natural_mortality + self.fishing_mortality * (ages >= self.youngest_fished)
            survival = np.exp(-(np.cumsum(dying) - dying * (1 - elapsed)))
            return self.recruits * survival, self.typical_mass(ages + elapsed)

        rows = np.searchsorted(table.ages, _ASSESSED)
        a_year_older = np.minimum(np.searchsorted(table.ages, ages + 1), len(table.ages) - 1)
        number = np.r_[self.year_class(year), table.numbers(year)[rows]]
        dying = self.natural_mortality + np.r_[0, table.fishing_mortality(year)[rows]]
        first = np.r_[self.typical_mass(ages[0]), GRAMS_IN_KG * table.weights(year)[rows]]
        last = GRAMS_IN_KG * table.weights(year + 1)[a_year_older]
        return number * np.exp(-dying * elapsed), first ** (1 - elapsed) * last**elapsed
