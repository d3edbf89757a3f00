"""A hindcast's results, and how they score beside two forecasts that need no model."""

import math

import attrs
import numpy as np
import pandas as pd
import xarray as xr

from mallotus.components import Survey
from mallotus.components.variables import MATURING_LENGTH
from mallotus.couplings._studies.hindcast.errors import HindcastErrors

FITTED_YEARS = range(1982, 2008)
_FEWEST_POINTS = 5  # of a regression
METHODS = {
    "forecast_kt": "Model",
    "persistence_kt": "Last year's survey",
    "regression_kt": "Regression on immature biomass",
}


@attrs.frozen(eq=False, repr=False)
class Hindcast:
    """Forecasts of the biomass aged 1 and older on 1 October.

    Attributes:
        table: By year, the columns of `hindcast.csv` and `regression_kt`.
        updating: All that the filter returned, for the years before the first forecast too.
        errors: The errors that the filter was given.
        notes: What was warned of.
        at_the_time: Whether each forecast knew no driver past the survey before it.
    """

    table: pd.DataFrame
    updating: xr.Dataset
    errors: HindcastErrors
    notes: tuple[str, ...]
    at_the_time: bool = False

    @property
    def knowledge(self) -> str:
        """What each forecast knew, as a sentence."""
        if self.at_the_time:
            return (
                "Each forecast knows nothing past the survey before it: cod, herring and "
                "temperature stay as they last were."
            )
        return (
            "Each forecast knows the surveys up to the October before, and the recorded cod, "
            "herring, temperature and catch."
        )

    @property
    def log_errors(self) -> pd.DataFrame:
        """ln(forecast / survey) for each method, in the years that have a survey."""
        scored = self.table.dropna(subset="observed_kt")
        ratios = scored[list(METHODS)].div(scored["observed_kt"], axis=0)
        return ratios.apply(np.log).rename(columns=METHODS)

    @property
    def scores(self) -> pd.DataFrame:
        """For each method, the `rms` and the mean (`bias`) of its log errors."""
        errors = self.log_errors
        rms = (errors**2).mean(skipna=False) ** 0.5
        return pd.DataFrame({"rms": rms, "bias": errors.mean(skipna=False)})

    @property
    def inside(self) -> "pd.Series[bool]":
        """Whether the interval holds the survey, in the years that have one."""
        scored = self.table.dropna(subset="observed_kt")
        return scored["observed_kt"].between(scored["low_kt"], scored["high_kt"])

    @property
    def coverage(self) -> str:
        """How often it does, as a sentence."""
        if (inside := self.inside).empty:
            return "No year has a survey to score against."
        return (
            f"The 90% interval holds the survey in {inside.sum()} of {len(inside)} years "
            f"({inside.mean():.0%})."
        )

    @property
    def overlap(self) -> str:
        """Whether the years are among those that the built-in parameters were fitted to."""
        fitted = (
            f"{FITTED_YEARS[0]}-{FITTED_YEARS[-1]}, to which the built-in parameters of "
            "barents-sea were fitted"
        )
        if count := sum(year in FITTED_YEARS for year in self.table.index):
            return (
                f"These years overlap {fitted} ({count} of {len(self.table)}). With those "
                "parameters, the scores are no independent test."
            )
        return f"These years lie outside {fitted}."

    def __repr__(self) -> str:
        table, scores = self.table.round().to_string(), self.scores.round(2).to_string()
        return "\n".join(
            [table, "", scores, self.coverage, self.knowledge, self.overlap, *self.notes]
        )


def baselines(survey: Survey, years: range) -> pd.DataFrame:
    """The survey, the one before it, and the regression's forecast, by year.

    The regression is of log biomass on the log of last year's immature biomass. It is fitted to the
    other years of the range, later ones too, and is NaN without five of them.
    """
    observed = np.array([survey.biomass(y) if y in survey.years else math.nan for y in years])
    before = [survey.latest(year - 1) for year in years]
    immature = np.array([survey.biomass(year, below=MATURING_LENGTH) for year in before])
    x, y = (np.log(np.where(values > 0, values, np.nan)) for values in (immature, observed))
    regression = np.full(len(years), np.nan)
    for n in range(len(years)):
        others = np.isfinite(x + y) & (np.arange(len(years)) != n)
        if len(set(x[others])) >= _FEWEST_POINTS:
            regression[n] = np.exp(np.polyval(np.polyfit(x[others], y[others], 1), x[n]))
    columns = {
        "observed_kt": observed,
        "persistence_kt": [survey.biomass(year) for year in before],
        "regression_kt": regression,
    }
    return pd.DataFrame(columns, pd.Index(years, name="year"))
