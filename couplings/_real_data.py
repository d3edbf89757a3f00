"""Drive any assembly with real tables."""

import os

import attrs

from mallotus import components as c
from mallotus.components._observations import Observations, Survey
from mallotus.coupler import DataError, Model
from mallotus.coupler._declarations.contract import contract_of


def with_data(model: Model, data: Observations | str | os.PathLike[str]) -> Model:
    """The model with every role that can use one of a data folder's tables doing so."""
    tables = data if isinstance(data, Observations) else c.read_observations(data)
    roles: dict[str, object] = {}
    for role, part in model.components.items():
        if isinstance(part, c.TypicalStock | c.AverageStock | c.SurveyedStock) and tables.survey:
            roles[role] = surveyed(part, tables.survey)
        elif isinstance(part, c.ConstantAnomaly | c.KolaAnomaly) and tables.temperature:
            roles[role] = c.KolaAnomaly(series=tables.temperature)
        elif isinstance(part, c.CodIndividuals | c.AssessedCod) and tables.cod:
            roles[role] = attrs.evolve(model.components[role], assessment=tables.cod)
        elif isinstance(part, c.WinterHarvest | c.RecordedLandings) and tables.catches:
            roles[role] = attrs.evolve(model.components[role], catches=tables.catches)
        elif isinstance(part, c.YoungHerring) and tables.herring:
            roles[role] = attrs.evolve(model.components[role], assessment=tables.herring)
        elif isinstance(part, c.YearlyDraws) and (series := _years_to_draw(tables)):
            roles[role] = attrs.evolve(model.components[role], stochastic=True, **series)
        elif isinstance(part, c.Escapement) and tables.catches:
            roles[role] = c.RecordedLandings(catches=tables.catches)
    if not roles:
        raise DataError(f"No role of {model.name} can use the tables in {tables.source}.")
    return model.swap(**roles)


def _years_to_draw(tables: Observations) -> dict[str, list[float]]:
    series = {}
    if tables.cod:
        series["cod_series"] = [tables.cod.biomass(year) for year in tables.cod.years]
    if tables.survey and (success := tables.survey.recruits_per_spawner()):
        series["recruitment_series"] = success
    return series


def surveyed(stock: object, survey: Survey) -> c.SurveyedStock:
    """A start from the survey, with the place and the 0-group of the stock that it replaces."""
    shared = contract_of(c.SurveyedStock).parameters
    kept = {name: getattr(stock, name) for name in shared if hasattr(stock, name)}
    return c.SurveyedStock(survey=survey, **kept)
