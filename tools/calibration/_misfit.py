"""How far barents-sea is from the surveys: in forecasts a year ahead, and in one free run."""

import warnings

import numpy as np
import pandas as pd

from mallotus.components import variables as v
from mallotus.coupler import MallotusWarning
from mallotus.coupler.arrays import ratio
from mallotus.couplings._studies.hindcast.surveying import surveyed_numbers

# Each residual's weight, about in inverse proportion to its scatter.
WEIGHTS = {"biomass": 1.0, "age 1": 0.4, "older": 0.5, "free run": 0.5}
WEIGHTS |= {f"length {age}": 0.4 for age in (1, 2, 3)}
# The surveys alone hardly tell cod from other deaths, so what cod eat is held near the estimate of
# Huse et al. (2004): its years, their mean (kt), and its weight.
COD_YEARS, EATEN_BY_COD, COD_WEIGHT = range(1991, 1997), 990, 2.0


def forecasts(model, survey, years):
    """Model and survey each October, when the stock is reset to the survey; and cod's take."""
    simulation = model.start(f"{years[0] - 1}-10-01", until=f"{years[-1]}-10-01")
    rows = {}
    for year in years:
        simulation.advance(f"{year}-10-01")
        ours, theirs = simulation.get("capelin_number_at_age"), survey.numbers(year)
        rows[year, "model"] = summary(ours.sum(axis=0), v.LENGTHS, biomass(simulation))
        rows[year, "survey"] = summary(theirs, v.SURVEY_LENGTHS, survey.biomass(year))
        factor = ratio(surveyed_numbers(model, survey, year), ours.sum(axis=-1))
        factor[:, 0] = 1  # the survey does not see the 0-group
        simulation.scale("capelin", factor, (v.MATURITIES, v.AGES))
    eaten = {
        b.year: b.lost("eaten by cod") for b in simulation.budgets if b.stock == "capelin_biomass"
    }
    return pd.DataFrame(rows).T, eaten


def summary(numbers, lengths, total):
    """Logs of biomass and numbers, and mean lengths (cm), from numbers by age and length."""
    at_age = numbers.sum(axis=1)
    mean = ratio(numbers @ lengths.centres, at_age)
    logs = {"biomass": total, "age 1": at_age[1], "older": at_age[2:].sum()}
    return {k: np.log(x) for k, x in logs.items()} | {f"length {a}": mean[a] for a in (1, 2, 3)}


def free_run(model, survey, last):
    """The error in log biomass of one run from the first survey."""
    simulation = model.start(f"{survey.years[0]}-10-01", until=f"{last}-10-01")
    errors = {}
    for year in range(survey.years[0] + 2, last + 1):  # once the assumed 0-group is past age 1
        simulation.advance(f"{year}-10-01")
        errors[year] = np.log(biomass(simulation) / survey.biomass(year))
    return pd.Series(errors)


def biomass(simulation):
    return simulation.get("capelin_biomass_at_age")[:, 1:].sum()


def residuals(model, survey, first, last, persistence):
    """Weighted errors by year. As in a hindcast, a share of last year's error is expected again."""
    warnings.filterwarnings("ignore", ".* herring born before", MallotusWarning)
    table, eaten = forecasts(model, survey, range(first - 1, last + 1))
    errors = table.xs("model", level=1) - table.xs("survey", level=1)
    amounts = ["biomass", "age 1", "older"]
    errors[amounts] = errors[amounts].sub(persistence * errors["biomass"].shift(), axis=0)
    errors = errors.loc[first:].join(free_run(model, survey, last).rename("free run"), how="outer")
    weighted = (errors * pd.Series(WEIGHTS)).rename_axis(index="year", columns="quantity")
    weighted = weighted.stack().dropna()
    if set(COD_YEARS) <= set(eaten):  # under the year 0, which no block holds
        mean = np.mean([eaten[year] for year in COD_YEARS])
        weighted[0, "eaten by cod"] = COD_WEIGHT * np.log(mean / EATEN_BY_COD)
    return weighted
