"""What the filter is told of the survey."""

import math
from typing import Any

import numpy as np

from mallotus.components import AdultsWithReserves, Survey, variables as v
from mallotus.components.equations import body_mass
from mallotus.components.variables import MATURING_LENGTH
from mallotus.coupler import Model
from mallotus.coupler.arrays import Array, ratio
from mallotus.coupler.experiments import Measured
from mallotus.couplings._studies.hindcast.errors import HindcastErrors

BIOMASS, SURVIVORS, CONDITION = "biomass", "from age 2", "condition"
GROWN = "length at age 2"
MEAN_CONDITION = "capelin_condition"

_MM_IN_CM = 10
_MATURING = "adults.maturing_length"  # mm
_FAT = 39_000  # J g-1
_ROWS: dict[str | None, list[int]] = {
    "immature": [v.IMMATURE],
    "mature": [v.MATURE],
    None: [v.IMMATURE, v.MATURE],
}


def _from(age: int) -> list[int]:
    return list(range(age, len(v.AGES)))


GROUPS: dict[str, dict[str, Any]] = {
    "age 1": {"age": 1},
    "immature at age 2": {"maturity": "immature", "age": 2},
    "maturing at age 2": {"maturity": "mature", "age": 2},
    "immature from age 3": {"maturity": "immature", "age": _from(3)},
    "maturing from age 3": {"maturity": "mature", "age": _from(3)},
}
SIZED: dict[str, dict[str, Any]] = {  # no two share a class
    "length at age 1": {"maturity": "immature", "age": 1},
    "length of immature from age 2": {"maturity": "immature", "age": _from(2)},
    "length of maturing": {"maturity": "mature", "age": _from(1)},
}


def october(year: int) -> str:
    """The date of a year's survey."""
    return f"{year}-10-01"


def classes(select: dict[str, Any]) -> Any:
    """A group's index into an array by maturity and age."""
    return np.ix_(np.array(_ROWS[select.get("maturity")]), np.ravel(select["age"]))


def mean_length(numbers: Array, lengths: Array = v.LENGTHS.centres) -> float:
    """Of fish whose last axis is length (cm); 0 if there are none."""
    return float(ratio((numbers @ lengths).sum(), numbers.sum()))


def surveyed_numbers(model: Model, survey: Survey, year: int) -> Array:
    """A year's survey by (maturity, age, length), split where the model's fish mature."""
    limit = model.parameters.get(_MATURING, _MM_IN_CM * MATURING_LENGTH) / _MM_IN_CM
    maturing = v.SURVEY_LENGTHS.centres > limit
    return np.asarray(np.array([~maturing, maturing])[:, None] * survey.numbers(year))


def numbers(model: Model, survey: Survey, years: range, errors: HindcastErrors) -> list[Measured]:
    """The biomass to forecast in some years, and the surveyed groups that correct the stock."""
    surveyed = {y: surveyed_numbers(model, survey, y) for y in years if y in survey.years}
    found = [
        Measured(
            v.CAPELIN_BIOMASS_AT_AGE.name,
            {october(y): survey.biomass(y) if y in surveyed else math.nan for y in years},
            select={"age": _from(1)},
            units="kt",
            name=BIOMASS,
        )
    ]
    for name, select in (GROUPS | {SURVIVORS: {"age": _from(2)}}).items():
        values = {
            october(year): max(fish[classes(select)].sum(), errors.fewest)
            for year, fish in surveyed.items()
        }
        cv = {october(y): _survey_cv(errors, y, age_one=select["age"] == 1) for y in surveyed}
        found.append(
            Measured(v.CAPELIN_NUMBER_AT_AGE.name, values, cv=cv, select=select, name=name)
        )
    return found


def lengths(model: Model, survey: Survey, years: range, errors: HindcastErrors) -> list[Measured]:
    """The mean lengths of the groups whose size is corrected, and of all fish aged 2."""
    surveyed = {y: surveyed_numbers(model, survey, y) for y in years if y in survey.years}

    def series(name: str, group: Any) -> Measured:
        values = {
            october(year): mean_length(fish[group], v.SURVEY_LENGTHS.centres) or math.nan
            for year, fish in surveyed.items()
        }
        return Measured(
            v.CAPELIN_NUMBER_AT_AGE.name,
            values,
            sd=errors.survey_length,
            of=lambda fish: mean_length(fish[group]),
            name=name,
        )

    return [series(name, classes(select)) for name, select in (SIZED | {GROWN: {"age": 2}}).items()]


def condition(
    adults: AdultsWithReserves, survey: Survey, years: range, errors: HindcastErrors
) -> Measured:
    """What the weights imply, if all that a fish weighs over the length-weight law is fat."""
    lengths = _MM_IN_CM * v.SURVEY_LENGTHS.centres
    by_law = body_mass(lengths, adults.mass_coefficient, adults.mass_exponent)
    values = {}
    for year in sorted(set(years) & set(survey.years)):
        masses = survey.masses(year)
        weighed = survey.numbers(year)[1:].sum(axis=0) * (masses > 0)
        fat = 1 - (weighed @ by_law) / (weighed @ masses)  # as a share of the mass
        usual = adults.initial_condition
        values[october(year)] = usual + fat * (_FAT / adults.normal_energy - usual)
    return Measured(MEAN_CONDITION, values, sd=errors.survey_condition, name=CONDITION)


def _survey_cv(errors: HindcastErrors, year: int, *, age_one: bool) -> float:
    return errors.early_age_one if age_one and year < errors.age_one_covered else errors.survey
