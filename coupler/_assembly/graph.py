"""The coupling graph: roles as nodes, and an edge for each input that has a writer."""

import math
from typing import TYPE_CHECKING, Any

from mallotus.coupler._assembly.assembly import Assembly
from mallotus.coupler._assembly.grouping import is_fast, steps_between_runs
from mallotus.coupler._assembly.sharing import flow_of
from mallotus.coupler._assembly.wiring import wanted_by
from mallotus.coupler._basics import clock
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.substances import ratio_between

if TYPE_CHECKING:
    import networkx as nx


def coupling_graph(assembly: Assembly) -> "nx.MultiDiGraph[str]":
    """A graph with only plain values as attributes, its nodes in the order they run.

    Nodes have `component`, `order`, `sub_steps` (a count, or "adaptive"), `group` (the roles that
    take them together, if any), `every`, `events` and `absent` (optional inputs with no writer).
    Edges run from writer to reader, are keyed by the reader's port, and have `variable`, `verb`,
    `timing`, `source_port`, `source_units`, `units` and `over`; `ratio`, if the link converts
    from one substance to another; and for a claim `flow`, its row in the prey's budget.
    """
    import networkx as nx  # slow to import

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(
        name=assembly.name, step=clock.format_duration(assembly.step)
    )
    for order, (role, component) in enumerate(assembly.components.items()):
        contract = contract_of(component)
        group = next((group for group in assembly.wiring.groups if role in group), ())
        days = {event.name: str(event.day) for event in contract.events}
        days |= {end.name: str(end.of(component)) for end in contract.declared(ports.StepEnd)}
        graph.add_node(
            role,
            component=contract.name,
            order=order,
            sub_steps=_sub_steps(component, assembly.step, pacemakers(assembly, group)),
            group=list(group),
            every=steps_between_runs(component),
            events=days,
            absent={},
        )
    for link in assembly.wiring.links:
        port = link.target.port
        assert isinstance(port, ports.Input)
        if link.source is None:
            value = f"{port.default:g} {port.units}".removesuffix(" 1")
            graph.nodes[link.target.role]["absent"][port.variable.name] = value
            continue
        ratio = ratio_between(link.source.port.variable, wanted_by(port, assembly.wiring.writers))
        graph.add_edge(
            link.source.role,
            link.target.role,
            key=port.name,
            variable=link.source.port.variable.name,
            verb=port.verb,
            timing=link.timing,
            source_port=link.source.port.name,
            source_units=link.source.port.units,
            units=port.units,
            over=getattr(port, "over", "sum" if isinstance(port, ports.Receives) else "last"),
            **({"ratio": ratio} if ratio else {}),
            **({"flow": flow_of(link, assembly)} if link.timing == "claim" else {}),
        )
    return graph


def pacemakers(assembly: Assembly, group: tuple[str, ...]) -> dict[str, Any]:
    """The fast claimants in a group, by role. The one that asks for most sub-steps decides."""
    claiming = {link.target.role for link in assembly.wiring.links if link.timing == "claim"}
    members = {role: assembly.components[role] for role in group if role in claiming}
    return {role: part for role, part in members.items() if is_fast(part, assembly.step)}


def _sub_steps(component: Any, step: int, pacing: dict[str, Any]) -> int | str:
    own = getattr(component, "longest_step", None) or math.inf
    every = steps_between_runs(component)
    shared = [part.longest_step for part in pacing.values() if every == 1]
    if any(map(callable, [own, *shared])):
        return "adaptive"
    count = clock.count_sub_steps(step, min(shared, default=math.inf))
    return count * clock.count_sub_steps(step * every / count, own)
