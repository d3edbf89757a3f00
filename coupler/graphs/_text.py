"""A coupling graph in words: the schedule, Graphviz and Mermaid. All need the graph alone."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    import networkx as nx

Graph: TypeAlias = "nx.MultiDiGraph[str]"
Link: TypeAlias = Mapping[str, Any]


class Style(NamedTuple):
    """How links of one timing are drawn."""

    ink: str
    fill: str
    dashed: bool
    meaning: str


STYLES = {
    "start of step": Style("#66707a", "#f1f3f5", False, "value at the start of the step"),
    "same step": Style("#0072b2", "#d9ecf8", False, "same step: orders the two roles"),
    "lagged": Style("#8e44ad", "#f1e3f7", True, "lagged: from the step before"),
    "claim": Style("#c75000", "#fde5d2", False, "claim: settled before any role steps"),
}


def roles(graph: Graph) -> list[str]:
    """The roles in the order they run."""
    return sorted(graph, key=lambda role: graph.nodes[role]["order"])


def links(graph: Graph) -> list[tuple[str, str, Link]]:
    """Writer, reader and attributes of every link, in a fixed order."""
    order = roles(graph)
    edges = sorted(
        graph.edges(keys=True, data=True),
        key=lambda edge: (order.index(edge[0]), order.index(edge[1]), edge[3]["variable"], edge[2]),
    )
    return [(writer, reader, link) for writer, reader, _, link in edges]


def groups(graph: Graph) -> list[tuple[str, ...]]:
    """The roles that take their sub-steps together."""
    found = (tuple(graph.nodes[role].get("group", ())) for role in roles(graph))
    return list(dict.fromkeys(filter(None, found)))


def title(graph: Graph) -> str:
    """The model's name and step."""
    return f"{graph.graph['name']}, in steps of {graph.graph['step']}"


def role_notes(node: Mapping[str, Any]) -> Iterator[str]:
    """What is special about a role: its pace, its yearly events and the inputs it does without."""
    if node["every"] > 1:
        yield f"every {node['every']} steps"
    if node["sub_steps"] != 1:
        yield f"{node['sub_steps']} sub-steps"
    if group := node.get("group"):  # results of the first release have no groups
        yield f"in the group {' + '.join(group)}"
    for name, day in node["events"].items():
        yield f"{name} on {day}"
    for variable, value in node["absent"].items():
        yield f"no {variable}: {value}"


def link_units(link: Link, arrow: str = "->") -> str:
    """The writer's units, and the reader's where they differ."""
    given, asked = link["source_units"], link["units"]
    return f"[{given}]" if given == asked else f"[{given} {arrow} {asked}]"


def link_notes(link: Link) -> list[str]:
    """A link's timing, unless it is the usual one, and how many values become one."""
    notes = [] if link["timing"] == "start of step" else [link["timing"]]
    return [*notes, link["over"]] if link["verb"] == "reads" and link["over"] != "last" else notes


def schedule_text(graph: Graph) -> str:
    """The roles in the order they run, each with all that it takes from the others."""
    rows = [
        (
            reader,
            (link["verb"], link["variable"], f"from {writer}", link_units(link)),
            ", ".join(link_notes(link)),
        )
        for writer, reader, link in links(graph)
    ]
    widths = [max(map(len, column)) for column in zip(*(row[1] for row in rows), strict=True)]
    lines = [title(graph), "Inputs are values at the start of the step, unless marked.", ""]
    for number, role in enumerate(roles(graph), 1):
        node = graph.nodes[role]
        lines.append("; ".join([f"{number:2}. {role} ({node['component']})", *role_notes(node)]))
        lines += [
            "  ".join(["    ", *map(str.ljust, cells, widths), notes]).rstrip()
            for reader, cells, notes in rows
            if reader == role
        ]
    return "\n".join(lines)


def dot_text(graph: Graph) -> str:
    """The graph in Graphviz's language."""

    def quoted(*lines: str) -> str:
        return '"' + r"\n".join(re.sub(r'(["\\])', r"\\\1", line) for line in lines) + '"'

    lines = [
        f"graph [label={quoted(title(graph))}, labelloc=t, rankdir=LR, fontname=Helvetica]",
        "node [shape=box, style=rounded, fontname=Helvetica]",
        "edge [fontname=Helvetica, fontsize=10]",
        *(f"{quoted(role)} [label={quoted(*_role_label(graph, role))}]" for role in roles(graph)),
    ]
    for number, group in enumerate(groups(graph)):
        members = " ".join(map(quoted, group))
        lines.append(f'subgraph cluster_{number} {{label="sub-steps together"; {members}}}')
    for writer, reader, link in links(graph):
        style = STYLES[link["timing"]]
        lines.append(
            f"{quoted(writer)} -> {quoted(reader)} [label={quoted(_link_label(link))}, "
            f'color="{style.ink}", fontcolor="{style.ink}", '
            f"style={'dashed' if style.dashed else 'solid'}]"
        )
    return "\n  ".join(["digraph {", *lines]) + "\n}"


def mermaid_text(graph: Graph) -> str:
    """The graph as a Mermaid flowchart."""

    def quoted(*lines: str) -> str:
        safe = (re.sub(r'["#&<>`|]', lambda sign: f"#{ord(sign[0])};", line) for line in lines)
        return '"' + "<br/>".join(safe) + '"'

    ids = {role: f"role{n}" for n, role in enumerate(roles(graph), 1)}  # `end` is a keyword
    lines = [f"{ids[role]}[{quoted(*_role_label(graph, role))}]" for role in ids]
    for number, group in enumerate(groups(graph), 1):
        lines += [
            f'subgraph group{number}["sub-steps together"]',
            *map(ids.__getitem__, group),
            "end",
        ]
    for number, (writer, reader, link) in enumerate(links(graph)):
        style = STYLES[link["timing"]]
        arrow = "-.->" if style.dashed else "-->"
        lines.append(f"{ids[writer]} {arrow}|{quoted(_link_label(link))}| {ids[reader]}")
        lines.append(f"linkStyle {number} stroke:{style.ink}")
    return "\n  ".join(["flowchart LR", *lines])


def _role_label(graph: Graph, role: str) -> list[str]:
    node = graph.nodes[role]
    return [f"{node['order'] + 1}. {role}", node["component"], *role_notes(node)]


def _link_label(link: Link) -> str:
    return " ".join([link["variable"], link_units(link, "→"), *link_notes(link)])
