"""Fitted values as every search tables, doubts and writes them."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs
import pandas as pd

from mallotus.coupler import Model
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import FORMAT_VERSION
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.coupler.experiments._ranges import ParameterSpace

RUNS = "runs.csv"

_AT_BOUND = 0.01  # a share of a range


@attrs.frozen(eq=False, repr=False)
class Fitted:
    """What every search returns; `Calibration` and `LeastSquares` explain it."""

    model: Model
    parameters: dict[str, Any]
    misfit: float
    converged: bool
    estimates: pd.DataFrame
    fit: pd.DataFrame
    runs: pd.DataFrame


def estimates_of(
    space: ParameterSpace, start: Sequence[float], fitted: Sequence[float]
) -> pd.DataFrame:
    """A row for each parameter."""
    return pd.DataFrame(
        [
            (r.name, r.units, first, value, r.low, r.high, "log" if r.log else "linear")
            for r, first, value in zip(space.ranges, start, fitted, strict=True)
        ],
        columns=["parameter", "units", "start", "fitted", "low", "high", "scale"],
    )


def doubts_of(result: Fitted, space: ParameterSpace, fate: str) -> Iterator[str]:
    """A warning of failed runs, which met that fate, and of each value at an end of its range."""
    runs, values = result.runs, result.estimates["fitted"]
    if len(failed := runs[runs["failure"] != ""]):
        *point, _, failure = failed.iloc[0]
        yield (
            f"{len(failed)} of {len(runs)} runs failed and were {fate}, the first with "
            f"{space.spell(point)}: {failure}"
        )
    for name, value, position in zip(space.names, values, space.position(values), strict=True):
        if not _AT_BOUND < position < 1 - _AT_BOUND:
            yield (
                f"{name} = {value:g} is at its {'upper' if position > 0.5 else 'lower'} "
                "bound. Widen its range, or look for what it makes up for."
            )


def write_fitted(result: Fitted, space: ParameterSpace, fit: pd.DataFrame, folder: Path) -> None:
    """The file that `--parameters` reads, and the tables; `fit` is that one without its index."""

    def spelled(value: float, units: str) -> str:
        return repr(value) if units == "1" else json.dumps(f"{value!r} {units}", ensure_ascii=False)

    lines = [f"# Fitted by Mallotus (format {FORMAT_VERSION}); misfit {result.misfit:.6g}."]
    for name, units in {each.parameter: each.units for each in space.ranges}.items():
        value = result.parameters[name]
        if isinstance(value, list):
            text = f"[{', '.join(spelled(item, units) for item in value)}]"
        else:
            text = spelled(value, units)
        lines.append(f"{name if name.isascii() else json.dumps(name, ensure_ascii=False)} = {text}")
    with replacing(folder / "parameters.toml") as partial:
        partial.write_text("\n".join(lines) + "\n", encoding="utf-8")
    for name, table in (("estimates.csv", result.estimates), ("fit.csv", fit), (RUNS, result.runs)):
        write_sheet(table, folder / name)
