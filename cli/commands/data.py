"""`mallotus data`."""

from pathlib import Path
from typing import Annotated

import typer


def data(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A data folder.")]) -> None:
    """Show what each file of a data folder is taken for, and what is missing."""
    from mallotus.cli.terminal import say
    from mallotus.components import describe_data

    say(describe_data(folder))
