"""What can be told of a model: all that it declares, and what else could fill its roles."""

from mallotus.coupler._assembly.description import sections
from mallotus.coupler._assembly.swaps import Swap, swaps_in
from mallotus.coupler._basics import clock
from mallotus.coupler._declarations.contract import contract_of, public_module
from mallotus.coupler._declarations.description import tables
from mallotus.coupler._model.model import Model
from mallotus.coupler._pages.views import Section


def describe(thing: Model | type) -> list[Section]:
    """All that a model or a component class declares, in sections of text.

    A section is a title, a line or none, and tables, each a head and rows. A model has a section
    on its roles, then one for each.
    """
    if isinstance(thing, Model):
        start = clock.format_time(clock.to_time(thing.start_date))
        return sections(thing.assembly, f"Starts on {start}, on {thing.grid!r}")
    contract = contract_of(thing)
    return [(f"{contract.name} ({public_module(thing)})", contract.summary, tables(thing, "", {}))]


def swaps(model: Model, role: str) -> list[Swap]:
    """Each installed component that does some of a role's work: first those that fit."""
    model[role]  # refuses a role that is not there
    return swaps_in(model.assembly, role)
