"""What else could fill a role, found from the declarations alone."""

from collections import Counter
from collections.abc import Callable, Iterator, KeysView, Mapping
from functools import partial
from typing import Any

import attrs

from mallotus.coupler._assembly.assembly import Assembly, lags_kept
from mallotus.coupler._assembly.wiring import Link, joined, suppliers, unserved
from mallotus.coupler._basics.errors import MallotusError
from mallotus.coupler._declarations import catalogue, ports
from mallotus.coupler._declarations.contract import (
    check_fit,
    contract_of,
    default_of,
    needed_settings,
)
from mallotus.coupler._declarations.renaming import renamed


@attrs.frozen
class Swap:
    """A component that does some of a role's work. It fits if it lacks nothing.

    Attributes:
        name: As `--swap` takes it.
        make: Makes one from keywords, bound to the role's variables.
        needs: The files or other settings that it must be given.
        lacks: Why the model cannot be wired with it, a phrase for each reason.
        drops: What other roles then do without, falling back on their declared values.
    """

    name: str
    make: Callable[..., Any] = attrs.field(repr=False)
    needs: tuple[str, ...]
    lacks: tuple[str, ...]
    drops: tuple[str, ...]


def swaps_in(assembly: Assembly, role: str) -> list[Swap]:
    """Each installed component that does some of a role's work: first those that fit."""
    present, known = assembly.components[role], catalogue.components().entries
    found = []
    for name, cls in known.items():
        try:
            part = renamed(_blank(cls), present)
        except MallotusError:  # it cannot be bound to this role's variables
            continue
        if cls is not contract_of(present).origin and _work(part) & _work(present):
            make = cls if type(part) is cls else partial(_like, cls, present)
            lacks, drops = _tried(assembly, role, part, known)
            found.append(Swap(name, make, tuple(needed_settings(cls)), lacks, drops))
    return sorted(found, key=lambda swap: (len(swap.lacks), len(swap.drops)))


def _like(cls: type, present: object, **settings: object) -> object:
    return renamed(cls(**settings), present)


def _blank(cls: type) -> object:
    """One with its defaults and without its files: enough to wire, though not to run."""
    part: Any = object.__new__(cls)
    for field in attrs.fields(cls):
        vars(part)[field.name] = None if field.default is attrs.NOTHING else default_of(field)
    return part


def by_work(components: Mapping[str, type]) -> dict[str, list[str]]:
    """The names of some component classes, each under the chief thing that it gives.

    That is what most of them give, so that rivals stand together; of several such, the first that
    it holds as a stock or answers as a rule.
    """
    givers = Counter(work for cls in components.values() for work in _work(cls))
    groups: dict[str, list[str]] = {}
    for name, cls in components.items():
        chief = max(_work(cls), key=givers.__getitem__, default="nothing")
        groups.setdefault(chief, []).append(name)
    return dict(sorted(groups.items()))


def _work(part: object) -> KeysView[str]:
    """The variables that it gives, stocks and rules first; or, if none, those that it takes."""
    contract = contract_of(part)
    chief = sorted(contract.outputs, key=lambda p: not isinstance(p, ports.Stock | ports.Answers))
    taken = (f"takes {port.variable.name}" for port in contract.declared(ports.Claims))
    return dict.fromkeys([port.variable.name for port in chief] or taken).keys()


def _tried(
    assembly: Assembly, role: str, part: object, known: Mapping[str, type]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What a component in a role lacks, and what it drops."""
    components = {**assembly.components, role: part}
    _, links, _, faults = joined(components, lags_kept(assembly.lagged, components))
    lacks = [*_unserved(role, links, known), *_unreceived(role, links, part, assembly)]
    try:
        check_fit(part, assembly.grid)
    except MallotusError as error:
        faults.append(str(error))
    lacks += [fault.partition(". ")[0] for fault in faults]  # without its remedy
    served = {link.target for link in assembly.wiring.links if link.source}
    alone = {link.target for link in links if not link.source and link.target.role != role}
    drops = {end.port.variable.name for end in (alone & served) - {*unserved(links)}}
    return tuple(dict.fromkeys(lacks)), tuple(sorted(drops))


def _unserved(role: str, links: list[Link], known: Mapping[str, type]) -> Iterator[str]:
    for end in unserved(links):
        name = end.port.variable.name
        if end.role != role:
            yield f"it gives no {name}, which {end.role} needs"
        elif givers := suppliers(end.port, known):
            yield f"it needs {name}, from {' or '.join(givers)}"
        else:
            yield f"it needs {name}"


def _unreceived(role: str, links: list[Link], part: object, assembly: Assembly) -> Iterator[str]:
    """Amounts that would be sent and lost, such as eggs that nothing takes."""
    senders = {link.source for link in assembly.wiring.links if link.source}
    senders = {end for end in senders if end.role != role}
    senders |= {ports.End(role, port) for port in contract_of(part).outputs}
    for end in sorted(senders - {link.source for link in links}, key=str):
        if isinstance(end.port, ports.Sends) and not end.port.tally:
            yield f"no role would receive {end.port.variable.name}"
