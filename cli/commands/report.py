"""`mallotus report`."""

from pathlib import Path
from typing import Annotated

import typer

_Folders = Annotated[
    list[Path],
    typer.Argument(metavar="DIR...", help="A folder of results, or several runs to compare."),
]
_Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="The page; by default DIR/report.html or, for several runs, comparison.html.",
    ),
]


def report(folders: _Folders, out: _Out = None) -> None:
    """Write the report of a run, an ensemble, a hindcast or an advice, or of runs side by side."""
    from mallotus.cli.terminal import say
    from mallotus.coupler.report import write_report

    say(f"Wrote {write_report(folders, out)}")
