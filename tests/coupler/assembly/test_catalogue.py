import pytest
from kits.plug_ins import install_plug_ins

from mallotus import components
from mallotus.coupler._declarations import catalogue
from mallotus.couplings import reed_balchen_1982


@pytest.fixture
def plug_ins(tmp_path, monkeypatch):
    install_plug_ins(tmp_path, monkeypatch)


def test_built_ins_come_through_entry_points():
    assert catalogue.couplings().entries["reed-balchen-1982"] is reed_balchen_1982
    found = catalogue.components()
    for part in reed_balchen_1982().components.values():
        assert found.entries[type(part).__name__] is type(part)
    assert "read_survey" not in found.entries
    assert found.problems == ()


def test_an_entry_point_names_a_class_or_a_module(plug_ins):
    found = catalogue.components()
    assert [name for name in found.entries if found.packages[name] == "fjord"] == [
        "Herring",
        "Sprat",
    ]


def test_broken_plug_ins_are_reported_and_the_rest_work(plug_ins):
    found = catalogue.couplings()
    assert {"fjord", "reed-balchen-1982"} <= found.entries.keys()
    assert found.problems == (
        "The plug-in 'missing' (fjord_nowhere:model) cannot be loaded: ModuleNotFoundError: "
        "No module named 'fjord_nowhere'. Mend or uninstall fjord.",
    )
    problems = " ".join(catalogue.components().problems)
    assert "SystemExit: 3" in problems
    assert "Plain is not a component" in problems


def test_a_plug_in_cannot_take_a_built_in_name(plug_ins):
    found = catalogue.components()
    assert found.entries["Fleet"] is components.Fleet
    assert [problem for problem in found.problems if "left out" in problem] == [
        "'Fleet' of fjord is left out, because mallotus has that name already. Rename it."
    ]
