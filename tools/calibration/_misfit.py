"""How far barents-sea is from the data: in forecasts, in unfished winters and in one free run."""

import warnings
from pathlib import Path

import attrs
import numpy as np
import pandas as pd

from mallotus.components import variables as v
from mallotus.coupler import MallotusWarning
from mallotus.couplings import HindcastErrors
from mallotus.couplings._studies.advice.winter import Winter
from mallotus.couplings._studies.hindcast import surveying
from mallotus.couplings._studies.hindcast.targets import MeanLength
from mallotus.couplings._studies.measures.plankton import dry_zooplankton

# Each residual's weight. All are in logs but the lengths (cm) and the catch left untaken (Mt).
WEIGHTS = {
    "biomass": 1.5,
    "age 1": 0.25,
    "older": 0.4,
    **{f"length {age}": 0.25 for age in (1, 2, 3)},
    "zooplankton": 0.7,
    "eaten in winter": 0.5,
    "survival of a large stock": 4,  # which decides the catch
    "survival of a small stock": 1.5,
    "free biomass": 0.7,
    "free length 2": 0.15,
    "free untaken": 2,
}
LARGE = 500  # kt maturing

# One run stands in for the filter's ensemble, with about its gains: the share of an error in log
# numbers and in length that is corrected, and the rise in mortality (yr-1) for each unit of them.
GAIN, MORTALITY_BY_NUMBERS, MORTALITY_BY_LENGTH = 0.8, 0.4, 0.3


@attrs.frozen
class FoodWeb:
    """By year: the assessed spawning stock and cod's winter take (kt), and zooplankton (g m-2)."""

    spawning: dict[int, float]
    eaten: dict[int, float]
    zooplankton: dict[int, float]

    @classmethod
    def read(cls, stock: Path, food_web: Path):
        def column(path, name):
            return pd.read_csv(path, index_col="year")[name].to_dict()

        return cls(
            column(stock / "capelin_spawning_stock.csv", "ssb_1apr_kt"),
            column(food_web / "cod_winter_consumption.csv", "immature_cod_age3plus_kt_derived"),
            column(food_web / "zooplankton.csv", "total_g_dry_m2"),
        )


def residuals(model, tables, food_web, years):
    """Weighted errors, by year and quantity."""
    warnings.filterwarnings("ignore", ".* herring born before", MallotusWarning)
    rows = (
        *forecasts(model, tables.survey, food_web, years),
        *winters(model, tables, food_web, years),
        *free_run(model, tables.survey, years[-1]),
    )
    weighted = {(year, name): WEIGHTS[name] * error for year, name, error in rows}
    return pd.Series(weighted).rename_axis(["year", "quantity"])


def forecasts(model, survey, food_web, years):
    """The errors of each October, in a run that is corrected to every survey."""
    simulation = model.start(f"{years[0] - 3}-10-01", until=f"{years[-1]}-10-01")
    for year in range(years[0] - 2, years[-1] + 1):
        simulation.advance(f"{year}-10-01")
        errors = compare(simulation, survey, year)
        if year in food_web.zooplankton:
            errors["zooplankton"] = np.log(dry_zooplankton(simulation) / food_web.zooplankton[year])
        if year in years:
            yield from ((year, name, error) for name, error in errors.items())
        correct(simulation, surveying.surveyed_numbers(model, survey, year), errors)


def compare(simulation, survey, year):
    """The model less the survey."""
    ours, theirs = simulation.get(v.CAPELIN_NUMBER_AT_AGE.name).sum(axis=0), survey.numbers(year)
    biomass = simulation.get(v.CAPELIN_BIOMASS_AT_AGE.name)[:, 1:].sum()
    return {
        "biomass": np.log(biomass / survey.biomass(year)),
        "age 1": np.log(ours[1].sum() / theirs[1].sum()),
        "older": np.log(ours[2:].sum() / theirs[2:].sum()),
    } | {f"length {age}": length_error(ours[age], theirs[age]) for age in (1, 2, 3)}


def length_error(ours, theirs):
    """In cm."""
    return surveying.mean_length(ours) - surveying.mean_length(theirs, v.SURVEY_LENGTHS.centres)


def correct(simulation, surveyed, errors):
    """Move numbers, lengths and the excess mortality as the filter would."""
    settings, ours = HindcastErrors(), simulation.get(v.CAPELIN_NUMBER_AT_AGE.name)
    shifts = np.zeros(ours.shape[:2])
    for group in map(surveying.classes, surveying.GROUPS.values()):
        error = np.log(ours[group].sum() / max(surveyed[group].sum(), settings.fewest))
        shifts[group] = np.clip((1 - GAIN) * error, -settings.survey, settings.survey) - error
    if simulation.date.year < settings.age_one_covered:
        shifts[:, 1] = 0
    simulation.scale(v.CAPELIN.name, np.exp(shifts), (v.MATURITIES, v.AGES))
    for name, select in surveying.SIZED.items():
        group = surveying.classes(select)
        shift = -GAIN * length_error(ours[group], surveyed[group])
        MeanLength(name, name).shift(simulation, shift, "corrected")
    kept = settings.persistence * simulation.get(v.EXCESS_MORTALITY.name)
    rise = MORTALITY_BY_NUMBERS * errors["older"] + MORTALITY_BY_LENGTH * errors["length 2"]
    simulation.set(v.EXCESS_MORTALITY.name, kept + rise)


def winters(model, tables, food_web, years):
    """The errors of the winters that the advice runs, each from the survey before it."""
    for year in sorted(set(years) & {*food_web.eaten, *food_web.spawning}):
        survival, eaten = Winter.after(year - 1, model).unfished()
        if year in food_web.eaten:
            yield year, "eaten in winter", np.log(eaten / food_web.eaten[year])
        if year in food_web.spawning:
            stock, assessed = assessed_winter(tables, food_web, year)
            size = "large" if stock > LARGE else "small"
            yield year, f"survival of a {size} stock", np.log(survival / assessed)


def assessed_winter(tables, food_web, year):
    """The surveyed maturing stock (kt), and the assessed spawners plus the catch over that."""
    survey = tables.survey
    stock = survey.biomass(year - 1) - survey.biomass(year - 1, below=v.MATURING_LENGTH)
    return stock, (food_web.spawning[year] + tables.catches.landings(year)) / stock


def free_run(model, survey, last):
    """The errors of one run from the first survey."""
    simulation = model.start(f"{survey.years[0]}-10-01", until=f"{last}-10-01")
    for year in range(survey.years[0] + 1, last + 1):
        simulation.advance(f"{year}-10-01")
        errors = compare(simulation, survey, year)
        yield from ((year, f"free {name}", errors[name]) for name in ("biomass", "length 2"))
        yield year, "free untaken", float(simulation.get(v.QUOTA_LEFT.name, "Mt"))
