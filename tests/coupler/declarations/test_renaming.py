"""One class many times."""

import pickle

import numpy as np
import pytest

from mallotus import components as c
from mallotus.cli import main
from mallotus.components import variables as v
from mallotus.coupler import DataError, Grid, Model, ParameterError, WiringError, renamed
from mallotus.coupler.bmi import ModelBmi
from mallotus.coupler.catalogue import describe
from mallotus.coupler.experiments import Engine, ensemble
from mallotus.coupler.io import annual_table, budget_table, open_results
from mallotus.couplings import barents_sea

NAMES = {"krill": "amphipods", v.KRILL_MASS: "amphipod_mass"}


def two_kinds(names=NAMES):
    amphipods = renamed(c.Krill(recruitment=2), names)
    return Model(Grid.box((3, 3)), sea=c.BoxCurrents(), krill=c.Krill(), amphipods=amphipods)


def flows(results, stock):
    return budget_table(results).query(f"stock == '{stock}'").groupby("flow").amount.sum()


def test_a_renamed_component_does_what_it_does_alone():
    alone = Model(Grid.box((3, 3)), sea=c.BoxCurrents(), krill=c.Krill(recruitment=2)).run(days=5)
    both = two_kinds().run(days=5)
    np.testing.assert_array_equal(both.amphipods, alone.krill)
    assert flows(both, "amphipods").equals(flows(alone, "krill"))
    assert (both.krill[-1] < both.amphipods[-1]).all()
    assert both.amphipods.long_name == "amphipods"


def test_it_is_a_value_that_can_be_set_and_pickled():
    part = two_kinds().set({"amphipods.recruitment": 3}).components["amphipods"]
    assert part == renamed(c.Krill(recruitment=3), NAMES) != c.Krill(recruitment=3)
    assert pickle.loads(pickle.dumps(part)) == part
    assert repr(part).startswith("renamed(Krill(recruitment=3.0), {'krill': 'amphipods'")


def test_the_names_reach_descriptions_bmi_checkpoints_and_ensembles():
    model = two_kinds()
    assert "amphipod_mass" in str(describe(model))
    bmi = ModelBmi(model)
    bmi.initialize()
    assert "amphipods" in bmi.get_output_var_names()
    model.start().restore(saved := bmi.simulation.save())
    with pytest.raises(DataError, match="amphipods has other ports"):
        two_kinds("other").start().restore(saved)
    with Engine(0) as engine:
        members = ensemble(model, {"amphipods.recruitment": [0, 5]}, days=2, engine=engine)
    assert members.amphipods_total[1, -1] > members.amphipods_total[0, -1]


def test_a_swap_on_the_command_line_keeps_the_names_of_its_role(tmp_path):
    (script := tmp_path / "two.py").write_text(
        "from mallotus import components as c\nfrom mallotus.coupler import *\n"
        "model = Model(Grid.box((2, 2)), sea=c.BoxCurrents(), a=c.Krill(),"
        " b=renamed(c.Krill(initial_density=1), 'b'))"
    )
    with pytest.raises(SystemExit, match="0"):
        main(
            ["run", str(script), "--swap=b=Krill", "--days=1", "--no-report", f"--out={tmp_path}/r"]
        )
    with open_results(tmp_path / "r") as results:
        np.testing.assert_array_equal(results.b_krill, results.krill)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"kril": "x"}, "No port of Krill has 'kril'. Did you mean 'krill'"),
        ({"krill": ["a", "b"]}, "cannot become a list"),
        ({"current": ["a", "b"]}, "cannot become a list"),
        ({"krill": v.COPEPODS}, "differs from it in its axes"),
        (3, "Give a prefix, or a mapping"),
    ],
)
def test_what_cannot_be_renamed_is_refused(names, message):
    with pytest.raises(ParameterError, match=message):
        renamed(c.Krill(), names)


def test_the_advice_for_two_writers_works():
    with pytest.raises(WiringError, match=r"renamed\(component, 'more'\)"):
        two_kinds().add(more=c.Krill())
    assert two_kinds().add(more=renamed(c.Krill(), "more")).writers["more_krill"] == "more"


@pytest.fixture(scope="module")
def winter():
    return barents_sea().swap(quota=c.FixedQuota(amount=300)).replace(start="1982-01-01")


def test_two_fleets_share_the_quota_and_have_a_row_each(winter):
    trawl = renamed(c.SeasonalFleet(size_limit=14, quota_weight=2), "trawl")
    simulation = winter.add(trawl=trawl, seals=c.Mammals()).start()
    simulation.advance("1982-04-01")
    (budget,) = (each for each in simulation.budgets if each.stock == "capelin_biomass")
    assert budget.flows["landed (fleet)"] == pytest.approx(-100)
    assert budget.flows["landed (trawl)"] == pytest.approx(-200)
    assert budget.lost("landed") == pytest.approx(300)
    assert budget.flows["eaten by mammals (seals)"] < 0 > budget.flows["eaten by mammals (mammals)"]
    assert budget.lost_besides(*{flow.split(" (")[0] for flow in budget.flows}) == 0


def test_a_family_is_a_second_species_that_built_in_predators_and_fleets_take_too(winter):
    roles = "eggs", "larvae", "adults", "growth", "behaviour"
    family = renamed({r: winter.components[r] for r in roles}, "polar_cod", replacing="capelin")
    both = {"capelin_biomass": ["capelin_biomass", "polar_cod_biomass"]}
    takers = renamed({r: winter.components[r] for r in ("cod", "mammals", "fleet")}, both)
    results = winter.add(**family).swap(**takers).run(days=90)
    assert {"polar_cod_catch_kt", "polar_cod_biomass_kt", "catch_kt"} < {*annual_table(results)}
    capelin, polar_cod = (flows(results, f"{n}_biomass") for n in ("capelin", "polar_cod"))
    assert capelin["landed"] == pytest.approx(-150)  # the twins are alike, so each gives half
    assert polar_cod["eaten by cod"] < 0
    np.testing.assert_allclose(polar_cod, capelin, rtol=1e-9)
