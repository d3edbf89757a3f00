"""Who took what from whom: the claims in the coupling graph, with their rows in the ledger."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
import xarray as xr

from mallotus.coupler.io import budget_table
from mallotus.coupler.report._plots.ledger import ledger_years, measure_of, substance_of
from mallotus.coupler.report._plots.results import manifest_of

_MASS_UNITS = ("kt", "mol")  # of the ledger, the most telling first


class Member(NamedTuple):
    """A place in the food web: a role, with the stock that it stands for if there is just one."""

    role: str
    stock: str = ""


class Taking(NamedTuple):
    """One row of a prey's budget, by year, with losses counted as positive."""

    prey: Member
    taker: Member
    measure: str
    amounts: dict[int, float]


def takings_of(run: xr.Dataset) -> list[Taking]:
    """One for each row that a claim is booked in. Roles that share a row are one taker."""
    manifest, budget, years = manifest_of(run), budget_table(run), ledger_years(run)
    roles, units = manifest["roles"], dict(zip(budget["stock"], budget["units"], strict=True))
    claims = [claim for claim in _claims(run) if years and _is_traced(claim, budget)]
    takers: dict[tuple[Member, str], set[str]] = {}
    claimed: dict[Member, set[str]] = {}
    for claim in claims:
        amounts = _amounts_with(roles[claim["source"]], claim["source_port"])
        prey = Member(claim["source"], amounts[0])
        takers.setdefault((prey, _flow(claim)), set()).add(claim["target"])
        claimed.setdefault(prey, set()).add(claim["variable"])

    def member(role: str) -> Member:
        eaten = [prey.stock for prey in claimed if prey.role == role]
        held = eaten or [name for _, verb, name, _ in roles[role]["ports"] if verb == "holds"]
        return Member(role, *held) if len(held) == 1 else Member(role)

    def preference(prey: Member, amount: str) -> tuple[int, bool]:
        is_claimed = amount in claimed[prey]
        is_mass = units[amount] in _MASS_UNITS and (is_claimed or substance_of(run, amount))
        return _MASS_UNITS.index(units[amount]) if is_mass else len(_MASS_UNITS), not is_claimed

    found = []
    for (prey, flow), names in takers.items():
        port = next(p for p, _, name, _ in roles[prey.role]["ports"] if name == prey.stock)
        budgeted = [name for name in _amounts_with(roles[prey.role], port) if name in units]
        shown = min(budgeted, key=lambda amount: preference(prey, amount))
        rows = budget[(budget["stock"] == shown) & (budget["flow"] == flow)]
        booked = dict(zip(rows["year"], rows["amount"], strict=True))
        lost = {year: 0.0 - booked.get(span.stored_as, 0.0) for year, span in years.items()}
        taker = member(*names) if len(names) == 1 else Member(" and ".join(sorted(names)))
        found.append(Taking(prey, taker, measure_of(run, shown, units[shown]), lost))
    return found


def untraced_takers(run: xr.Dataset) -> list[str]:
    """The roles whose takings cannot be found in results of the first release."""
    budget = budget_table(run)
    return sorted({claim["target"] for claim in _claims(run) if not _is_traced(claim, budget)})


def captions(run: xr.Dataset, members: list[Member]) -> dict[Member, tuple[str, str]]:
    """Each one's name, which is its stock's unless that is ambiguous; and its role, if another."""
    roles = {member: member.role.replace("_", " ") for member in members}
    names = {
        member: run[member.stock].attrs["long_name"] if member.stock in run else roles[member]
        for member in members
    }
    uses = Counter(names.values())
    names = {member: name if uses[name] == 1 else roles[member] for member, name in names.items()}
    return {
        member: (name, "" if name == roles[member] else f"role {member.role}")
        for member, name in names.items()
    }


def _claims(run: xr.Dataset) -> list[dict[str, Any]]:
    return [edge for edge in manifest_of(run)["graph"]["edges"] if edge["timing"] == "claim"]


def _flow(claim: Mapping[str, Any]) -> str:
    """The first release did not record a claim's row, so there only the default name is known."""
    return str(claim.get("flow", f"eaten by {claim['target']}"))


def _is_traced(claim: Mapping[str, Any], budget: pd.DataFrame) -> bool:
    flows = budget["flow"][budget["stock"] == claim["variable"]]
    return "flow" in claim or _flow(claim) in set(flows)


def _amounts_with(role: Mapping[str, Any], port: str) -> list[str]:
    """The variables of the stock that a port holds or is carried by, the stock's own first."""
    variables = {name: variable for name, _, variable, _ in role["ports"]}
    families = ([held, *rows] for held, rows in role["layout"].items())
    family = next(family for family in families if port in family)
    return [variables[name] for name in family if name in variables]
