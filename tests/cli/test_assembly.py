from pathlib import Path

import pytest

from mallotus.cli.assembly import assemble
from mallotus.cli.options import ModelOptions


def test_a_parameter_file_takes_tables_dotted_names_and_units_and_set_wins():
    text = """
        "mammals.seals" = 5
        quota.amount = "2 Mt"
        [krill]
        mass = 0.2
        ceiling = 7
    """
    Path("p.toml").write_text(text, encoding="utf-8-sig")
    options = ModelOptions(
        parameters=Path("p.toml"), settings=["krill.mass = 300 mg"], swaps=["quota=FixedQuota"]
    )
    values = assemble("reed-balchen-1982", options).parameters
    names = ["mammals.seals", "quota.amount", "krill.mass", "krill.ceiling"]
    assert [values[name] for name in names] == pytest.approx([5, 2000, 0.3, 7])


def test_swaps_and_withouts_are_one_move(mallotus, refused):
    swap, without = ["--swap", "ice=FixedQuota"], ["--without", "quota"]
    assert "two writers" in refused("graph", "reed-balchen-1982", *swap)
    assert "quota from ice" in mallotus("graph", "reed-balchen-1982", *swap, *without).out


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--set krill.mass", "Write it as in --set krill.recruitment=0.5"),
        ("--set krill.mas=1", "Did you mean 'krill.mass'?"),
        ("--set krill.mass=-1", "out of range"),
        ("--set krill.mass=[/b]", "'[/b]'"),
        ("--swap Krill", "Write it as in --swap quota=FixedQuota"),
        ("--swap kril=Krill", "Did you mean 'krill'?"),
        ("--swap krill=Krill --without krill", "'krill' is changed twice"),
        ("--swap initial_stock=SurveyedStock", "Use --survey FILE"),
        ("--without flet", "Did you mean 'fleet'?"),
        ("--step 12", "has no units"),
        ("--parameters gone.toml", "gone.toml: No such file"),
        ("--survey gone.csv", "gone.csv"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(refused, options, expected):
    assert expected in refused("run", "reed-balchen-1982", "--out", "r", *options.split())
    assert not Path("r").exists()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"frogs.arrival = 3 d-1", "with quotes round a value that has units"),
        (b'"frogs.arrival" = 1\n[frogs]\narrival = 2', "sets frogs.arrival twice"),
        (b"frogs.arrival = 1981-10-01", "frogs.arrival"),
        (b"\xff\xfe", "Save it as UTF-8"),
    ],
)
def test_a_bad_parameter_file(refused, content, expected):
    Path("p.toml").write_bytes(content)
    assert expected in refused("graph", "pond.py", "--parameters", "p.toml")


def test_a_survey_needs_a_role_to_fill(refused):
    assert "Leave --survey out" in refused("graph", "pond.py", "--survey", "s.csv")
