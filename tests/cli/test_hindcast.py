from pathlib import Path

import pandas as pd
import pytest
from kits.hindcasts import write_tables
from kits.reports import MARKUP, Page

COMMAND = ["hindcast", "steady.py", "--out", "out", "--workers", "0", "--members", "3"]
pytestmark = pytest.mark.filterwarnings("ignore:(?s).* are no AdultsWithReserves")
YEARS = ["--from", "1992", "--to", "1993"]


@pytest.fixture(autouse=True)
def _inputs(scratch):
    write_tables(Path("data"), {1993: 0.05}, drivers_end=1993)
    script = f"from kits.hindcasts import steady\nmodel = steady(name={MARKUP!r})"
    Path("steady.py").write_text(script, encoding="utf-8")


@pytest.mark.filterwarnings("always:.*ends in 1993")
def test_it_writes_the_table_and_the_page(mallotus, refused):
    command = [*COMMAND, *YEARS, "--data", "data", "--set", "adults.factor=1.25"]
    printed, page = mallotus(*command), Page(Path("out/report.html"))
    note = "herring_at_age.csv ends in 1993, so that year is repeated for 1994."
    assert printed.err == f"Warning: {note}\n"
    assert "Last year's survey 2.12 +1.50" in printed.out  # ln 20 in one year of two
    assert "holds the survey in 1 of 2 years" in printed.out
    assert "overlap 1982-2007" in printed.out
    for text in (note, MARKUP, "2.12", "overlap 1982-2007", "outside 1993", "factor = 1.25"):
        assert text in page.text
    assert "Survey outside it" in page.figure_text
    assert "script" not in dict(page.tags)
    assert list(pd.read_csv("out/hindcast.csv").observed_kt) == [1620, 81]
    assert "holds an experiment already" in mallotus(*command, status=2).err
    Path("out/report.html").unlink()
    assert "Report" not in mallotus(*command, "--resume", "--no-report").out
    assert not Path("out/report.html").exists()
    mallotus("report", "out")
    assert Page(Path("out/report.html")).text == page.text


@pytest.mark.filterwarnings("ignore:.*ends in 1993")
def test_a_year_without_a_survey_has_a_page_without_scores(mallotus):
    mallotus(*COMMAND, "--data", "data", "--from", "1995", "--to", "1995")
    page = Page(Path("out/report.html"))
    assert "No year has a survey to score against." in page.text
    assert "errors" not in page.sections


@pytest.mark.filterwarnings("ignore:.*ends in 1993")
def test_forecasts_at_the_time_and_of_next_october_say_what_they_knew(mallotus):
    blind = "Each forecast knows nothing past the survey before it"
    assert blind in mallotus(*COMMAND, *YEARS, "--data", "data", "--at-the-time").out
    assert blind in Page(Path("out/report.html")).text
    printed = mallotus(
        "forecast", *COMMAND[1:], "--data", "data", "--catch", "50", "--overwrite"
    ).out
    row = pd.read_csv("out/hindcast.csv").iloc[0]
    assert f"on 1 October 1995: {row.forecast_kt:.0f} kt" in printed
    assert f"finds {row.low_kt:.0f} to {row.high_kt:.0f} kt" in printed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (YEARS, "Add --data DIR"),
        ([*YEARS, "--data", "data", "--survey", "s.csv"], "Leave --survey out"),
        (["--from", "1993", "--to", "1992", "--data", "data"], "is after the last"),
    ],
)
def test_bad_input_is_refused_before_any_work(refused, options, message):
    assert message in refused(*COMMAND, *options)
    assert not Path("out").exists()
