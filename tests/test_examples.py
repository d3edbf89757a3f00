"""Every example runs, and is also a model for the command line."""

import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from mallotus.coupler._model.loading import load_model
from mallotus.couplings import barents_food_web, reed_balchen_1982

GALLERY = runpy.run_path(str(Path(__file__).parents[1] / "tools" / "manual" / "gallery.py"))
EXAMPLES = GALLERY["EXAMPLES"]
SHORTENED = {"harvest_rules.py": ["--years", "1", "--seeds", "1", "--workers", "0"]}
SHORTENED["capelin_or_cod.py"] = SHORTENED["harvest_rules.py"]
SHORTENED["compare_behaviours.py"] = ["--days", "10"]
SHORTENED["evolved_behaviour.py"] = ["--evolve", "9", "--days", "3", "--resolution", "80"]
each_example = pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.name)


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def test_the_examples_are_found():
    assert len(EXAMPLES) >= 4


def coarse_1982():
    """The hypotheses run it for twenty years in all, which need not be in daily steps here."""
    quick = {"temperature.spin_up": 100, "larvae.longest_step": 1}
    return reed_balchen_1982().replace(step="10 d").set(quick)


def coarse_food_web():
    return barents_food_web().replace(step="15 d")


@each_example
def test_it_runs_and_reports(script, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [str(script), *SHORTENED.get(script.name, [])])
    if script.parent.name == "hypotheses":
        monkeypatch.setattr("sys.argv", [str(script), "1"])
        monkeypatch.setattr("mallotus.couplings.reed_balchen_1982", coarse_1982)
    monkeypatch.setattr("mallotus.couplings.barents_food_web", coarse_food_web)
    runpy.run_path(str(script), run_name="__main__")
    report = capsys.readouterr().out
    assert report.strip()
    assert not re.search(r"\b(nan|inf)\b", report)
    if script.stem not in GALLERY["SCREENSHOTS"]:
        assert len(list(Path().glob("*.png"))) == 1, "Save one figure, for the gallery."
        assert GALLERY["figure_of"](script).exists(), f"Run `make figures ONLY={script}`."


@each_example
def test_it_defines_a_model_without_running_it(script, capsys, tmp_path):
    assert load_model(str(script)).components
    assert capsys.readouterr().out == ""
    assert list(tmp_path.iterdir()) == []
