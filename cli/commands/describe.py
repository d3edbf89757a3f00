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
    from mallotus.cli.description import show_component, show_model
    from mallotus.coupler import ParameterError
    from mallotus.coupler._model import catalogue
    from mallotus.coupler._model.loading import load_component, unknown

    couplings, components = catalogue.couplings(), catalogue.components()
    if name.endswith(".py") or name.partition(":")[0] in couplings.entries:
        show_model(assemble(name, changes))
    elif ":" not in name and name not in components.entries:
        hint = "Name your own as file.py or file.py:Class."
        raise unknown("coupling or component", name, [couplings, components], hint)
    elif any(vars(changes).values()):
        raise ParameterError(
            f"{name} is a component, and these options alter a model. Leave them out."
        )
    else:
        show_component(load_component(name))
