"""Young Norwegian spring-spawning herring, which grow up where capelin larvae drift."""

import math
from datetime import timedelta

import attrs
import numpy as np
import scipy

from mallotus.components import variables as v
from mallotus.components._observations.assessments import Assessment
from mallotus.components._shared.conversions import GRAMS_IN_KT
from mallotus.components._shared.home_sea import note_if_away
from mallotus.components._shared.patches import round_patch
from mallotus.components.equations import days_in_season, saturation
from mallotus.coupler import (
    Axis,
    Column,
    DataError,
    Step,
    Variable,
    claims,
    component,
    parameter,
    reads,
    shows,
    state,
    yearly,
)
from mallotus.coupler.arrays import Array, ratio

_ICES = "the ICES assessment of the herring"
_FITTED = "to the capelin surveys of 1973-2007"
_FISHED_YEARS = 3
_AGES = Axis(v.AGE, (1, 2), name="herring_age")

HERRING = Variable(
    "young_herring",
    "kt",
    "herring aged 1 and 2",
    axes=(_AGES,),
    position=None,
    substance="wet mass",
    columns=(Column("young_herring_kt", "kt", "young herring", of_value=lambda b: b.sum()),),
)


@component
class YoungHerring:
    """Herring aged 1 and 2 in the warm south, eating the capelin larvae that they meet in summer.

    Year classes come from the table `assessment`. Without one they are typical, or drawn by seed.
    """

    assessment: Assessment | None = attrs.field(
        default=None, validator=attrs.validators.optional(attrs.validators.instance_of(Assessment))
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
    mass: tuple[float, float] = parameter(
        (15, 50), "g", "at ages 1 and 2, in summer", positive=True, assumed="about 13 and 19 cm"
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
    clearance: float = parameter(
        0.01, "m2 g-1 d-1", "sea that a gram of herring aged 2 clears of larvae", fitted=_FITTED
    )
    age_one_share: float = parameter(
        1.2, "1", "what a gram aged 1 clears, over that", bounds=(0, 2), fitted=_FITTED, formerly=1
    )
    crowding: float = parameter(
        50,
        "g m-2",
        "density at which each clears half as much, as schools search the same water",
        positive=True,
        assumed="even the largest year classes hardly crowd",
    )
    season_start: float = parameter(
        135, "d", "first day of that search", bounds=(0, 366), assumed="mid-May"
    )
    season_length: float = parameter(90, "d", "its length", bounds=(0, 365), assumed="to August")
    coldest: float = parameter(
        2.5,
        "degC",
        "water in which they are half as dense",
        bounds=(-2, 20),
        assumed="they keep to Atlantic and coastal water",
    )
    nursery: tuple[float, float] = parameter(
        (32, 71.5), "degree", "longitude and latitude", bounds=(-180, 360), assumed="off Varanger"
    )
    radius: float = parameter(
        300e3,
        "m",
        "standard deviation of the distance from it",
        bounds=(10e3, 1e7),
        assumed="the southern Barents Sea",
    )
    temperature_range: float = parameter(
        1,
        "delta_degC",
        "over which they thin out",
        positive=True,
        assumed="from 12% to 88% within 4 degrees",
    )
    longest_step: float = parameter(
        2.5, "d", "between claims", positive=True, assumed="they take up to 7% of the larvae a day"
    )

    temperature = reads(v.TEMPERATURE, "degC")
    shelf = reads(v.SHELF, "1", default=1)
    variability = reads(v.VARIABILITY, "1", default=1)
    prey = claims(v.LARVAE, "m-2", optional=True)
    biomass = state(HERRING, "kt")

    def start(self, now: Step) -> None:
        note_if_away(now)
        moment = timedelta(seconds=1)  # as 1 January begins, they have yet to get older
        year = (now.date - moment).year
        if self.assessment is not None and now.end is not None:
            self.strength(now, (now.end - moment).year - 1)  # a table that ends too soon fails now
        older = self.strength(now, year - 2)
        now[self.biomass] = self.kt_per_fish * (self.strength(now, year - 1, older), older)

    @yearly("01-01")
    def get_older(self, now: Step) -> None:
        older = now[self.biomass][0] / self.kt_per_fish[0]
        now[self.biomass] = self.kt_per_fish * (self.strength(now, now.date.year - 1, older), older)

    def claim(self, now: Step) -> None:
        if days := days_in_season(now.day_of_year, now.days, self.season_start, self.season_length):
            biomass = now[self.biomass]
            hunting = now[self.density] * ratio(biomass @ (self.age_one_share, 1), biomass.sum())
            searching = self.crowding * saturation(hunting, self.crowding)
            eaten = -np.expm1(-self.clearance * searching * days)
            now.claim(self.prey, eaten * now.available(self.prey))

    @shows(v.HERRING_DENSITY, "g m-2")
    def density(self, now: Step) -> Array:
        grid = now.grid
        near = round_patch(grid, self.nursery, self.radius)
        warm = scipy.special.expit((now[self.temperature] - self.coldest) / self.temperature_range)
        habitat = near * warm * now[self.shelf] * grid.wet
        return ratio(habitat, grid.total(habitat)) * float(now[self.biomass].sum()) * GRAMS_IN_KT

    @property
    def kt_per_fish(self) -> Array:
        """The biomass at ages 1 and 2 for each fish that reaches age 2."""
        return np.multiply(self.mass, (math.exp(self.young_mortality), 1)) / GRAMS_IN_KT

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
