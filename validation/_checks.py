"""What the validation studies share: where things are, and how figures are reported."""

import sys
from pathlib import Path

import numpy as np
import xarray as xr

from mallotus.coupler.io import budget_table

ROOT = Path(__file__).resolve().parent.parent
FIGURES = ROOT / "docs" / "figures"
DATA = ROOT.parent / "shared" / "data"
STATIONS = DATA / "stations" / "stations.csv"

_missed: list[str] = []


def report(what: str, figure: str, met: bool | None = None, *, known: bool = False) -> None:
    """Print a figure, and whether it meets its target. A miss that the manual tells is `known`."""
    print(f"{'' if met is None else 'met' if met else 'MISSED':7}{what}: {figure}", flush=True)
    if met is not None and not met and not known:
        _missed.append(what)


def finish() -> None:
    """End the study, with status 1 if a target was missed."""
    sys.exit(f"Missed: {'; '.join(_missed)}" if _missed else 0)


def worst_closure(results: xr.Dataset) -> float:
    """The largest gap in any stock's yearly budget, over that budget's largest term."""
    table = budget_table(results)
    table["signed"] = np.where(table.flow == "closing", -table.amount, table.amount)
    budgets = table.groupby(["year", "stock"]).signed
    return float((budgets.sum().abs() / budgets.agg(lambda terms: terms.abs().max())).max())
