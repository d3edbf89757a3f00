"""The hindcast: one pass of the filter through the surveys, read before each correction."""

import os
import warnings
from collections.abc import Callable
from numbers import Integral
from pathlib import Path
from statistics import NormalDist

import attrs
import numpy as np
import pandas as pd
import xarray as xr

from mallotus.components import Observations, Survey, read_observations
from mallotus.components.equations import log_sd
from mallotus.coupler import AuditError, DataError, MallotusWarning, Model, ParameterError
from mallotus.coupler.experiments import Engine, update
from mallotus.couplings._barents_sea import barents_sea
from mallotus.couplings._real_data import with_data
from mallotus.couplings._studies.hindcast import surveying
from mallotus.couplings._studies.hindcast.record import COLUMNS, RECORD, TABLE, write_hindcast
from mallotus.couplings._studies.hindcast.skill import Hindcast, baselines
from mallotus.couplings._studies.hindcast.surveying import HindcastErrors, october

_SPIN_UP = 3  # years, in which the assumed 0-group of the start is surveyed at ages 1 and 2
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
    """
    tables = data if isinstance(data, Observations) else read_observations(data)
    tables.require("survey", "catches", "cod", "herring", "temperatures")
    assert tables.survey is not None
    survey, errors = tables.survey, errors or HindcastErrors()
    start = _start(survey, first, last)
    for driver in (tables.catches, tables.cod, tables.temperatures):
        if driver is not None and driver.years[0] > start:
            raise DataError(
                f"{driver.source} begins in {driver.years[0]}, but the filter starts in {start}. "
                "Add the earlier years, or hindcast later ones."
            )
    # The model gets the survey that it starts from. Later ones reach it through the filter alone.
    tables = attrs.evolve(tables, survey=survey.until(start)).carried_to(last)
    model = model or barents_sea()
    driven = with_data(model, tables) if isinstance(model, Model) else model(tables)

    def advanced(done: int, total: int) -> None:
        if out is not None and done == 0:  # the folder is ours now, and an older table is stale
            for name in (TABLE, RECORD):
                Path(out, name).unlink(missing_ok=True)
        if progress is not None:
            progress(done, total)

    results = update(
        driven,
        surveying.series(driven, survey, range(start + 1, last + 1), errors),
        [surveying.target(errors)],
        members=members,
        start=october(start),
        seed=seed,
        engine=engine,
        out=out,
        overwrite=overwrite,
        resume=resume,
        progress=advanced,
    )
    years = range(first, last + 1)
    table = baselines(survey, years).join(_forecasts(results, range(start + 1, last + 1), errors))
    remarks = results.attrs["comment"].splitlines()
    for remark in remarks:
        if " corrected nothing on " in remark:  # components warn of their own notes
            warnings.warn(remark, MallotusWarning, stacklevel=2)
    failures = [str(failure) for failure in results["failure"].values if failure]
    notes = (*tables.notes, *remarks, *failures)
    found = Hindcast(table[[*COLUMNS, "regression_kt"]], results, errors, notes)
    if out is not None:
        write_hindcast(found, Path(out))
    return found


def _start(survey: Survey, first: int, last: int) -> int:
    """The year of the survey that the filter starts from."""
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
    start = max(int(first) - _SPIN_UP, earliest)
    for year in range(start, min(last, latest) + 1):
        if not survey.biomass(year):
            raise DataError(f"{survey.source} has no fish aged 1 or older in {year}. Add them.")
    return start


def _forecasts(results: xr.Dataset, years: range, errors: HindcastErrors) -> pd.DataFrame:
    """The members' geometric mean less its expected error, and a 90% interval for the survey."""
    rows, last_error = [], 0.0
    for year in years:
        found = results[["forecast", "observed"]].sel(
            quantity=surveying.BIOMASS, date=october(year)
        )
        biomass = found["forecast"].dropna("member").values  # without those that have failed
        if not biomass.all():
            raise AuditError(
                f"The capelin of {(biomass == 0).sum()} members have died out by {october(year)}, "
                "and the filter cannot refill an empty sea. Check the model and its parameters."
            )
        logs = np.log(biomass)
        sd = np.hypot(logs.std(ddof=1), log_sd(errors.survey))
        middle = logs.mean() - errors.persistence * last_error
        rows.append(np.exp(middle + _HALF_WIDTH * sd * np.array([0, -1, 1])))
        last_error = logs.mean() - np.log(float(found["observed"]))
    return pd.DataFrame(rows, index=years, columns=["forecast_kt", "low_kt", "high_kt"])
