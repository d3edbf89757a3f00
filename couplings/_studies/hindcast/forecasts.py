"""Forecasts of the October biomass: the filter's members, read before each correction."""

import math
import os
import warnings
from collections.abc import Callable
from numbers import Integral, Real
from pathlib import Path
from statistics import NormalDist
from typing import Any

import attrs
import numpy as np
import pandas as pd
import xarray as xr

from mallotus.components import Observations, read_observations
from mallotus.components.equations import log_sd
from mallotus.coupler import AuditError, DataError, MallotusWarning, Model, ParameterError
from mallotus.coupler.experiments import Engine
from mallotus.couplings._barents_sea import barents_sea
from mallotus.couplings._studies.hindcast.drivers import stale
from mallotus.couplings._studies.hindcast.errors import HindcastErrors
from mallotus.couplings._studies.hindcast.filtering import Filtering
from mallotus.couplings._studies.hindcast.record import COLUMNS, RECORD, TABLE, write_hindcast
from mallotus.couplings._studies.hindcast.skill import Hindcast, baselines
from mallotus.couplings._studies.hindcast.surveying import BIOMASS, october

_HALF_WIDTH = NormalDist().inv_cdf(0.95)  # of a 90% interval, in standard deviations


def hindcast(
    data: Observations | str | os.PathLike[str],
    first: int,
    last: int,
    *,
    model: Model | Callable[[Observations], Model] | None = None,
    members: int = 24,
    seed: int = 0,
    errors: HindcastErrors | None = None,
    at_the_time: bool = False,
    catch: float | None = None,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Hindcast:
    """Forecast each October's biomass aged 1 and older from the surveys of the years before.

    `out` gets `hindcast.csv`, `hindcast.json`, `updating.nc` and the members' states. The keywords
    not listed are as in `Experiment`.

    Args:
        data: A data folder with all five tables, or what `read_observations` made of it.
        first: The first year to forecast.
        last: The last one, at most the year after the last survey.
        model: What `with_data` is to drive; by default `barents_sea()`. Or a function that makes
            a driven model of the tables, to alter what `with_data` puts in.
        members: The size of the ensemble.
        seed: Keys all random numbers.
        errors: The errors of model and survey, if not the defaults.
        at_the_time: Whether each forecast is to know no driver past the survey before it. It
            takes three times as long, since the filter starts anew for each year.
        catch: With that, the landings (kt) of a forecast year; by default the management rule's.
    """
    tables = _tables(data)
    filtering = Filtering(tables, model or barents_sea(), errors or HindcastErrors(), members, seed)
    _check_years(filtering, first, last)
    if catch is not None and not (
        at_the_time and isinstance(catch, Real) and 0 <= catch < math.inf
    ):
        raise ParameterError(f"catch is {catch!r}. Give kt, 0 or more, in a forecast at the time.")

    def advanced(done: int, total: int) -> None:
        if out is not None and done == 0:  # the folder is ours now, and an older table is stale
            for name in (TABLE, RECORD):
                Path(out, name).unlink(missing_ok=True)
        if progress is not None:
            progress(done, total)

    years = range(first, last + 1)
    running: dict[str, Any] = {"engine": engine, "out": out, "progress": advanced}
    running |= {"overwrite": overwrite, "resume": resume}
    if at_the_time:
        for note in (notes := stale(tables, last - 1)):
            warnings.warn(note, MallotusWarning, stacklevel=2)
        results = filtering.year_by_year(years, catch, **running)
    else:
        notes, tables = [], tables.carried_to(last)
        results = attrs.evolve(filtering, tables=tables).through(years, **running)
    assert tables.survey is not None
    table = baselines(tables.survey, years).join(_forecasts(results, years, filtering.errors))
    for year in (y for y in tables.survey.gaps if filtering.start(first) < y <= last):
        notes.append(
            f"{tables.survey.source} has no survey of {year}, so that year is not corrected."
        )
        warnings.warn(notes[-1], MallotusWarning, stacklevel=2)
    said = (*tables.notes, *notes, *results.attrs["notes"].splitlines())
    found = Hindcast(
        table[[*COLUMNS, "regression_kt"]], results, filtering.errors, said, at_the_time
    )
    if out is not None:
        write_hindcast(found, Path(out))
    return found


def forecast(data: Observations | str | os.PathLike[str], **options: Any) -> Hindcast:
    """Forecast the October after the latest survey, from nothing later than that survey.

    The options are the keywords of `hindcast`, such as `catch`.
    """
    tables = _tables(data)
    assert tables.survey is not None
    year = tables.survey.years[-1] + 1
    return hindcast(tables, year, year, at_the_time=True, **options)


def _tables(data: Observations | str | os.PathLike[str]) -> Observations:
    tables = data if isinstance(data, Observations) else read_observations(data)
    tables.require("survey", "catches", "cod", "herring", "temperatures")
    return tables


def _check_years(filtering: Filtering, first: int, last: int) -> None:
    tables, survey = filtering.tables, filtering.tables.survey
    assert survey is not None
    if not (isinstance(first, Integral) and isinstance(last, Integral)):
        raise ParameterError(f"Cannot hindcast from {first!r} to {last!r}. Give whole years.")
    if first > last:
        raise ParameterError(f"The first year, {first}, is after the last, {last}. Exchange them.")
    earliest, latest = survey.years[0], survey.years[-1]
    for year in (first, last):
        if not earliest < year <= latest + 1:
            raise DataError(
                f"A forecast of {year} needs the survey of {year - 1}, and {survey.source} covers "
                f"{earliest}-{latest}. Choose years within {earliest + 1}-{latest + 1}."
            )
    start = filtering.start(first)
    for year in survey.years:
        if start <= year <= last and not survey.biomass(year):
            raise DataError(f"{survey.source} has no fish aged 1 or older in {year}. Add them.")
    for driver in (tables.catches, tables.cod, tables.temperatures):
        if driver is not None and driver.years[0] > start:
            raise DataError(
                f"{driver.source} begins in {driver.years[0]}, but the filter starts in {start}. "
                "Add the earlier years, or hindcast later ones."
            )
    for driver in (tables.catches, tables.cod, tables.herring, tables.temperatures):
        if driver is not None and (gaps := [year for year in driver.gaps if start < year < last]):
            raise DataError(
                f"{driver.source} has a gap in {gaps[0]}, and the filter runs from {start} to "
                f"{last}. Fill the gap, or hindcast years on one side of it."
            )


def _forecasts(results: xr.Dataset, years: range, errors: HindcastErrors) -> pd.DataFrame:
    """The members' geometric mean, and a 90% interval for the survey."""
    rows = []
    for year in years:
        found = results["forecast"].sel(quantity=BIOMASS, date=october(year))
        biomass = found.dropna("member").values  # without those that have failed
        if not biomass.all():
            raise AuditError(
                f"The capelin of {(biomass == 0).sum()} members have died out by {october(year)}, "
                "and the filter cannot refill an empty sea. Check the model and its parameters."
            )
        logs = np.log(biomass)
        sd = np.hypot(logs.std(ddof=1), log_sd(errors.survey))
        rows.append(np.exp(logs.mean() + _HALF_WIDTH * sd * np.array([0, -1, 1])))
    return pd.DataFrame(rows, index=years, columns=["forecast_kt", "low_kt", "high_kt"])
