"""`mallotus run`."""

import time

import typer

from mallotus.cli.options import (
    DEFAULT_MODEL,
    ModelName,
    ModelOptions,
    NoReport,
    Out,
    Overwrite,
    Resume,
    RunOptions,
)


def run(
    model: ModelName = DEFAULT_MODEL,
    *,
    out: Out,
    plan: RunOptions,
    changes: ModelOptions,
    overwrite: Overwrite = False,
    resume: Resume = False,
    no_report: NoReport = False,
) -> None:
    """Run a model and write its results to a folder."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.resuming import finish_earlier
    from mallotus.cli.summary import summarise
    from mallotus.cli.terminal import progress_bar, say
    from mallotus.coupler import Interrupted

    began = time.perf_counter()
    try:
        results = finish_earlier(model, changes, plan, out, overwrite) if resume else None
        if results is None:
            assembly = assemble(model, changes)
            if changes.survey is not None and plan.start is None:
                say(
                    f"Starting on {assembly.start_date.date()}, the survey's first year. "
                    "Choose another with --start."
                )
            began = time.perf_counter()
            with progress_bar() as bar:
                results = assembly.run(
                    **plan.arguments(), out=out, overwrite=overwrite, resume=resume, progress=bar
                )
    except Interrupted as stop:
        say(str(stop), stderr=True)
        raise typer.Exit(stop.status) from None
    with results:
        summarise(results, time.perf_counter() - began)
    say(f"\nWrote results.nc, annual.csv and budget.csv to {out}")
    if not no_report:
        from mallotus.coupler.report import write_report

        say(f"Report: {write_report([out])}")
