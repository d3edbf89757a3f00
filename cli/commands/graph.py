"""`mallotus graph`."""

from pathlib import Path
from typing import Annotated

import typer

from mallotus.cli.options import ModelName, ModelOptions

_Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="FILE", help="Write a .svg, .png, .dot, .mmd or .txt file."),
]


def graph(model: ModelName, *, out: _Out = None, changes: ModelOptions) -> None:
    """Show a model's schedule and links, as text or a picture."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say
    from mallotus.coupler.graphs import save_graph, schedule_text

    links = assemble(model, changes).graph
    if out is None:
        say(schedule_text(links))
    else:
        save_graph(links, out)
        say(f"Wrote {out}")
