"""How far the filter trusts the survey and the model."""

import math

import attrs

from mallotus.coupler import ParameterError

_MAY_BE_ZERO = ("shared", "age_one", "older", "persistence", "stunting", "length", "condition")


@attrs.frozen(kw_only=True)
class HindcastErrors:
    """The errors of the model and the survey. The model's are a year's, as standard deviations.

    Args:
        shared: The model's error that all ages share: the yearly change in the excess mortality
            (yr-1), or in a stock that takes none, an error in log numbers; assumed.
        age_one: That of each class aged 1 on its own, in log numbers; assumed.
        older: That of each older class on its own; assumed.
        persistence: The share of the excess mortality that is left a year later; assumed.
        stunting: How much shorter (cm) the fish are before a rise of `shared` in it; assumed.
        length: The model's error in the mean length of each group on its own (cm); assumed.
        condition: That in the stock's condition; assumed.
        survey: The survey's CV, as in the assessment.
        survey_length: Its error in a mean length (cm); assumed.
        survey_condition: Its error in the condition that its weights imply; assumed.
        early_age_one: Its CV for age 1 before `age_one_covered`; assumed.
        age_one_covered: The first year in which the survey covered age 1 well.
        fewest: The number that stands for a group surveyed at less, such as none; assumed.
        surprise: The model's error is widened where a survey is more sd off than this; assumed.
    """

    shared: float = 0.3
    age_one: float = 0.6
    older: float = 0.3
    persistence: float = 0.7
    stunting: float = 0.4
    length: float = 0.4
    condition: float = 0.05
    survey: float = 0.2
    survey_length: float = 0.25
    survey_condition: float = 0.1
    early_age_one: float = 3.0
    age_one_covered: int = 1981
    fewest: float = 1e7
    surprise: float = 2.0

    def __attrs_post_init__(self) -> None:
        for name, value in attrs.asdict(self).items():
            if not (0 < value < math.inf or (name in _MAY_BE_ZERO and value == 0)):
                least = "from" if name in _MAY_BE_ZERO else "above"
                raise ParameterError(
                    f"HindcastErrors.{name} is {value!r}. Give a number {least} 0."
                )
