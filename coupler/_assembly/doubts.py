"""What is probably wrong in an assembly that can run all the same."""

from collections.abc import Iterator

from mallotus.coupler._assembly.assembly import Assembly
from mallotus.coupler._basics import units
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.ports import End

_AMOUNTS = ("1", "g", "mol", "J")


def doubts(assembly: Assembly) -> list[str]:
    """Each as a sentence or two."""
    found: list[str] = []
    for role in sorted(assembly.components):
        for port in contract_of(assembly.components[role]).outputs:
            end = End(role, port)
            if isinstance(port, ports.Sends) and not port.tally:
                found += _of_transfer(end, assembly)
            elif isinstance(port, ports.Stock | ports.Carried) and port.variable.position:
                found += _of_volume(end)
    return found


def _of_transfer(sender: End, assembly: Assembly) -> Iterator[str]:
    name = sender.port.variable.name
    receivers = [link.target for link in assembly.wiring.links if link.source == sender]
    if not receivers:
        yield (
            f"{sender} sends {name!r}, which no role receives, so it is lost. Add a receiver; if "
            "it is only a count for the results, declare it with tally=True."
        )
    elif len(receivers) > 1 and not all(getattr(end.port, "shared_by") for end in receivers):  # noqa: B009
        yield (
            f"{sender} sends {name!r} to {' and '.join(map(str, receivers))}, so it is counted "
            "more than once. Keep one receiver, or let all share it with shared_by=."
        )


def _of_volume(end: End) -> Iterator[str]:
    held_in = end.port.units
    if any(units.convertible(f"{held_in} m3", amount) for amount in _AMOUNTS):
        yield (
            f"{end} {end.port.verb} {end.port.variable.name!r} in {held_in!r}, but a stock on the "
            "grid is an amount per area, so its budget has no meaning. Multiply it by the "
            "thickness of its layer, or keep it as state(...)."
        )
