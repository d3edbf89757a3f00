"""Fitted values as every search starts, tables, doubts and writes them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import FORMAT_VERSION
from mallotus.coupler.experiments._evaluations import warn
from mallotus.coupler.experiments._ranges import Span

PARAMETERS, ESTIMATES, FIT, RUNS = "parameters.toml", "estimates.csv", "fit.csv", "runs.csv"

_AT_BOUND = 0.01  # a share of a range


def first_value(span: Span) -> float:
    """Where a search starts."""
    if span.low <= span.initial <= span.high:
        return span.initial
    warn(f"{span.name} is {span.initial:g}, outside its range. The search starts in the middle.")
    return span.at(0.5)


def estimates_of(
    spans: Sequence[Span], start: Sequence[float], fitted: Sequence[float]
) -> pd.DataFrame:
    """A row for each parameter."""
    return pd.DataFrame(
        [
            (s.name, s.units, first, value, s.low, s.high, "log" if s.log else "linear")
            for s, first, value in zip(spans, start, fitted, strict=True)
        ],
        columns=["parameter", "units", "start", "fitted", "low", "high", "scale"],
    )


def at_bounds(spans: Sequence[Span], estimates: pd.DataFrame) -> Iterator[str]:
    """A warning for each value at an end of its range."""
    for span, value in zip(spans, estimates["fitted"], strict=True):
        if not _AT_BOUND < (position := span.position(value)) < 1 - _AT_BOUND:
            yield (
                f"{span.name} = {value:g} is at its {'upper' if position > 0.5 else 'lower'} "
                "bound. Widen its range, or look for what it makes up for."
            )


def write_parameters(
    values: Mapping[str, Any], spans: Sequence[Span], misfit: float, folder: Path
) -> None:
    """The file that `--parameters` reads."""

    def spelled(value: float, units: str) -> str:
        return repr(value) if units == "1" else json.dumps(f"{value!r} {units}", ensure_ascii=False)

    lines = [f"# Fitted by Mallotus (format {FORMAT_VERSION}); misfit {misfit:.6g}."]
    for name, units in {span.parameter: span.units for span in spans}.items():
        value = values[name]
        if isinstance(value, list):
            text = f"[{', '.join(spelled(item, units) for item in value)}]"
        else:
            text = spelled(value, units)
        lines.append(f"{name if name.isascii() else json.dumps(name, ensure_ascii=False)} = {text}")
    with replacing(folder / PARAMETERS) as partial:
        partial.write_text("\n".join(lines) + "\n", encoding="utf-8")
