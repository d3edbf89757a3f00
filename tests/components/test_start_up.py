"""Importing the components, and making their grid, leave the slow libraries alone."""

import subprocess
import sys

import pytest

SLOW = {"matplotlib", "openpyxl", "pandas", "xarray"}
SLOW |= {f"scipy.{part}" for part in ("interpolate", "sparse", "spatial", "stats")}
FOR_THE_GRID = {"cftime", "netCDF4", "pyproj", "scipy.linalg", "scipy.ndimage", "scipy.special"}


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [("SeaIce()", SLOW | FOR_THE_GRID), ("barents_grid(80)", SLOW)],
    ids=["import", "grid"],
)
def test_slow_libraries_wait_until_they_are_needed(code, unwanted):
    script = f"import sys; from mallotus.components import *; {code}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert unwanted.intersection(loaded) == set()


def test_vars_lists_the_readers():
    script = "from mallotus import components; print(vars(components)['read_cod'].__name__)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "read_cod"
