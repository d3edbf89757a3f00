"""Choosing a swap, giving it its file, and seeing what it changes."""

from pathlib import Path

import pytest

from mallotus.components import RecordedLandings, read_catches
from mallotus.coupler import DataError
from mallotus.couplings import barents_sea


@pytest.fixture(autouse=True)
def catches(scratch):
    Path("my (own) catch.csv").write_text("year,catch_kt\n2000,123\n2001,45\n")


def test_swaps_tells_fits_and_near_misses(mallotus, refused):
    assert (
        "fits RecordedLandings; give it its catches"
        in mallotus("swaps", "barents-sea", "quota").out
    )
    said = mallotus("swaps", "barents-sea").out
    assert "misses Adults\nit needs length_growth, from LinearGrowth" in said
    assert "more; name the role to see all" in said
    assert "Did you mean 'quota'" in refused("swaps", "barents-sea", "quotas")


def test_list_groups_components_by_what_they_give(mallotus):
    lines = mallotus("list").out.splitlines()
    first = next(n for n, line in enumerate(lines) if line.startswith("quota Escapement"))
    assert lines[first + 1].startswith("FixedQuota")


@pytest.mark.parametrize(
    "options",
    [
        ["--swap", "quota=RecordedLandings(my (own) catch.csv)"],
        ["--swap", "quota=mallotus.components:RecordedLandings('my (own) catch.csv')"],
        ["--swap", "quota=RecordedLandings", "--set", "quota.catches=my (own) catch.csv"],
    ],
)
def test_a_swap_is_given_its_file(mallotus, options):
    said = mallotus("describe", "barents-sea", *options).out
    assert "quota.catches landings by year my (own) catch.csv" in said


def test_a_path_and_a_table_are_the_same():
    read = RecordedLandings(catches=read_catches("my (own) catch.csv"))
    assert RecordedLandings(catches=Path("my (own) catch.csv")) == read
    Path("other.csv").write_text("year,catch_kt\n2000,7\n")
    model = barents_sea().swap(quota=read).set({"quota.catches": "other.csv"})
    assert model["quota"].catches == read_catches("other.csv")
    with pytest.raises(DataError, match="path of a file with landings by year"):
        RecordedLandings(catches=7)


@pytest.mark.parametrize(
    ("swap", "message"),
    [
        ("quota=RecordedLandings", "a file with landings by year. Write 'RecordedLandings(FILE)'"),
        ("quota=RecordedLandings(nowhere.csv)", "nowhere.csv"),
        ("quota=FixedQuota(a.csv)", "FixedQuota takes no file"),
    ],
)
def test_a_wrong_file_gets_its_remedy(refused, swap, message):
    assert message in refused("describe", "barents-sea", "--swap", swap)


def test_against_tells_or_marks_what_differs(mallotus, refused):
    options = "graph", "pond.py", "--against", "pond.py"
    assert "the same" in mallotus(*options).out
    assert "frogs.arrival 3 2" in mallotus(*options, "--set", "frogs.arrival=3").out
    mallotus(*options, "--set", "frogs.arrival=3", "--out", "pond.html")
    assert '["frogs.arrival","3","2"]' in Path("pond.html").read_text()
    assert "End the name in .html" in refused(*options, "--out", "pond.svg")
