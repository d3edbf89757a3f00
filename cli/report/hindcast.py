"""What the page of a hindcast shows, and its tables as text."""

import json
import math
from functools import partial
from typing import Any

from mallotus.cli.report import parameters
from mallotus.cli.report.figures import picture
from mallotus.couplings._studies.hindcast import Hindcast
from mallotus.couplings.plots._hindcasts import hindcast_errors, hindcast_forecasts
from mallotus.couplings.plots._runs import manifest_of
from mallotus.couplings.plots._style import number

YEARS_HEAD = ("Year", "Survey, kt", "Forecast, kt", "5%", "95%", "Last year's survey", "Regression")
SCORES_HEAD = ("Forecast", "RMS log error", "Mean log error")


def year_rows(results: Hindcast) -> list[list[str]]:
    """The table by year."""
    return [
        [str(year), *("" if math.isnan(value) else number(value) for value in values)]
        for year, *values in results.table.itertuples()
    ]


def score_rows(results: Hindcast) -> list[list[str]]:
    """The scores of the methods that have any."""
    scores = results.scores.dropna().itertuples()
    return [[method, f"{rms:.2f}", f"{bias:+z.2f}"] for method, rms, bias in scores]


def content(results: Hindcast) -> dict[str, Any]:
    """The values that `hindcast.html` is filled with."""
    return {
        "results": results,
        "model": manifest_of(results.updating),
        "plan": json.loads(results.updating.attrs["mallotus_experiment"]),
        "forecasts": picture(partial(hindcast_forecasts, results)),
        "errors": picture(partial(hindcast_errors, results)),
        "scores": score_rows(results),
        "head": YEARS_HEAD,
        "rows": year_rows(results),
        "missed": [str(year) for year, inside in results.inside.items() if not inside],
        "roles": parameters.roles([results.updating]),
    }
