"""Join ports by variable, find every fault, and put the roles in order."""

import difflib
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Literal

import attrs

from mallotus.coupler._assembly.grouping import in_turns
from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import UnitError, WiringError, suggest
from mallotus.coupler._declarations import catalogue, ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.ports import End
from mallotus.coupler._declarations.substances import ratio_between, units_for
from mallotus.coupler._declarations.variables import Variable

if TYPE_CHECKING:
    import networkx as nx

Timing = Literal["start of step", "same step", "lagged", "claim", "absent"]

_COORDINATES = ("time", "year", "date", "entry", "x", "y", "lon", "lat", "sea", "cell_area")
_SERVED_BY: dict[type[ports.Input], tuple[type[ports.Output], ...]] = {
    ports.Reads: (ports.Writes, ports.State, ports.Stock, ports.Carried, ports.Shows),
    ports.Receives: (ports.Sends,),
    ports.Claims: (ports.Stock, ports.Carried),
    ports.Asks: (ports.Answers,),
}


@attrs.frozen
class Link:
    """An input and the output that serves it; an optional input may have none."""

    source: End | None
    target: End
    timing: Timing


@attrs.frozen
class Wiring:
    """A faultless assembly."""

    writers: Mapping[str, End]  # by variable name; of several senders, the first
    links: tuple[Link, ...]
    schedule: tuple[str, ...]
    groups: tuple[tuple[str, ...], ...]  # each a stretch of the schedule


def wire(components: Mapping[str, object], lagged: Collection[str], step: int) -> Wiring:
    """Wire components by role, lagging the inputs named `role.port`, or raise all the faults."""
    writers, links, order, faults = joined(components, lagged)
    if lacking := unserved(links):
        installed = catalogue.components().entries
        faults = [*(_no_writer(end, writers, installed) for end in lacking), *faults]
    if faults:
        count = "1 fault" if len(faults) == 1 else f"{len(faults)} faults"
        raise WiringError("\n- ".join([f"The model cannot be wired; {count}:", *faults]))
    claims = [
        (link.target.role, link.source.role)
        for link in links
        if link.source and link.timing == "claim"
    ]
    turns = in_turns(order, claims, components, step)
    schedule = tuple(role for roles, _ in turns for role in roles)
    return Wiring(writers, tuple(links), schedule, tuple(roles for roles, group in turns if group))


def joined(
    components: Mapping[str, object], lagged: Collection[str]
) -> tuple[dict[str, End], list[Link], "nx.DiGraph[str]", list[str]]:
    """Writers by variable, links, who runs before whom, and all faults but missing writers."""
    ends = [
        End(role, port)
        for role in sorted(components)
        for port in contract_of(components[role]).ports
    ]
    inputs = [end for end in ends if isinstance(end.port, ports.Input)]
    faults = [fault for end in ends for fault in _port_faults(end)]
    faults += _lag_faults(lagged, inputs)
    faults += _axis_faults(ends)
    faults += _name_faults(ends)
    faults += [fault for role in sorted(components) for fault in _pace_faults(role, components)]

    givers: dict[str, list[End]] = {}
    for end in (end for end in ends if isinstance(end.port, ports.Output)):
        givers.setdefault(end.port.variable.name, []).append(end)
    writers = {name: first for name, (first, *_) in givers.items()}
    faults += [fault for first, *more in givers.values() for fault in _writer_faults(first, more)]

    links = []
    for end in inputs:
        sources = givers.get(wanted_by(end.port, writers).name, [])
        sources = sources if isinstance(end.port, ports.Receives) else sources[:1]
        links += [_link(source, end, lagged) for source in sources] or [_link(None, end, lagged)]
    for link in links:
        faults += _link_faults(link, components, writers)
    order = _order(sorted(components), links)
    return writers, links, order, [*faults, *_loop_faults(order)]


def unserved(links: Iterable[Link]) -> list[End]:
    """The inputs that need a writer and have none."""
    alone = (link.target for link in links if link.source is None)
    return [end for end in alone if isinstance(end.port, ports.Input) and not end.port.optional]


def suppliers(port: ports.Port, among: Mapping[str, type]) -> list[str]:
    """The names of those of some component classes that give what an input wants."""
    assert isinstance(port, ports.Input)
    return [
        name
        for name, cls in among.items()
        if any(
            isinstance(given, _SERVED_BY[type(port)])
            and given.variable.name == wanted_by(port, [given.variable.name]).name
            for given in contract_of(cls).outputs
        )
    ]


def _no_writer(end: End, writers: Mapping[str, End], installed: Mapping[str, type]) -> str:
    name = end.port.variable.name
    close = difflib.get_close_matches(name, writers, n=1, cutoff=0.85)
    known = suppliers(end.port, installed)
    return (
        f"{end} {end.port.verb} {name!r}, which has no writer. Add a component that gives it"
        f"{' (' + ' or '.join(known) + ')' if known else ''}, or make the port optional."
        + (f" Did you mean {close[0]!r}?" if close else "")
    )


