"""How one year differs from the next: by chance, and by a benign start (Huse 1998)."""

import math
from collections.abc import Iterable
from datetime import datetime

import attrs

from mallotus.components import variables as v
from mallotus.components._shared.conversions import DAYS_IN_YEAR
from mallotus.components.equations import lognormal_factor
from mallotus.coupler import DataError, Step, component, parameter, prepared, shows, state, yearly


def _series(values: Iterable[float]) -> tuple[float, ...]:
    remedy = "Give one number a year, in any unit: none negative or missing, and some above 0."
    try:
        series = tuple(map(float, [None] if isinstance(values, str) else values))
    except (TypeError, ValueError):
        raise DataError(f"A series to draw years from is not a list of numbers. {remedy}") from None
    if series and not (all(0 <= value < math.inf for value in series) and any(series)):
        raise DataError(f"A series to draw years from holds {min(series):g}. {remedy}")
    return series


@component
class YearlyDraws:
    """Recruitment success and the cod stock as factors with a mean of 1, drawn every New Year.

    Each is a year of its series, over that series' mean; without a series it is lognormal.
    """

    stochastic: bool = parameter(
        False, "1", "whether the years differ at all", source="Huse 1998, the deterministic run"
    )
    recruitment_cv: float = parameter(
        7,
        "1",
        "coefficient of variation",
        fitted="to the surveys of 1973-2007, where log recruits per spawner have a deviation of 2",
    )
    cod_cv: float = parameter(
        0.4, "1", "coefficient of variation", assumed="most years lie within a factor of two"
    )
    recruitment_series: tuple[float, ...] = attrs.field(default=(), converter=_series)
    cod_series: tuple[float, ...] = attrs.field(default=(), converter=_series)

    recruitment = state(v.RECRUITMENT_FACTOR, "1", initial=1)
    cod = state(v.COD_FACTOR, "1", initial=1)

    @yearly("01-01")
    def draw(self, now: Step) -> None:
        if not self.stochastic:
            return
        for port, series, spread in (
            (self.recruitment, self.recruitment_series, self.recruitment_cv),
            (self.cod, self.cod_series, self.cod_cv),
        ):
            if series:
                now[port] = now.random.choice(series) * len(series) / sum(series)
            else:
                now[port] = lognormal_factor(now.random.normal(), spread)


@component
class BenignStart:
    """A sea that begins with little risk and much food, so that random genomes can take hold."""

    at_first: float = parameter(
        0.8,
        "1",
        "risk is multiplied by this at the start, and production divided by it",
        bounds=(0, 1),
        positive=True,
        assumed="the paper gives no schedule",
    )
    duration: float = parameter(
        100, "yr", "it rises evenly to 1 in this time", positive=True, source="Huse 1998"
    )

    @prepared()
    def began(self, now: Step) -> datetime:
        return now.date

    @shows(v.HARSHNESS, "1")
    def harshness(self, now: Step) -> float:
        years = (now.date - now[self.began]).days / DAYS_IN_YEAR
        return self.at_first + (1 - self.at_first) * min(years / self.duration, 1)
