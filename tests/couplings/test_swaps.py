"""Every single swap that a coupling offers runs, with its budgets closed."""

from functools import cache

import pytest
from kits.made_up import SETTINGS

from mallotus.coupler import catalogue, contract_of

pytestmark = pytest.mark.filterwarnings("ignore::mallotus.coupler.MallotusWarning")
COUPLINGS = [name for name, by in catalogue.couplings().packages.items() if by == "mallotus"]


@cache
def coupling(name):
    """In the years of the made-up tables, and with few steps in a year that is rehearsed."""
    model = catalogue.load_model(name).replace(start="2000-10-01", step="73 d")
    quick = {}
    for role, part in model.components.items():
        own = SETTINGS.get(type(part).__name__, {})
        if sub_step := contract_of(part).parameters.get("longest_step"):
            own = own | {"longest_step": min(sub_step.bounds[1], 73)}
        quick |= {f"{role}.{key}": value for key, value in own.items()}
    return model.set(quick)


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", COUPLINGS)
def test_every_swap_on_offer_runs_with_closed_budgets(name):
    model, tried = coupling(name), 0
    for role in model.components:
        for other, make in model.alternatives(role).items():
            try:
                simulation = model.swap(**{role: make(**SETTINGS.get(other, {}))}).start()
                for _ in range(3):
                    simulation.advance(days=1)
                for budget in simulation.budgets:
                    terms = [budget.opening, *budget.flows.values(), -budget.closing]
                    assert abs(sum(terms)) <= 1e-10 * max(map(abs, terms)), budget
            except Exception as error:
                error.add_note(f"with {other} as {role}")
                raise
            tried += 1
    assert tried >= 3
