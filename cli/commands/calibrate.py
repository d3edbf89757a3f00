"""`mallotus calibrate`."""

from pathlib import Path
from typing import Annotated

from mallotus.cli.experiment_options import ExperimentOptions, read_ranges
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, RunOptions, option

_Fit = Annotated[
    list[str], option("--fit", "ROLE.PARAMETER[=LOW:HIGH]", "A parameter to fit. Repeatable.")
]
_Observations = Annotated[
    list[Path],
    option("--observations", "FILE", "A table of series by year or date. Repeatable."),
]
_Error = Annotated[str, option("--error", "log|plain", "Square errors of logarithms or values.")]
_Runs = Annotated[int, option("--runs", "N", "The most runs to make.")]


def calibrate(
    model: ModelName = DEFAULT_MODEL,
    *,
    fit: _Fit,
    observations: _Observations,
    error: _Error = "log",
    runs: _Runs = 400,
    experiment: ExperimentOptions,
    plan: RunOptions,
    changes: ModelOptions,
) -> None:
    """Fit parameters to observations, and write a file for --parameters."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import experiments

    assembly, ranges = assemble(model, changes), read_ranges(fit, "--fit")
    with experiment.arguments() as shared:
        found = experiments.calibrate(
            assembly, ranges, observations, error=error, runs=runs, **plan.arguments(), **shared
        )
    counts = ", ".join(f"{n} of {name}" for name, n in found.fit.groupby("series").size().items())
    say(f"Observations: {counts}")
    misfits = found.runs["misfit"]
    say(f"Misfit: {misfits[0]:.4g} at first, {found.misfit:.4g} after {len(misfits)} runs")
    rows = (
        [name, *(f"{number:.4g}" for number in numbers), scale, units]
        for name, units, *numbers, scale in found.estimates.itertuples(index=False)
    )
    table(["Parameter", "Start", "Fitted", "Low", "High", "Scale", "Units"], rows, range(1, 5))
    say(f"\nWrote parameters.toml, estimates.csv, fit.csv and runs.csv to {experiment.out}")
    if not experiment.no_report:
        from mallotus.couplings.plots import calibration_fit

        experiment.save_figure(calibration_fit(found), "fit.png")
