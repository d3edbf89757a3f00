"""The drivers of a forecast year, as they could be guessed at the survey before it."""

import warnings
from typing import Any

import attrs

from mallotus.components import Escapement, Observations
from mallotus.components.variables import MATURING_LENGTH
from mallotus.coupler import MallotusWarning

_SEPTEMBER = 9


def known_at_survey(tables: Observations, year: int, catch: float | None = None) -> Observations:
    """The five tables cut at a year's survey, with their last year repeated through the next.

    That year's landings are `catch` (kt), or else what the management rule gives on the survey.
    """
    given: Any = tables  # which has all five
    survey, catches, temperatures = given.survey, given.catches, given.temperatures
    if catch is None:
        last = survey.latest(year)
        maturing = survey.biomass(last) - survey.biomass(last, below=MATURING_LENGTH)
        catch = Escapement().catch(maturing)
    months = tuple(row for row in temperatures.rows if row[:2] <= (year, _SEPTEMBER))
    cut = attrs.evolve(
        tables,
        catches=catches.until(year),
        cod=given.cod.until(year),
        herring=given.herring.until(year),
        temperatures=attrs.evolve(temperatures, rows=months),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MallotusWarning)  # that they end where they were cut
        cut = cut.carried_to(year + 1)
    assert cut.catches
    rows = (*cut.catches.until(year).rows, (year + 1, catch))
    return attrs.evolve(cut, catches=attrs.evolve(catches, rows=rows), notes=tables.notes)


def stale(tables: Observations, year: int) -> list[str]:
    """A note on each driver that ends before a year's survey."""
    return [
        f"{table.source} ends in {table.years[-1]}, before the survey of {year}, so that year is "
        "repeated. Bring it up to date for a better forecast."
        for table in (tables.catches, tables.cod, tables.herring, tables.temperatures)
        if table is not None and table.years[-1] < year
    ]
