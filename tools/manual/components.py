"""The component reference: pages made from the declarations of the built-in components."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from mallotus.components import variables
from mallotus.coupler import Axis, Trait, Variable, catalogue, contract_of

Uses = dict[type, dict[str, list[str]]]

GROUPS = ("physics", "plankton", "capelin", "predators", "fishery")
INTRODUCTION = """\
Every built-in component, as `mallotus describe NAME` shows it. Import them from
`mallotus.components`. A coupling may set other values than these defaults, which
`mallotus describe MODEL` shows. Components are wired by the [shared variables](variables.md),
through [ports](../../how-to/write-a-component.md#ports). In the tables, a port that "holds" is a
stock, and one that "keeps" is a state."""


def pages() -> dict[str, str]:
    """The text of each page, by file name."""
    found = catalogue.components()
    grouped: dict[str, list[type]] = {group: [] for group in GROUPS}
    for name, cls in found.entries.items():
        if found.packages[name] == "mallotus":
            grouped[_group(cls)].append(cls)
    uses = _uses()
    parts = {
        "README": _index(grouped),
        "variables": _variables([cls for members in grouped.values() for cls in members]),
        **{group: _components(group, members, uses) for group, members in grouped.items()},
    }
    return {f"{name}.md": "\n\n".join(part) + "\n" for name, part in parts.items()}


def _uses() -> Uses:
    """For each component class, its roles, and the built-in couplings in which it fills each."""
    found = catalogue.couplings()
    uses: Uses = defaultdict(lambda: defaultdict(list))
    for name, assemble in found.entries.items():
        if found.packages[name] == "mallotus":
            for role, part in assemble().components.items():
                uses[type(part)][role].append(f"[{name}](../../models/{name}.md)")
    return uses


def _index(grouped: dict[str, list[type]]) -> Iterator[str]:
    yield "# Component reference"
    yield INTRODUCTION
    for group, members in grouped.items():
        yield f"## {group.capitalize()}"
        rows = ([link(cls), _text(contract_of(cls).summary)] for cls in members)
        yield _table(["Component", "About"], rows)


def _components(group: str, members: list[type], uses: Uses) -> Iterator[str]:
    yield f"# {group.capitalize()}"
    yield "Part of the [component reference](README.md). A parameter's value is its default."
    for cls in members:
        source = cls.__module__.removeprefix("mallotus.").replace(".", "/")
        yield f"## {cls.__name__}"
        yield _text(inspect.getdoc(cls) or "")
        roles = [f"The role `{role}` in {', '.join(names)}." for role, names in uses[cls].items()]
        yield f"{' '.join(roles) or 'In no coupling by default.'} Its code is in `{source}.py`."
        ((_, _, tables),) = catalogue.describe(cls)
        for head, rows in tables:
            if cells := [[f"`{name}`", *map(_text, rest)] for name, *rest in rows]:
                yield _table(head, cells)


def _variables(classes: list[type]) -> Iterator[str]:
    writers = defaultdict(list)
    for cls in classes:
        for port in contract_of(cls).outputs:
            writers[port.variable.name].append(link(cls))
    shared = {f"`{name}`": item for name, item in vars(variables).items() if name[0] != "_"}
    yield "# Shared variables"
    yield (
        "Import these from `mallotus.components.variables`. Ports are matched by the name in the "
        "results.\nThe units are those of the results; each port asks for its own."
    )
    yield "## Variables"
    yield _table(
        ["Constant", "In the results", "Units", "About", "Dimensions", "Given by"],
        (
            [key, f"`{v.name}`", v.units, _about(v), _dimensions(v), ", ".join(writers[v.name])]
            for key, v in shared.items()
            if isinstance(v, Variable)
        ),
    )
    yield "## Traits"
    yield _table(
        ["Constant", "Units", "About"],
        ([key, t.units, _text(t.description)] for key, t in shared.items() if isinstance(t, Trait)),
    )
    yield "## Axes"
    yield _table(
        ["Constant", "Dimension", "Classes"],
        ([key, f"`{a.name}`", _classes(a)] for key, a in shared.items() if isinstance(a, Axis)),
    )


def _about(variable: Variable) -> str:
    notes = [
        _text(variable.description),
        variable.substance,
        variable.vector and "a vector",
        variable.standard_name and f"CF `{variable.standard_name}`",
        not variable.recorded and "not recorded",
    ]
    return "; ".join(note for note in notes if note)


def _dimensions(variable: Variable) -> str:
    return ", ".join(variable.dims) + (" on faces" if variable.position == "face" else "") or "none"


def _classes(axis: Axis) -> str:
    low, *_, high = axis.edges or axis.values
    return ", ".join(axis.labels) or f"{len(axis)}, from {low:.3g} to {high:.3g} {axis.trait.units}"


def _group(cls: type) -> str:
    return cls.__module__.split(".")[2]


def link(cls: type, folder: str = "") -> str:
    """A link to a component's entry, from a page that knows these pages by a folder."""
    return f"[{cls.__name__}]({folder}{_group(cls)}.md#{cls.__name__.lower()})"


def _text(text: str) -> str:
    """Plain text as Markdown, which leaves `code` as it is."""
    return re.sub(r"(`[^`]*`)|[|*<\[]", lambda found: found[1] or f"&#{ord(found[0])};", text)


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows])
