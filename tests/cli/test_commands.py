import json
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

SURVEY = Path(__file__).parents[3] / "shared/data/stock/capelin_survey.csv"


def plan_of(folder):
    with xr.open_dataset(f"{folder}/results.nc") as results:
        return json.loads(results.attrs["mallotus_run"])


def test_describe_a_component(mallotus):
    out = mallotus("describe", "pond.py:Frogs").out
    assert "Frogs [/bold] :frog: that arrive steadily." in out
    assert "frogs holds frogs 1 frogs; for the whole sea" in out
    assert "arrival 2 d-1 0 to 100 newcomers (Pond 1900)" in out


def test_describe_gives_a_couplings_own_reasons(mallotus):
    out = mallotus("describe", "huse-2004").out
    assert "(fitted: to the surveys of 1990-95; changed from 3.16e-07, Reed" in out
    assert "(Huse et al. 2004; changed from 176.5, Reed" in out
    assert "set by the user" not in out
    assert "no reason" not in out


def test_describe_a_model_with_its_traits_events_and_changed_values(mallotus):
    out = mallotus("describe", "reed-balchen-1982", "--set", "krill.mass=200 mg").out
    assert "krill.mass 0.2 g above 0 mass of one (set by the user; changed from 0.1, Reed" in out
    assert "sex 1 those who ask" in out
    assert "get_older 01-01" in out
    assert "optional, else 0" in out


def test_describe_refuses_to_alter_a_component(refused):
    assert "these options alter a model" in refused("describe", "Krill", "--without", "cod")


def test_graph_writes_the_altered_model(mallotus):
    mallotus("graph", "reed-balchen-1982", "--without", "ice", "--step", "12 h", "--out", "g.dot")
    text = Path("g.dot").read_text(encoding="utf-8")
    assert "no ice: 0" in text
    assert "in steps of 12 h" in text


def test_a_run_lasts_a_year_and_sums_up_any_model_with_no_bar_in_a_pipe(mallotus):
    printed = mallotus("run", "pond.py", "--out", "[/r]")
    assert printed.out.startswith("[/pond]: 2000-10-01 to 2001-10-01 in ")
    assert f"frogs 0 {2 * 365} individuals arrived [red] -" in printed.out
    assert printed.out.endswith("to [/r]\nReport: [/r]/report.html")
    assert printed.err == ""
    assert {file.name for file in Path("[/r]").iterdir()} >= {"annual.csv", "budget.csv"}


def test_a_terminal_gets_a_progress_bar(mallotus, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    bar = mallotus("run", "pond.py", "--days", "3", "--out", "r").err
    assert "2000-10-04" in bar
    assert "100%" in bar


def test_the_options_reach_the_run(mallotus):
    options = "--start 1990-01-01 --days 4 --seed 7 --output-every 2d --set frogs.arrival=1/h"
    assert "frogs 0 96 " in mallotus("run", "pond.py", "--out", "r", *options.split()).out
    wanted = {"start": "1990-01-01", "end": "1990-01-05", "seed": 7, "output_every": "2 d"}
    assert plan_of("r").items() >= wanted.items()


def test_results_are_replaced_only_when_asked(mallotus, refused):
    command = ["run", "pond.py", "--out", "r", "--days"]
    mallotus(*command, "1")
    assert "--overwrite" in refused(*command, "2")
    assert plan_of("r")["end"] == "2000-10-02"
    mallotus(*command, "2", "--overwrite")
    assert plan_of("r")["end"] == "2000-10-03"


def test_a_long_run_shows_its_first_and_last_years(mallotus):
    script = """
from mallotus.coupler import *
YEAR = Variable("n", "1", position=None, columns=(Column("count", "1", "", of_value=float),))
@component
class Calendar:
    @shows(YEAR, "1")
    def year(self, now):
        return now.date.year - 2000
model = Model(Grid.box((2, 2)), step="100 d", calendar=Calendar())
"""
    Path("years.py").write_text(script)
    out = mallotus("run", "years.py", "--years", "8", "--out", "r").out
    assert "Year 2000 2004 2005 2006 2007 2008\ncount 0 4 5 6 7 8" in out


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--years 1 --days 1", "either years or days"),
        ("--years 0", "positive length"),
        ("--days nan", "positive length"),
        ("--start soon", "is not a date"),
        ("--threads 0", "threads is 0"),
        ("--output-every 3", "has no units"),
        ("--out pond.py", "pond.py"),
    ],
)
def test_a_bad_plan(refused, options, expected):
    assert expected in refused("run", "pond.py", "--out", "r", *options.split())


def test_a_survey_run_begins_in_its_first_year_and_says_so(mallotus):
    Path("s.csv").write_text(
        "year,age,length_cm,number_billions,mean_weight_g\n1991,2,12.25,30,7\n1990,2,12.25,50,7\n"
    )
    out = mallotus(
        "run", "reed-balchen-1982", "--survey", "s.csv", "--days=1", "--out=r", "--no-report"
    ).out
    assert out.startswith("Starting on 1990-10-01, the survey's first year.")
    assert pd.read_csv("r/annual.csv").capelin_number_billions[0] == pytest.approx(50)


@pytest.mark.skipif(not SURVEY.exists(), reason="the survey in ../shared/data is absent")
def test_a_run_starts_from_the_real_survey(mallotus):
    out = mallotus(
        "run",
        "reed-balchen-1982",
        f"--survey={SURVEY}",
        "--start=1981-10-01",
        "--days=1",
        "--out=r",
        "--no-report",
    ).out
    assert "first year" not in out
    total = pd.read_csv(SURVEY).query("year == 1981").number_billions.sum()
    assert pd.read_csv("r/annual.csv").capelin_number_billions[0] == pytest.approx(total, rel=0.005)
