"""How strong the herring's year classes are."""

import math

import attrs
import scipy

from mallotus.components import variables as v
from mallotus.components._observations.assessments import Assessment, read_herring
from mallotus.coupler import DataError, Step, from_file, parameter, reads

_ICES = "the ICES assessment of the herring"
_FISHED_YEARS = 3


@attrs.frozen(kw_only=True, slots=False)
class YearClassStrength:
    """They come from the table `assessment`. Without one they are typical, or drawn by seed."""

    assessment: Assessment | None = from_file(
        read_herring, Assessment, "herring by year and age", default=None
    )
    year_class: float = parameter(
        8e9,
        "1",
        "median number at age 2, if there is no table",
        assumed="about that of 1983-2007",
    )
    year_class_spread: float = parameter(
        0,
        "1",
        "standard deviation of its log, drawn by seed; the real one is about 1.2",
        bounds=(0, 3),
        assumed="every year is typical",
    )
    year_class_memory: float = parameter(
        0.43,
        "1",
        "correlation of that log with the one before",
        bounds=(0, 0.99),
        source=f"{_ICES}, classes of 1983-2006",
        formerly=0,
    )
    young_mortality: float = parameter(
        0.9, "yr-1", "at ages 1 and 2", bounds=(0, 5), source=f"{_ICES}, for age 2"
    )
    older_mortality: float = parameter(
        0.15, "yr-1", "from age 3, to count back along a cohort", bounds=(0, 5), source=_ICES
    )
    uncounted_fishing: float = parameter(
        0.25,
        "yr-1",
        "further mortality from age 2 in the three years before the table begins",
        bounds=(0, 2),
        assumed="the fishery of 1985-87 lived on the year class of 1983",
        formerly=0,
    )

    variability = reads(v.VARIABILITY, "1", default=1)

    def strength(self, now: Step, born: int, before: float = 0) -> float:
        """A year class's number at age 2. One that is drawn takes after the class `before` it."""
        if self.assessment is None:
            spread = self.year_class_spread * float(now[self.variability])
            memory = self.year_class_memory if before and self.year_class else 0
            luck = spread * math.sqrt(1 - memory**2) * scipy.special.ndtri(now.uniform([born])[0])
            return float(self.year_class ** (1 - memory) * before**memory * math.exp(luck))
        oldest = self.assessment.years[0] - self.assessment.ages[-1] + 1  # the plus group apart
        if born < oldest:
            now.note(
                f"{self.assessment.source} tells nothing of herring born before {oldest}; those "
                f"year classes are taken to be as strong as that of {oldest}."
            )
        return self.number_at_two(self.assessment, max(born, oldest))

    def number_at_two(self, table: Assessment, born: int) -> float:
        """From the first count of a year class at age 2 or later."""
        age = max(2, table.ages[0], table.years[0] - born)
        if age not in table.ages:
            raise DataError(f"{table.source} has no herring aged 2 or more. Add age 2 to it.")
        if born + age > table.years[-1]:
            raise DataError(
                f"{table.source} ends in {table.years[-1]}, but the herring aged 1 in {born + 1} "
                f"are first counted in {born + age}. End the run sooner, or add that year to it."
            )
        deaths = self.young_mortality * (age > 2) + self.older_mortality * max(age - 3, 0)
        deaths += self.uncounted_fishing * min(age - 2, _FISHED_YEARS)
        return float(table.numbers(born + age)[table.ages.index(age)]) * math.exp(deaths)
