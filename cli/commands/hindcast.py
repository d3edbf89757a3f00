"""`mallotus hindcast` and `mallotus forecast`."""

import math
from typing import Annotated, Any

import typer

from mallotus.cli.experiment_options import ExperimentOptions
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, Seed, option

_YEARS = ("Year", "Survey, kt", "Forecast, kt", "5%", "95%", "Last year's survey", "Regression")
_Members = Annotated[int, option("--members", "N", "The size of the ensemble.")]
_AtTheTime = Annotated[
    bool, typer.Option("--at-the-time", help="Know no driver past the survey before each forecast.")
]
_Catch = Annotated[
    float | None, option("--catch", "KT", "Next year's landings; by default the management rule's.")
]


def hindcast(
    model: ModelName = DEFAULT_MODEL,
    *,
    first: Annotated[int, option("--from", "YEAR", "The first October to forecast.")],
    last: Annotated[int, option("--to", "YEAR", "The last; at most one past the surveys.")],
    at_the_time: _AtTheTime = False,
    members: _Members = 24,
    seed: Seed = 0,
    experiment: ExperimentOptions,
    changes: ModelOptions,
) -> None:
    """Forecast each October's capelin biomass from earlier surveys, and score the forecasts."""
    from mallotus import couplings
    from mallotus.cli.assembly import driven_by_data
    from mallotus.cli.terminal import say, table
    from mallotus.coupler.report.drawing import number

    data, driven = driven_by_data("A hindcast", model, changes)
    options: dict[str, Any] = {"members": members, "seed": seed, "at_the_time": at_the_time}
    with experiment.arguments() as arguments:
        results = couplings.hindcast(data, first, last, model=driven, **options, **arguments)
    say(f"{results.updating.title}: biomass aged 1 and older on 1 October, from {members} members")
    years = (
        [str(year), *("" if math.isnan(value) else number(value) for value in values)]
        for year, *values in results.table.itertuples()
    )
    table(_YEARS, years, right=range(1, len(_YEARS)))
    scores = (
        [method, f"{rms:.2f}", f"{bias:+z.2f}"]
        for method, rms, bias in results.scores.dropna().itertuples()
    )
    table(["Forecast", "RMS log error", "Mean log error"], scores, right=(1, 2))
    say(f"\n{results.coverage}\n{results.knowledge}\n{results.overlap}")
    say(f"\nWrote hindcast.csv to {experiment.out}")
    experiment.report()


def forecast(
    model: ModelName = DEFAULT_MODEL,
    *,
    catch: _Catch = None,
    members: _Members = 24,
    seed: Seed = 0,
    experiment: ExperimentOptions,
    changes: ModelOptions,
) -> None:
    """Forecast next October's capelin biomass from the latest survey."""
    from mallotus import couplings
    from mallotus.cli.assembly import driven_by_data
    from mallotus.cli.terminal import say

    data, driven = driven_by_data("A forecast", model, changes)
    options = {"catch": catch, "members": members, "seed": seed}
    with experiment.arguments() as arguments:
        results = couplings.forecast(data, model=driven, **options, **arguments)
    year, row = results.table.index[0], results.table.iloc[0]
    say(f"Capelin aged 1 and older on 1 October {year}: {row.forecast_kt:.0f} kt.", "bold")
    say(
        f"There is a chance of 90% that the survey finds {row.low_kt:.0f} to {row.high_kt:.0f} kt. "
        f"That of {year - 1} found {row.persistence_kt:.0f} kt.\n{results.knowledge}"
    )
    say(f"\nWrote hindcast.csv to {experiment.out}")
    experiment.report()
