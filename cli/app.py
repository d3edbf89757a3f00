"""The commands put together, and the one place where a failure becomes a message."""

import atexit
import gc
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from mallotus.cli.commands import (
    advise,
    calibrate,
    converge,
    data,
    describe,
    ensemble,
    graph,
    hindcast,
    listing,
    report,
    run,
    sensitivity,
    swaps,
)
from mallotus.cli.options import spread_ocean_files, with_option_groups

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("list")(listing.list_installed)
app.command()(data.data)
for command in (
    describe.describe,
    graph.graph,
    swaps.swaps,
    run.run,
    converge.converge,
    ensemble.ensemble,
    sensitivity.sensitivity,
    calibrate.calibrate,
    hindcast.hindcast,
    hindcast.forecast,
    advise.advise,
    report.report,
):
    app.command()(with_option_groups(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"mallotus {version('mallotus')}")
        raise typer.Exit


@app.callback()
def _mallotus(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Assemble, inspect and run coupled marine ecosystem models."""


_SAID: set[str] = set()


def _show_warning(
    message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any
) -> None:
    from mallotus.coupler import MallotusWarning

    if category is MallotusWarning and str(message) in _SAID:  # a run notes what a reader has said
        return
    _SAID.add(str(message))
    whole = warnings.formatwarning(message, category, filename, lineno)
    sys.stderr.write(f"Warning: {message}\n" if category is MallotusWarning else whole)


def script() -> None:
    """`main` in a process of its own. A command that only looks ends too soon to make garbage."""
    if sys.argv[1:2] in (["describe"], ["graph"], ["list"], ["swaps"]):
        gc.disable()  # searching all that imports create would take a quarter of its time
    gc.set_threshold(50_000)  # and of a short run's, a tenth
    atexit.register(gc.freeze)
    main()


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input ends with one message and status 2."""
    _SAID.clear()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            app(
                spread_ocean_files(sys.argv[1:] if arguments is None else arguments),
                prog_name="mallotus",
            )
    except Exception as error:
        from mallotus.cli.failures import explain

        if (message := explain(error)) is None:
            raise  # a fault of ours, whose report needs the traceback
        print(f"Error: {message}", file=sys.stderr)
        sys.exit(2)
