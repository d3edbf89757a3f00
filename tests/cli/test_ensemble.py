from pathlib import Path

import numpy as np
import pytest
from kits.ensembles import pond

from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler.experiments import ensemble, open_ensemble
from mallotus.coupler.experiments._engine import Engine
from mallotus.couplings.plots import bands

COMMAND = ("ensemble", "toy.py", "--days", "2", "--workers", "0", "--out", "out")


@pytest.fixture(autouse=True)
def _toy(scratch):
    Path("toy.py").write_text("from kits.ensembles import MARKUP, pond\nmodel = pond(MARKUP)\n")


def test_a_failure_is_told_with_its_parameters_and_the_report_is_rebuilt(mallotus, refused):
    said = mallotus(
        *COMMAND, "--vary", "frogs.arrival=1,60", "--vary", "weed=kits.ensembles:Weed,none"
    )
    line = "Member 3 (weed_component = none, frogs.arrival = 60.0 d-1, seed = 0): RuntimeError"
    assert "2 of 4 members finished" in said.out
    assert line in said.out
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert line in page
    assert "<script" not in page
    assert "too many &lt;script&gt;" in page
    assert "data:image/svg+xml" in page
    Path("out/report.html").unlink()
    mallotus("report", "out")
    assert Path("out/report.html").read_text(encoding="utf-8") == page
    assert "Report on it alone" in refused("report", "out", "out")


def test_ranges_and_seeds(mallotus):
    vary = "frogs.arrival=0 h-1:1 h-1"
    mallotus(*COMMAND, "--vary", vary, "--samples", "2", "--seeds", "2", "--no-report")
    with open_ensemble("out") as results:
        assert sorted(results["frogs.arrival"].values // 12) == [0, 0, 1, 1]
        assert results["seed"].values.tolist() == [0, 1, 0, 1]
    assert not Path("out/report.html").exists()


def test_the_status_is_1_if_no_member_finishes(mallotus):
    assert "0 of 1 members" in mallotus(*COMMAND, "--vary", "frogs.arrival=60", status=1).out
    assert "too many" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "frogs.arrival"], "Cannot read --vary"),
        (["--vary", "frogs.arrival=1,,2"], "Write A,B,C or LOW:HIGH"),
        (["--vary", "frogs.arrival=1:2:3"], "Give LOW:HIGH, LOW:HIGH:log or"),
        (["--vary", "frogs.arrival=1:2 h-1"], "units on one end only"),
        (["--vary", "frogs.arrival=1,2 h-1"], "units on some values only"),
        (["--vary", "frogs.noise=1", "--vary", "frogs.noise=2"], "names frogs.noise twice"),
        (
            ["--vary", "frogs=kits.ensembles:Frogs", "--set", "frogs.noise=1"],
            "--vary frogs replaces",
        ),
    ],
)
def test_bad_input(refused, arguments, message):
    assert message in refused(*COMMAND, *arguments)
    assert not Path("out").exists()


def test_the_bands_are_quantiles_of_the_members():
    results = ensemble(pond(), {"frogs.arrival": [0, 10, 20]}, days=1, engine=Engine(0))
    (axes,) = bands(results, "frogs").axes
    assert axes.lines[0].get_ydata().tolist() == [0, 10]
    outer, inner = (np.unique(band.get_paths()[0].vertices[:, 1]) for band in axes.collections)
    assert outer == pytest.approx([0, 1, 19])
    assert inner == pytest.approx([0, 5, 15])
    with pytest.raises(ParameterError, match="Did you mean 'frogs'"):
        bands(results, "frog")
