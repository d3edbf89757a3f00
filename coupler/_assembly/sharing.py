"""What several roles take of one thing: each one's share, and its row in the budget."""

from mallotus.coupler._assembly.assembly import Assembly
from mallotus.coupler._assembly.wiring import Link, stock_of
from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.ports import End


def share_of(link: Link, assembly: Assembly) -> float:
    """The part of its source that a link carries."""

    def weight(end: End) -> float | None:
        name = getattr(end.port, "shared_by", None)
        return name and getattr(assembly.components[end.role], name)

    if (own := weight(link.target)) is None:
        return 1
    takers = [other.target for other in assembly.wiring.links if other.source == link.source]
    weights = {str(end): each for end in takers if (each := weight(end)) is not None}
    if min(weights.values()) < 0 or not sum(weights.values()):
        raise ParameterError(
            f"{link.source} cannot be shared by the weights {weights}. Give weights from 0, and "
            "one above it."
        )
    return own / sum(weights.values())


def flow_of(link: Link, assembly: Assembly) -> str:
    """A claim's row in its prey's budget. Twins that name the same flow each get their own."""

    def named(each: Link) -> tuple[object, ...]:
        assert isinstance(each.target.port, ports.Claims)
        assert each.source is not None
        flow = each.target.port.flow or f"eaten by {each.target.role}"
        return flow, each.source.role, stock_of(each.source.port)

    claims = (other for other in assembly.wiring.links if other.timing == "claim")
    roles = {other.target.role for other in claims if named(other) == named(link)}
    classes = [type(assembly.components[role]) for role in roles]
    is_renamed = any(contract_of(cls).origin is not cls for cls in classes)
    are_twins = len(roles) > 1 and (is_renamed or len(set(classes)) < len(classes))
    flow = str(named(link)[0])
    return f"{flow} ({link.target.role})" if are_twins else flow
