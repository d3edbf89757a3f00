"""An assembly as tables, for the terminal and notebooks."""

from mallotus.coupler._assembly.assembly import Assembly
from mallotus.coupler._basics import clock
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.description import tables
from mallotus.coupler._pages.views import Section, folded, view


def sections(assembly: Assembly, line: str) -> list[Section]:
    """One on its roles, under this line, and then one for each role."""
    title = f"{assembly.name}, in steps of {clock.format_duration(assembly.step)}"
    roles, each, reasons = [], [], assembly.reasons
    for role, part in assembly.components.items():
        contract = contract_of(part)
        roles.append([role, contract.name, contract.summary])
        each.append((f"{role}: {contract.name}", "", tables(part, f"{role}.", reasons)))
    return [(title, line, [(["Role", "Component", "About"], roles)]), *each]


def model_view(assembly: Assembly) -> str:
    """What a notebook shows of a model: a line for each role, which opens on all of it."""
    (title, line, [(_, roles)]), *each = sections(assembly, f"On {assembly.grid!r}")
    folds = (folded(name, row[-1], its) for (name, _, its), row in zip(each, roles, strict=True))
    return view(title, line, []) + "".join(folds)
