"""`mallotus converge`."""

from pathlib import Path

import pandas as pd

POND = "converge", "pond.py", "--out", "c", "--workers", "0", "--days", "4"


def test_it_prints_and_writes_the_changes(mallotus, refused):
    Path("pond.py").write_text(Path("pond.py").read_text().replace(" * now.days", ""))
    printed = mallotus(*POND, "--set", "frogs.arrival=3").out
    assert "[/pond] at half the step" in printed
    assert "frogs: arrived [red] 12 24 +100.0% +100.0% in 2001 50.00% <- largest" in printed
    assert "has no map" in printed
    assert pd.read_csv("c/convergence.csv").change.tolist() == [1, 1]
    assert "frogs.arrival was 3" in refused(*POND, "--resume")
    assert "Did you mean 'step'" in refused(*POND, "--only", "steps")


def test_a_failed_halving_ends_with_status_1(mallotus):
    Path("pond.py").write_text(Path("pond.py").read_text().replace("* now.days", "/ int(now.days)"))
    assert "half the step failed: ZeroDivisionError" in mallotus(*POND, status=1).out
