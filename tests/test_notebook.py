"""In IPython: the worked notebook runs, objects show as HTML, and names complete."""

import sys
from html import escape
from pathlib import Path

import nbformat
import pytest
from IPython.core.completer import provisionalcompleter
from IPython.core.interactiveshell import InteractiveShell
from kits.reports import MARKUP, Weed, meadow
from traitlets.config import Config

from mallotus.coupler import ParameterError
from mallotus.couplings import reed_balchen_1982

NOTEBOOK = Path(__file__).parents[1] / "examples" / "notebook.ipynb"


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    config = Config({"HistoryManager": {"enabled": False}})
    yield InteractiveShell.instance(config=config, ipython_dir=str(tmp_path))
    InteractiveShell.clear_instance()


def test_the_notebook_runs_and_shows_pages_and_figures(shell):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    shown = []
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        done = shell.run_cell(cell.source)
        done.raise_error()
        shown += shell.display_formatter.format(done.result)[0].keys() - {"text/plain"}
    assert shown == ["text/html"] * 4 + ["image/png"] * 2 + ["text/html"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ('model["kr', "krill"),
        ('model["krill.rec', "krill.recruitment"),
        ("krill.rec", "recruitment"),
    ],
)
def test_tab_completes_roles_and_parameters(shell, typed, expected):
    model = reed_balchen_1982()
    shell.push({"model": model, "krill": model["krill"]})
    with provisionalcompleter():
        offered = [each.text for each in shell.Completer.completions(typed, len(typed))]
    assert expected in offered


def test_a_model_gives_roles_and_parameters_by_name():
    model = meadow().set({"weed.rate": "48 g m-2 h-1"})
    assert model["weed"] == Weed(rate=48 * 24)
    assert model["weed.rate"] == 48 * 24
    with pytest.raises(ParameterError, match=r"Did you mean 'weed\.rate'"):
        model["weed.rat"]
    with pytest.raises(ParameterError, match="no role 'reed'"):
        model["reed"]


def test_views_hold_the_facts_and_text_stays_text():
    model = meadow(name=MARKUP)
    simulation = model.start()
    simulation.advance(days=2)
    for thing in (model, model["weed"], simulation.budgets[0], simulation.budgets):
        html = thing._repr_html_()
        assert escape(MARKUP) in html
        assert "<img" not in html
    assert "g m-2 d-1" in model._repr_html_()
    assert "+8<" in simulation.budgets._repr_html_()  # 2 d of 4 x (1 + 2 + 3 + 4) g on 1e8 m2, kt
