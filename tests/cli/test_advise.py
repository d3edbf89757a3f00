"""`mallotus advise`, from a data folder to the page."""

import json
from pathlib import Path

import pytest
from kits.advice import write_data

ADVISE = "advise", "toy.py", "--members", "4", "--workers", "0", "--out", "out"
NOTICE = "Mallotus is a research tool. This is not official advice."


@pytest.fixture(autouse=True)
def _toy(tmp_path, scratch):
    Path("toy.py").write_text("from kits.advice import model")
    write_data(tmp_path / "data")


def stored():
    return json.loads(Path("out/advice.json").read_text())


def test_terminal_file_and_page_agree_and_say_what_they_are(mallotus):
    printed = mallotus(*ADVISE, "--data", "data", "--year", "2001", "--limit", "300").out
    page = Path("out/report.html").read_text()
    verdict = f"A catch of up to {stored()['catch_kt']} kt in January-March 2002 leaves a chance "
    for text in (printed, page):
        assert verdict + "of 95% that at least 300 kt spawn." in text
        assert NOTICE in text
    assert stored()["notice"] == NOTICE
    survival = stored()["unfished_spawning_biomass_kt"]["50%"] / 2000
    assert f"With no catch, {survival:.0%} of it" in printed
    for cell in (f"{survival:.0%}", "51%", "31% to 63%", "2002-02-01"):
        assert f"<td>{cell}</td>" in page
    assert "&lt;b&gt;toy" in page
    assert "data:image/svg+xml" in page
    assert "://" not in page

    Path("out/report.html").unlink()
    mallotus("report", "out")
    assert Path("out/report.html").read_text() == page


def test_settings_reach_the_model_and_the_report_can_be_left_out(mallotus):
    options = "--data", "data", "--year", "2001", "--set", "cod.mortality=3", "--no-report"
    errors = "--survey-cv", "0.1", "--cod-cv", "0.15", "--coverage-factor", "1.1"
    assert "No catch in January-March 2002" in mallotus(*ADVISE, *options, *errors).out
    assert [stored()[key] for key in ("survey_cv", "cod_cv", "coverage_factor")] == [0.1, 0.15, 1.1]
    assert stored()["catch_kt"] == 0
    assert not Path("out/report.html").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--year", "2001"], "Add --data DIR"),
        (["--data", "data", "--year", "1990"], "has no survey of 1990"),
        (["--data", "data", "--year", "2001", "--set", "quota.amount=5"], "finds the quota itself"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(refused, options, message):
    assert message in refused(*ADVISE, *options)
    assert not Path("out").exists()
