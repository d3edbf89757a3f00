"""`mallotus describe`."""

from typing import Annotated

import typer

from mallotus.cli.options import ModelOptions

_Name = Annotated[
    str,
    typer.Argument(
        metavar="NAME", help="A coupling, a script, a component, module:Class or file.py:Class."
    ),
]


def describe(name: _Name, changes: ModelOptions) -> None:
    """Show the ports and parameters of a model or a component."""
    from mallotus.cli.assembly import assemble
    from mallotus.cli.terminal import say, table
    from mallotus.coupler import ParameterError, catalogue, suggest

    couplings, components = catalogue.couplings(), catalogue.components()
    if name.endswith(".py") or name.partition(":")[0] in couplings.entries:
        sections = catalogue.describe(assemble(name, changes))
    elif ":" not in name and name not in components.entries:
        close = suggest(name, [*couplings.entries, *components.entries])
        advice = [close, "Name your own as file.py or file.py:Class."]
        advice += [*couplings.problems, *components.problems]
        raise ParameterError(" ".join([f"There is no coupling or component {name!r}.", *advice]))
    elif any(vars(changes).values()):
        raise ParameterError(
            f"{name} is a component, and these options alter a model. Leave them out."
        )
    else:
        sections = catalogue.describe(catalogue.load_component(name))
    for n, (title, line, tables) in enumerate(sections):
        say(f"\n{title}" if n else title, "bold underline" if n else "bold")
        if not n:
            say(line)
        for head, rows in tables:
            table(head, rows)
