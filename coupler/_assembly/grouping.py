"""Which roles take their sub-steps together, because some feed on others in short steps."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mallotus.coupler._basics import clock

if TYPE_CHECKING:
    import networkx as nx


def steps_between_runs(component: object) -> int:
    """1, or more for a slow component."""
    return int(getattr(component, "every", 1))


def is_fast(component: object, step: int) -> bool:
    """Whether it asks for steps that are, or may turn out, shorter than so many seconds."""
    longest = getattr(component, "longest_step", None)
    if longest is None or steps_between_runs(component) > 1:
        return False
    return callable(longest) or clock.count_sub_steps(step, longest) > 1


def in_turns(
    order: "nx.DiGraph[str]",
    claims: list[tuple[str, str]],
    components: Mapping[str, object],
    step: int,
) -> list[tuple[tuple[str, ...], bool]]:
    """The roles as they run, alone or in groups, each turn with whether it is a group.

    `order` says who must run before whom, and `claims` are pairs of a claimant and its prey's role.
    A group holds fast claimants and all that its members claim. It also takes in any role that
    could run neither before it nor after it.
    """
    import networkx as nx  # slow to import

    grouped = {claimant for claimant, _ in claims if is_fast(components[claimant], step)}
    together: nx.Graph[str] = nx.empty_graph(order)
    while True:
        repeating = {role for role in grouped if steps_between_runs(components[role]) == 1}
        together.add_edges_from(pair for pair in claims if pair[0] in repeating)
        waiting = nx.compose(order, together.to_directed())
        waiting.add_edges_from(  # a slow claimant learns what it got when the group is through
            (prey, claimant)
            for claimant, prey in claims
            if prey in grouped and hasattr(components[claimant], "step")
        )
        turns = nx.condensation(waiting)
        members: dict[int, set[str]] = nx.get_node_attributes(turns, "members")
        joined = grouped.union(*(roles for roles in members.values() if len(roles) > 1))
        if joined == grouped:
            break
        grouped = joined
    in_order = nx.lexicographical_topological_sort(turns, key=lambda turn: min(members[turn]))
    return [
        (tuple(nx.lexicographical_topological_sort(order.subgraph(roles))), roles <= grouped)
        for roles in map(members.__getitem__, in_order)
    ]
