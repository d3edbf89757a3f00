"""`mallotus hindcast`."""

import dataclasses
import math
from typing import Annotated, Any

from mallotus.cli.experiment_options import ExperimentOptions
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, Seed, option

_YEARS = ("Year", "Survey, kt", "Forecast, kt", "5%", "95%", "Last year's survey", "Regression")


def hindcast(
    model: ModelName = DEFAULT_MODEL,
    *,
    first: Annotated[int, option("--from", "YEAR", "The first October to forecast.")],
    last: Annotated[int, option("--to", "YEAR", "The last; at most one past the surveys.")],
    members: Annotated[int, option("--members", "N", "The size of the ensemble.")] = 24,
    seed: Seed = 0,
    experiment: ExperimentOptions,
    changes: ModelOptions,
) -> None:
    """Forecast each October's capelin biomass from earlier surveys, and score the forecasts."""
    from mallotus import couplings
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import Model, ParameterError
    from mallotus.coupler.report.drawing import number

    if changes.data is None:
        raise ParameterError("A hindcast needs the survey and its drivers. Add --data DIR.")
    if changes.survey is not None:
        raise ParameterError("A hindcast takes its survey from --data. Leave --survey out.")

    def driven(tables: Any) -> Model:
        """The tables go in first, so that --swap and --set have the last word."""
        return assemble(model, dataclasses.replace(changes, data=tables))

    with experiment.arguments() as arguments:
        results = couplings.hindcast(
            changes.data, first, last, model=driven, members=members, seed=seed, **arguments
        )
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
    say(f"\n{results.coverage}\n{results.overlap}\n\nWrote hindcast.csv to {experiment.out}")
    experiment.report()
