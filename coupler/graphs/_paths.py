"""What can influence what in a coupling graph: near and far, and round its loops."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from mallotus.coupler.graphs._text import Graph, links, roles

if TYPE_CHECKING:
    import networkx as nx

TAKEN = "taken"  # the timing of a claim's effect on its prey


class Hop(NamedTuple):
    """How one role of a loop acts on the next: by variables, each with its link's timing."""

    source: str
    target: str
    variables: dict[str, str]

    @property
    def breaks(self) -> bool:
        """Whether the target need not wait for the source's step, which breaks the loop."""
        return "same step" not in self.variables.values()


def influences(graph: Graph) -> "nx.DiGraph[str]":
    """An edge for each role that acts on another. A claim acts both ways."""
    import networkx as nx  # slow to import

    acts: nx.DiGraph[str] = nx.DiGraph()
    acts.add_nodes_from(roles(graph))
    for writer, reader, link in links(graph):
        ways = [(writer, reader, link["timing"])]
        ways += [(reader, writer, TAKEN)] * (link["timing"] == "claim")
        for source, target, timing in ways if writer != reader else ():
            acts.add_edge(source, target)
            variables = acts.edges[source, target].setdefault("variables", {})
            if variables.get(link["variable"]) != "same step":
                variables[link["variable"]] = timing
    return acts


def reach(acts: "nx.DiGraph[str]", nearest: Iterable[str]) -> dict[str, int]:
    """The roles reached from some, each with its number of links; these count as 1."""
    import networkx as nx

    layers = nx.bfs_layers(acts, list(dict.fromkeys(nearest)))
    return {role: far for far, layer in enumerate(layers, 1) for role in sorted(layer)}


def loops(acts: "nx.DiGraph[str]") -> list[list[Hop]]:
    """The shortest loop through each edge that lies on any, since all loops can be millions."""
    import networkx as nx

    paths, order, found = dict(nx.all_pairs_shortest_path(acts)), list(acts), set()
    for source, target in acts.edges:
        if cycle := paths[target].get(source):
            first = cycle.index(min(cycle, key=order.index))
            found.add((*cycle[first:], *cycle[:first]))
    return [
        [
            Hop(source, target, acts.edges[source, target]["variables"])
            for source, target in zip(cycle, (*cycle[1:], cycle[0]), strict=True)
        ]
        for cycle in sorted(found, key=lambda cycle: (len(cycle), cycle))
    ]
