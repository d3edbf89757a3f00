"""`mallotus sensitivity`."""

from typing import Annotated

from mallotus.cli.experiment_options import ExperimentOptions, read_ranges
from mallotus.cli.options import DEFAULT_MODEL, ModelName, ModelOptions, RunOptions, option

_Vary = Annotated[
    list[str], option("--vary", "ROLE.PARAMETER=LOW:HIGH", "A parameter to vary. Repeatable.")
]
_Output = Annotated[
    list[str], option("--output", "NAME[:mean]", "A series' last value, or its mean. Repeatable.")
]
_Method = Annotated[str, option("--method", "morris|sobol", "Screening, or shares of variance.")]
_Samples = Annotated[
    int | None, option("--samples", "N", "By default 10 for Morris and 256 for Sobol.")
]


def sensitivity(
    model: ModelName = DEFAULT_MODEL,
    *,
    vary: _Vary,
    output: _Output,
    method: _Method = "morris",
    samples: _Samples = None,
    experiment: ExperimentOptions,
    plan: RunOptions,
    changes: ModelOptions,
) -> None:
    """Find which parameters matter to some outputs."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import experiments

    assembly, ranges = assemble(model, changes), read_ranges(vary, "--vary")
    with experiment.arguments() as shared:
        found = experiments.sensitivity(
            assembly, ranges, output, method=method, samples=samples, **plan.arguments(), **shared
        )
    say(f"{method.title()} indices from {found.sizes['run']} runs")
    names = [str(name) for name, array in found.data_vars.items() if "run" not in array.dims]
    indices = found[names].to_dataframe(["output", "parameter"])[names].reset_index()
    rows = (
        [label, parameter, *(f"{number:.3g}" for number in numbers)]
        for label, parameter, *numbers in indices.itertuples(index=False)
    )
    table(["Output", "Parameter", *names], rows, range(2, 2 + len(names)))
    say(f"\nWrote sensitivity.nc and sensitivity.csv to {experiment.out}")
    if not experiment.no_report:
        from mallotus.couplings.plots import sensitivity_indices

        experiment.save_figure(sensitivity_indices(found), "sensitivity.png")
