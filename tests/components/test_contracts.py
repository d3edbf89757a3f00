"""Every built-in component passes the contract kit, with all its variables renamed."""

import importlib
import pkgutil

import pytest
from kits.made_up import EVOLVED, SETTINGS

from mallotus import components
from mallotus.components.variables import AGE
from mallotus.coupler import Model, contract_of, renamed
from mallotus.coupler.testing import contract_tests, small_sea
from mallotus.coupler.testing._bench import Bench

pytestmark = [
    pytest.mark.filterwarnings("ignore:OptimalBehaviour finds no plankton"),
    pytest.mark.filterwarnings("ignore:.*Steps a third as long"),  # 10 days is for speed
    pytest.mark.filterwarnings("ignore:CapelinIndividuals may depend"),  # and so are 300 of them
]
OPTIONS = {
    "EvolvedBehaviour": {"genomes": EVOLVED.genomes},  # it is asked by individuals
    "EvolvingCapelin": {"lattice": "a move is one cell, and genes name cells, as in Huse 1998"},
    "OptimalBehaviour": {"lattice": "it plans moves between cells, and shows each cell's share"},
    # These have no seasons of their own, and their young are gone within this many days.
    "Eggs": {"days": 100},
    "AdultsWithGonads": {"start": "2001-02-01", "days": 90},  # the rest is as in Adults
    "Larvae": {"days": 100},
    # These have no seasons either, and take many sub-steps.
    **{name: {"days": 60} for name in ("GrazingCopepods", "GrazingKrill", "Phytoplankton")},
}
NEED_THE_REAL_SEA = {"Bottom", "SeaCurrents", "SeaIce", "SeaTemperature"}


def is_component(candidate):
    return isinstance(candidate, type) and "__contract__" in vars(candidate)


BUILT_IN = [name for name in components.__all__ if is_component(getattr(components, name))]


def contract_of_renamed(name):
    """Renamed, it runs all the same code, and shows that none of it knows a variable by name."""
    grid = components.barents_grid(80) if name in NEED_THE_REAL_SEA else None
    part = getattr(components, name)(**SETTINGS.get(name, {}))
    ports = contract_of(part).ports
    part = renamed(part, {port.variable: f"my_{port.variable.name}" for port in ports})
    assert all(port.variable.name.startswith("my_") for port in contract_of(part).ports)
    return contract_tests(part, grid=grid, step="10 d", **OPTIONS.get(name, {}))


globals().update({f"test_{name}": contract_of_renamed(name) for name in BUILT_IN})

PREDATORS = ["AssessedCod", "CodIndividuals", "CodPools", "Mammals", "YoungHerring"]


@pytest.mark.parametrize("name", [*PREDATORS, "Fleet", "SeasonalFleet", "WinterHarvest"])
def test_predators_and_fleets_take_a_list_of_prey(name):
    part = getattr(components, name)(**SETTINGS.get(name, {}))
    (prey,) = (port.variable.name for port in contract_of(part).ports if port.verb == "claims")
    inputs = {AGE: (2, 3)} if name == "WinterHarvest" else {}
    bench = Bench(renamed(part, {prey: [prey, "twin"]}), small_sea(), inputs, None)
    model = Model(small_sea(), step="10 d", start="2000-02-01", **bench.roles(optional=True))
    simulation = model.start()
    simulation.advance(days=130)
    one, other = (b.lost_besides() for b in simulation.budgets if b.stock in (prey, "twin"))
    assert one == pytest.approx(other)
    assert one > 0


def test_no_component_is_missed():
    modules = pkgutil.walk_packages(components.__path__, f"{components.__name__}.")
    defined = {
        name
        for module in modules
        for name, candidate in vars(importlib.import_module(module.name)).items()
        if is_component(candidate) and not name.startswith("_")
    }
    assert "Krill" in defined
    assert defined == set(BUILT_IN)