def _writer_faults(first: End, more: list[End]) -> Iterator[str]:
    name = first.port.variable.name
    for end in more:
        if not all(isinstance(each.port, ports.Sends) for each in (first, end)):
            yield (
                f"{name!r} has two writers, {first} and {end}. Remove one with "
                f".without({end.role!r}), or give it variables of its own with "
                f"renamed(component, {end.role!r})."
            )
        elif end.port.variable != first.port.variable:
            yield f"{first} and {end} send {name!r}, declared differently. Share one Variable."


def _pace_faults(role: str, components: Mapping[str, object]) -> Iterator[str]:
    every = getattr(components[role], "every", 1)
    if not (isinstance(every, int | float) and every >= 1 and every % 1 == 0):
        yield f"{role}.every is {every!r}. Give a whole number of steps, from 1."
    longest = getattr(components[role], "longest_step", None)
    if not (
        longest is None or callable(longest) or (isinstance(longest, int | float) and longest > 0)
    ):
        yield f"{role}.longest_step is {longest!r}. Give a positive number of days, or a method."


def wanted_by(port: ports.Port, writers: Container[str]) -> Variable:
    """The variable that an input is wired by."""
    second = port.otherwise if isinstance(port, ports.Reads) else None
    if second is not None and port.variable.name not in writers and second.name in writers:
        return second
    return port.variable


def _link(source: End | None, target: End, lagged: Collection[str]) -> Link:
    assert isinstance(target.port, ports.Input)
    if source is None:
        return Link(None, target, "absent")
    if isinstance(target.port, ports.Claims):
        return Link(source, target, "claim")
    if not isinstance(source.port, ports.Writes | ports.Sends | ports.Answers):
        return Link(source, target, "start of step")
    lead = target.port.joins or target.port
    is_lagged = target.port.lagged or str(End(target.role, lead)) in lagged
    return Link(source, target, "lagged" if is_lagged else "same step")


def _unit_fault(who: str, name: str, asked: str, declared: str) -> Iterator[str]:
    try:
        if not units.convertible(asked, declared):
            yield (
                f"{who} in {asked!r}, which cannot be converted to or from {name} in {declared!r}. "
                f"Declare the port in units like {declared!r}."
            )
    except UnitError as error:
        yield f"{who}: {error}"


def _port_faults(end: End) -> Iterator[str]:
    port, variable = end.port, end.port.variable
    if isinstance(port, ports.Output):
        who = f"{end} {port.verb} {variable.name!r}"
        yield from _unit_fault(who, "that variable", port.units, variable.units)
    if isinstance(port, ports.Stock | ports.Carried):
        holder = port if isinstance(port, ports.Stock) else port.by
        if variable.position == "face" or variable.position != holder.variable.position:
            yield (
                f"{end} holds {variable.name!r} at {_place(variable)}. Keep a stock and all that "
                "it carries together, at cell centres or off the grid."
            )
        if isinstance(port, ports.Individuals) and variable.position is None:
            yield f"{end} holds individuals off the grid. Give {variable.name!r} a position."
        if tuple(axis for axis in holder.classes if axis in variable.axes) != variable.axes:
            yield (
                f"{end} holds {variable.name!r} in classes that lack its axes {variable.dims}. "
                "List those among the classes, in that order."
            )


def _axis_faults(ends: list[End]) -> Iterator[str]:
    """Axes of one name share a dimension in the results, so they must be the same."""
    first: dict[str, tuple[End, object]] = {}
    for end in ends:
        for axis in end.port.variable.axes if isinstance(end.port, ports.Output) else ():
            other, known = first.setdefault(axis.name, (end, axis))
            if known != axis:
                yield (
                    f"{other} and {end} have different classes under the one name {axis.name!r}. "
                    "Share one Axis, or give one another name."
                )


def _name_faults(ends: list[End]) -> Iterator[str]:
    """Variables, axes, columns and coordinates share one namespace in the results."""
    outputs = [end for end in ends if isinstance(end.port, ports.Output)]
    recorded = [
        end
        for end in outputs
        if end.port.variable.recorded and not isinstance(end.port, ports.Answers)
    ]
    taken = dict.fromkeys(_COORDINATES, "a coordinate")
    taken |= {axis.name: f"an axis of {end}" for end in recorded for axis in end.port.variable.axes}
    taken |= {c.name: f"a column of {end}" for end in outputs for c in end.port.variable.columns}
    for end in recorded:
        if (name := end.port.variable.name) in taken:
            yield (
                f"{end} {end.port.verb} {name!r}, which in the results is the name of "
                f"{taken[name]}. Give the variable another name."
            )


def _lag_faults(lagged: Collection[str], inputs: list[End]) -> Iterator[str]:
    kinds = ports.Reads | ports.Receives
    known = [str(end) for end in inputs if isinstance(end.port, kinds) and not end.port.joins]
    for name in sorted(set(lagged) - set(known)):
        yield f"{name!r} is marked as lagged, but is no input that can be. {suggest(name, known)}"


