"""What the filter is told of the survey, and how far it trusts the survey and the model."""

import math
from typing import Any

import attrs
import numpy as np

from mallotus.components import Survey, variables as v
from mallotus.components.equations import log_sd
from mallotus.components.variables import MATURING_LENGTH
from mallotus.coupler import Model, ParameterError
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments import Groups, Measured

BIOMASS = "biomass"

_MM_IN_CM = 10
_MATURING = "adults.maturing_length"  # mm
_OLDER = list(range(3, len(v.AGES)))
_ROWS: dict[str | None, int | slice] = {
    "immature": v.IMMATURE,
    "mature": v.MATURE,
    None: slice(None),
}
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


def surveyed_numbers(model: Model, survey: Survey, year: int) -> Array:
    """A year's survey by (maturity, age), split at the length at which the model's fish mature."""
    limit = model.parameters.get(_MATURING, _MM_IN_CM * MATURING_LENGTH) / _MM_IN_CM
    maturing, numbers = v.SURVEY_LENGTHS.centres > limit, survey.numbers(year)
    return np.array([numbers @ ~maturing, numbers @ maturing])


def series(model: Model, survey: Survey, years: range, errors: HindcastErrors) -> list[Measured]:
    """The biomass to forecast in some years, and the surveyed groups that correct the stock."""
    surveyed = {y: surveyed_numbers(model, survey, y) for y in years if y in survey.years}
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
        group = _ROWS[select.get("maturity")], select["age"]
        values = {
            october(year): max(numbers[group].sum(), errors.fewest)
            for year, numbers in surveyed.items()
        }
        cv = {october(y): _survey_cv(errors, y, age_one=select["age"] == 1) for y in surveyed}
        found.append(
            Measured(v.CAPELIN_NUMBER_AT_AGE.name, values, cv=cv, select=select, name=name)
        )
    return found


def _survey_cv(errors: HindcastErrors, year: int, *, age_one: bool) -> float:
    return errors.early_age_one if age_one and year < errors.age_one_covered else errors.survey
