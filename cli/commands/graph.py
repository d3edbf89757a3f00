"""`mallotus graph`."""

from pathlib import Path
from typing import Annotated

from mallotus.cli.options import ModelName, ModelOptions, option

_Out = Annotated[
    Path | None,
    option("--out", "FILE", "Write a .html page to explore, or a .svg, .png, .dot, .mmd or .txt."),
]
_Against = Annotated[
    str | None,
    option("--against", "OTHER", "Mark what differs from this model, which no option alters."),
]


def graph(
    model: ModelName, *, out: _Out = None, against: _Against = None, changes: ModelOptions
) -> None:
    """Show a model's schedule and links, as text, a page to explore or a picture."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import ParameterError
    from mallotus.coupler.catalogue import load_model
    from mallotus.coupler.graphs import Explorer, save_graph, schedule_text

    is_page = out is not None and out.suffix.lower() in (".html", ".htm")
    if against is not None and out is not None and not is_page:
        raise ParameterError("Only a page can mark differences. End the name in .html.")
    assembly, other = assemble(model, changes), None if against is None else load_model(against)
    if out is not None:
        if is_page:
            Explorer(assembly, against=other).save(out)
        else:
            save_graph(assembly.graph, out)
        say(f"Wrote {out}")
    elif other is None:
        say(schedule_text(assembly.graph))
    elif found := Explorer(assembly, against=other).differences:
        table(["What differs", model, f"against {against}"], found)
    else:
        say("The two models are the same.")