def _link_faults(
    link: Link, components: Mapping[str, object], writers: Mapping[str, End]
) -> Iterator[str]:
    source, target = link.source, link.target
    assert isinstance(target.port, ports.Input)
    wanted = wanted_by(target.port, writers)
    who = f"{target} {target.port.verb} {wanted.name!r}"
    if source is None:
        yield from _unit_fault(who, "that variable", target.port.units, wanted.units)
        return

    given = source.port.variable
    giver = f"{source} {source.port.verb} it"
    ratio = ratio_between(given, wanted)
    given_in = units_for(source.port, wanted) if ratio else given.units
    yield from _unit_fault(who, f"what {source} {source.port.verb}", target.port.units, given_in)
    if not isinstance(source.port, _SERVED_BY[type(target.port)]):
        verbs = [
            kind.verb for kind, served in _SERVED_BY.items() if isinstance(source.port, served)
        ]
        yield f"{who}, but {giver}. Declare {target} with {' or '.join(verbs)}(...)."
    share = "Use the same Variable at both ends."
    if wanted.substance != given.substance and not ratio:
        convert = (
            " To convert, give either one ratios=." if wanted.substance and given.substance else ""
        )
        yield (
            f"{who} as {wanted.substance or 'no substance'}, but {giver} as "
            f"{given.substance or 'no substance'}. {share}{convert}"
        )
    if wanted.position != given.position:
        yield f"{who} at {_place(wanted)}, but {giver} at {_place(given)}. {share}"
    elif wanted.vector != given.vector:
        kinds = ("a scalar", "a vector")
        yield f"{who} as {kinds[wanted.vector]}, but {giver} as {kinds[given.vector]}. {share}"
    if wanted.axes != given.axes and not getattr(target.port, "by", ()):
        yield f"{who} by {_classes(wanted)}, but {giver} by {_classes(given)}. {share}"
    waits = link.timing == "lagged" or getattr(components[source.role], "every", 1) != 1
    if isinstance(source.port, ports.Writes) and source.port.initial is None and waits:
        yield f"{who} before {source} has first written it. Declare {source} with initial=..."
    yield from _trait_faults(source, target, components)


def _trait_faults(source: End, target: End, components: Mapping[str, object]) -> Iterator[str]:
    claim: ports.Input | None
    if isinstance(target.port, ports.Asks) and target.port.about is not None:
        looker, holder, claim = source.role, target, None
        offered = target.port.about.offered
        offered |= {trait.name: its_units for trait, its_units in target.port.adding.items()}
        if getattr(source.port, "genomes", False) and not getattr(
            target.port.about, "genomes", False
        ):
            yield (
                f"{source} needs genomes, but the stock that {target} asks about has none. "
                "Swap in a stock that has them, or a rule that brings its own."
            )
    elif isinstance(target.port, ports.Claims) and (prey := stock_of(source.port)):
        looker, holder, claim = target.role, source, target.port.joins or target.port
        offered = prey.offered
    else:
        return
    for need in contract_of(components[looker]).traits:
        if need.of is not claim:
            continue
        who = f"{looker}.{need.name} needs the trait {need.trait.name!r}"
        if need.trait.name in offered:
            yield from _unit_fault(who, f"that of {holder}", need.units, offered[need.trait.name])
        elif need.default is None:
            yield (
                f"{who}, but {holder} has only: {', '.join(offered) or 'no traits'}. "
                "Give the trait a default, or swap in a stock that has it."
            )


def stock_of(port: ports.Port) -> ports.Stock | None:
    """The stock that a port holds or is carried by."""
    if isinstance(port, ports.Carried):
        return port.by
    return port if isinstance(port, ports.Stock) else None


def _order(roles: list[str], links: list[Link]) -> "nx.DiGraph[str]":
    """Who must run before whom."""
    import networkx as nx  # slow to import

    order: nx.DiGraph[str] = nx.DiGraph()
    order.add_nodes_from(roles)
    for link in links:
        asks_itself = isinstance(link.target.port, ports.Asks) and (
            link.source and link.source.role == link.target.role
        )
        if link.source and link.timing == "same step" and not asks_itself:
            order.add_edge(link.source.role, link.target.role, link=link)
    return order


def _loop_faults(order: "nx.DiGraph[str]") -> Iterator[str]:
    import networkx as nx

    for knot in sorted(map(sorted, nx.strongly_connected_components(order))):
        try:
            loop = nx.find_cycle(order.subgraph(knot), knot[0])
        except nx.NetworkXNoCycle:
            continue
        links: list[Link] = [order.edges[edge[:2]]["link"] for edge in loop]
        path = ", ".join(f"{link.source} -> {link.target}" for link in links)
        cut = min(links, key=lambda link: isinstance(link.target.port, ports.Asks)).target
        yield (
            f"These links form a loop within one step: {path}. Let one wait a step: declare "
            f"{cut} with lagged=True, or build the Model with lagged=[{str(cut)!r}]."
        )


def _place(variable: Variable) -> str:
    return {"centre": "cell centres", "face": "cell faces", None: "no grid position"}[
        variable.position
    ]


def _classes(variable: Variable) -> str:
    return (
        " and ".join(
            f"{axis.name} ({len(axis)} classes, {axis.values[0]:g} to {axis.values[-1]:g})"
            for axis in variable.axes
        )
        or "no classes"
    )
