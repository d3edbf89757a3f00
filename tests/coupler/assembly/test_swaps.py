"""What can fill a role, and what a near miss lacks."""

import pytest
from kits.plug_ins import install_plug_ins

from mallotus import components as c
from mallotus.coupler import ParameterError, WiringError, catalogue, contract_of
from mallotus.couplings import barents_food_web, barents_sea, reed_balchen_1982


def swaps(model, role):
    return {swap.name: swap for swap in catalogue.swaps(model, role)}


def test_the_other_rules_can_fill_the_quota():
    model = barents_sea()
    others = model.alternatives("quota")
    assert others == {n: getattr(c, n) for n in ("FixedQuota", "RecordedLandings", "ShareOfStock")}
    assert swaps(model, "quota")["RecordedLandings"].needs == ("catches",)
    with pytest.raises(ParameterError, match="Did you mean 'quota'"):
        model.alternatives("quotas")


def test_a_near_miss_says_what_it_lacks_and_a_fit_what_it_drops():
    model = barents_sea()
    assert swaps(model, "adults")["Adults"].lacks == ("it needs length_growth, from LinearGrowth",)
    assert swaps(model, "eggs")["SpawningGround"].lacks == (
        "it gives no hatchlings, which larvae needs",
    )
    assert "no role would receive hatchlings" in swaps(model, "larvae")["ArrivingYearClasses"].lacks
    assert swaps(model, "climate")["ConstantAnomaly"].drops == ("variability",)
    assert swaps(reed_balchen_1982(), "temperature")["SeaTemperature"].lacks == (
        "The grid 'box sea' has no depths, which the built-in climatology needs",
    )


def test_for_another_species_it_is_renamed_and_must_take_its_classes():
    model = barents_food_web()
    rule = model.alternatives("cod_behaviour")["ComfortBehaviour"]()
    assert [port.variable.name for port in contract_of(rule).outputs] == ["cod_swimming"]
    assert "capelin's ages" in swaps(model, "cod_adults")["CapelinIndividuals"].lacks[0]


def test_plug_ins_are_offered(tmp_path, monkeypatch):
    install_plug_ins(tmp_path, monkeypatch)
    with (tmp_path / "fjord_models.py").open("a") as module:
        module.write('@component\nclass Frazil(_Ice):\n    """Ice."""\n')
    assert "Frazil" in reed_balchen_1982().alternatives("ice")
    assert "Frazil" in catalogue.by_work(catalogue.components().entries)["ice"]


def test_a_missing_writer_names_those_that_would_give_it():
    with pytest.raises(WiringError, match=r"gives it \(BoxCurrents or SeaCurrents\)"):
        reed_balchen_1982().without("hydrodynamics")
