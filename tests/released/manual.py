"""The list of public names in docs/reference/api.md, made from their docstrings."""

import inspect
from importlib import import_module

from released import surface

from mallotus.coupler import Axis, Trait, Variable
from mallotus.coupler._declarations.catalogue import is_component

PAGE = surface.ROOT / "docs" / "reference" / "api.md"
MARK = "<!-- The rest is written by tests/released/record.py. -->"


def summary(thing):
    """The first paragraph of a docstring, as one line."""
    return (inspect.getdoc(thing) or "").partition("\n\n")[0].replace("\n", " ")


def page():
    """The page as it should be now."""
    parts = [PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK]
    for module in surface.MODULES:
        rows = (
            f"| `{name}` | {_about(thing)} |" for name, thing in surface.offered(module).items()
        )
        table = "\n".join(["| Name | What it is |", "|---|---|", *rows])
        parts += [f"### `{module}`", summary(import_module(module)), table]
    return "\n\n".join(parts) + "\n"


def _about(thing):
    if isinstance(thing, Variable | Trait):
        text = f"{type(thing).__name__} `{thing.name}` in `{thing.units}`: {thing.description}"
    elif isinstance(thing, Axis):
        text = f"Axis `{thing.name}`, of {len(thing)} classes"
    elif isinstance(thing, int | float | str):
        text = f"`{thing!r}`"
    elif not getattr(thing, "__module__", "").startswith("mallotus"):
        text = "A type, for annotations"
    else:
        text = summary(thing)
        if surface.is_class(thing) and not is_component(thing):
            text += " Handed to you." * (thing.__name__ in surface.HANDED_OUT)
            names = [f"`{name}`" for name in surface.members(thing) if not name.startswith("_")]
            text += f" Members: {', '.join(names)}." * bool(names)
    return text.replace("|", "\\|")
