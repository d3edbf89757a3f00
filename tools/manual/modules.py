"""The Python API: a page for each public module, which mkdocstrings fills from the docstrings."""

import inspect
import json
import runpy
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from components import link
from mallotus.coupler import Axis, Trait, Variable, catalogue

SURFACE = runpy.run_path(str(Path(__file__).parents[2] / "tests" / "released" / "surface.py"))


def pages() -> dict[str, str]:
    """The text of each page, by file name."""
    parts = {"index": _index(), **{name: _module(name) for name in SURFACE["MODULES"]}}
    return {f"{name}.md": "\n\n".join(part) + "\n" for name, part in parts.items()}


def _index() -> Iterator[str]:
    yield "# Python API"
    yield "Every public name, by its module. [Later releases keep them](../api.md)."
    rows = (
        f"| [`{name}`]({name}.md) | {_about(name).splitlines()[0]} |" for name in SURFACE["MODULES"]
    )
    yield "\n".join(["| Module | Holds |", "|---|---|", *rows])


def _module(module: str) -> Iterator[str]:
    yield f"---\ntitle: {module.removeprefix('mallotus.')}\n---"
    yield f"# {module}"
    yield _about(module)
    offered = SURFACE["offered"](module)
    built_in = catalogue.components().entries
    components = {name: cls for name, cls in offered.items() if built_in.get(name) is cls}
    shared = [name for name, item in offered.items() if isinstance(item, Variable | Trait | Axis)]
    if components:
        links = (link(cls, "../components/") for cls in components.values())
        yield f"The [component reference](../components/README.md) has {', '.join(links)}."
    if shared:
        yield f"[Shared variables](../components/variables.md) explains `{'`, `'.join(shared)}`."
    for name, thing in offered.items():
        if name not in (*components, *shared):
            yield from _entry(module, name, thing)


def _entry(module: str, name: str, thing: Any) -> Iterator[str]:
    if SURFACE["is_class"](thing):
        members = SURFACE["members"](thing)
        explained = [member for member, code in members.items() if code and inspect.getdoc(code)]
        is_made = name not in SURFACE["HANDED_OUT"] and not issubclass(thing, BaseException)
        yield _directive(module, name, {"members": explained, "merge_init_into_class": is_made})
        if others := [member for member in members if member not in explained]:
            yield f"`{name}` also has `{'`, `'.join(others)}`."
    elif inspect.isfunction(inspect.unwrap(thing)):
        yield _directive(module, name, {})
    else:
        yield f"## `{name}`"
        yield f"`{thing!r}`" if isinstance(thing, int | float | str) else "A type, for annotations."


def _directive(module: str, name: str, options: dict[str, Any]) -> str:
    return f"::: {module}.{name}\n    options: {json.dumps(options)}"


def _about(module: str) -> str:
    return inspect.getdoc(import_module(module)) or ""
