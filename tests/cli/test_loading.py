from pathlib import Path

import pytest
from kits.plug_ins import install_plug_ins


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("\nmodel = (", "bad.py, line 2: SyntaxError"),
        ("import json\n\njson.loads('x')", "bad.py, line 3: JSONDecodeError"),
        ("import no_such_package", "bad.py, line 1: ModuleNotFoundError"),
        (
            "from mallotus.components import Krill\nKrill(mas=1)",
            "bad.py, line 2: Krill has no parameter 'mas'. Did you mean 'mass'?",
        ),
        ("import sys\nsys.exit(0)", "bad.py, line 2: The script exits (0)"),
        ("x = 1", "bad.py defines no `model`"),
        ("model = 1", "bad.py defines a `model` of type int"),
        ("\0", "bad.py is not Python text"),
    ],
)
def test_an_error_in_a_script_is_one_line_with_its_place(refused, source, expected):
    Path("bad.py").write_text(source)
    message = refused("graph", "bad.py")
    assert expected in message
    assert message.count("\n") == 1


def test_an_error_in_a_step_names_the_users_line(refused):
    message = refused("run", "pond.py", "--swap", "frogs=pond.py:Faulty", "--out", "r")
    assert "pond.py, line 16: ZeroDivisionError" in message


def test_a_script_may_have_a_bom_and_import_its_neighbour(mallotus):
    Path("study").mkdir()
    Path("pond.py").rename("study/neighbouring_pond.py")
    Path("study/a b.py").write_text("from neighbouring_pond import model", encoding="utf-8-sig")
    assert "1. frogs (Frogs)" in mallotus("graph", "study/a b.py").out


@pytest.mark.parametrize("name", ["FixedQuota", "mallotus.components:FixedQuota"])
def test_a_component_by_name_or_module(mallotus, name):
    assert (
        "quota (FixedQuota)" in mallotus("graph", "reed-balchen-1982", f"--swap=quota={name}").out
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Kril", "Did you mean 'Krill'?"),
        ("reed-balchen", "Did you mean 'reed-balchen-1982'?"),
        ("[/x]", "There is no coupling or component '[/x]'"),
        ("gone.py", "Cannot read the script gone.py: No such file"),
        ("pond.py:Frog", "pond.py has no component 'Frog'. Did you mean 'Frogs'?"),
        ("pond.py:Grid", "Grid is not a component"),
        ("no_such.module:Frogs", "There is no module 'no_such.module'"),
        (":Frogs", "cannot name a module"),
    ],
)
def test_an_unknown_name(refused, name, expected):
    assert expected in refused("describe", name)


def test_plug_ins_work_beside_broken_ones(mallotus, refused, tmp_path, monkeypatch):
    install_plug_ins(tmp_path, monkeypatch)
    listed = mallotus("list")
    assert "Herring fjord Herring, [bold]in brackets[/bold]." in listed.out
    assert "reed-balchen-1982 mallotus" in listed.out
    assert "Warning: The plug-in 'missing'" in listed.err
    assert "ice (Herring)" in mallotus("graph", "fjord", "--swap", "ice=Herring").out
    assert "No module named 'fjord_nowhere'" in refused("graph", "missing")
    assert "'failing' cannot be built: ZeroDivisionError" in refused("graph", "failing")
    assert "'empty' does not return a Model" in refused("graph", "empty")
