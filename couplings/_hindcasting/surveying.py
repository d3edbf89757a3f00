"""What the filter is told of the survey, and how far it trusts the survey and the model."""

import math
from typing import Any

import attrs
import numpy as np

from mallotus.components import variables as v
from mallotus.components._observations import Survey
from mallotus.coupler import Model, ParameterError
from mallotus.coupler.experiments._updating import Groups, Measured

BIOMASS = "biomass"
MATURING_LENGTH = 14  # cm, as in the assessment

_MATURING = "adults.maturing_length"  # mm
_OLDER = list(range(3, len(v.AGES)))
_GROUPS: dict[str, dict[str, Any]] = {
    "age 1": {"age": 1},
    "immature at age 2": {"maturity": "immature", "age": 2},
    "maturing at age 2": {"maturity": "mature", "age": 2},
    "immature from age 3": {"maturity": "immature", "age": _OLDER},
    "maturing from age 3": {"maturity": "mature", "age": _OLDER},
}


@attrs.frozen(kw_only=True)
class HindcastErrors:
    """The errors of the model and the survey. The model's are a year's, as sd of log numbers.

    Args:
        shared: The model's error that all fish aged 1 and older share; assumed.
        age_one: That of each class aged 1 on its own; assumed.
        older: That of each older class on its own; assumed.
        persistence: The share of a year's error in log biomass that is expected again the next.
        survey: The survey's CV, as in the assessment.
        early_age_one: Its CV for age 1 before `age_one_covered`; assumed.
        age_one_covered: The first year in which the survey covered age 1 well.
        fewest: The number that stands for a group surveyed at less, such as none; assumed.
        surprise: The model's error is widened where a survey is more sd off than this; assumed.
    """

    shared: float = 0.55
    age_one: float = 0.6
    older: float = 0.3
    persistence: float = 0.5
    survey: float = 0.2
    early_age_one: float = 3.0
    age_one_covered: int = 1981
    fewest: float = 1e7
    surprise: float = 2.0

    def __attrs_post_init__(self) -> None:
        for name, value in attrs.asdict(self).items():
            may_be_zero = name in ("shared", "age_one", "older", "persistence")
            if not (0 < value < math.inf or (may_be_zero and value == 0)):
                least = "from" if may_be_zero else "above"
                raise ParameterError(
                    f"HindcastErrors.{name} is {value!r}. Give a number {least} 0."
                )

    def survey_cv(self, year: int, *, age_one: bool) -> float:
        """The CV of a surveyed group."""
        return self.early_age_one if age_one and year < self.age_one_covered else self.survey


def log_sd(cv: float) -> float:
    """The standard deviation of the log of a lognormal number."""
    return math.sqrt(math.log1p(cv**2))


def october(year: int) -> str:
    """The date of a year's survey."""
    return f"{year}-10-01"


def target(errors: HindcastErrors) -> Groups:
    """The stock by maturity and age. It starts with the survey's error; the 0-group gets none."""
    age = v.AGES.centres
    return Groups(
        v.CAPELIN.name,
        by=(v.MATURITIES, v.AGES),
        spread=log_sd(errors.survey) * (age >= 1),
        noise=np.select([age == 1, age > 1], [errors.age_one, errors.older]),
        shared_noise=errors.shared * (age >= 1),
        surprise=errors.surprise,
    )


def series(model: Model, survey: Survey, years: range, errors: HindcastErrors) -> list[Measured]:
    """The biomass to forecast in some years, and the surveyed groups that correct the stock."""
    lengths = v.SURVEY_LENGTHS.centres
    maturing = 1.0 * (lengths > model.parameters.get(_MATURING, 10 * MATURING_LENGTH) / 10)
    shares = {"immature": 1 - maturing, "mature": maturing}
    surveyed = {year: survey.numbers(year) for year in years if year in survey.years}
    found = [
        Measured(
            v.CAPELIN_BIOMASS_AT_AGE.name,
            {october(y): survey.biomass(y) if y in surveyed else math.nan for y in years},
            select={"age": list(range(1, len(v.AGES)))},
            units="kt",
            name=BIOMASS,
        )
    ]
    for name, select in _GROUPS.items():
        share = shares.get(select.get("maturity", ""), 1.0)
        values = {
            october(year): max((numbers[select["age"]] * share).sum(), errors.fewest)
            for year, numbers in surveyed.items()
        }
        cv = {october(y): errors.survey_cv(y, age_one=select["age"] == 1) for y in surveyed}
        found.append(
            Measured(v.CAPELIN_NUMBER_AT_AGE.name, values, cv=cv, select=select, name=name)
        )
    return found
