"""How far each annual column and each budget flow moves from one run to another."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
import pandas as pd

from mallotus.coupler import Budget
from mallotus.coupler.arrays import Array

COLUMNS = [
    "kind", "stock", "name", "units", "first_year", "last_year", "mean", "halved_mean", "change",
    "worst_change", "worst_year", "share", "largest", "note",
]  # fmt: skip
_KINDS = "column", "stock", "flow"
_ROUNDING = 1e-9  # a smaller share is no change worth marking


@attrs.frozen
class Years:
    """What is compared of a run: the annual row of each year that it completed, and its budgets."""

    units: Mapping[str, str]
    rows: Mapping[int, Mapping[str, float]]
    budgets: Mapping[tuple[str, int], Budget]
    trouble: str = ""  # how it failed or ended early, as the end of a sentence

    @classmethod
    def of(cls, facts: Mapping[str, Any]) -> "Years":
        """From the plain values that are kept of a run."""
        budgets = {(each["stock"], each["year"]): Budget(**each) for each in facts["budgets"]}
        trouble = f"ended early on {facts['ended']}" if facts["ended"] else ""
        return cls(facts["units"], dict(facts["rows"]), budgets, trouble)


def changes(old: Years, new: Years, years: Sequence[int]) -> pd.DataFrame:
    """The columns, the stocks and the flows, each kind with its largest change first and marked."""
    shared = [year for year in years if year in old.rows and year in new.rows]
    rows = [*_columns(old, new, shared), *_budgets(old, new, shared)]
    rows.sort(key=lambda row: (_KINDS.index(row["kind"]), -row.get("share", -1)))
    for kind in _KINDS:
        for place, row in enumerate(row for row in rows if row["kind"] == kind):
            row["largest"] = place == 0 and row.get("share", 0) > _ROUNDING
    whole_numbers = dict.fromkeys(("first_year", "last_year", "worst_year"), "Int64")
    return pd.DataFrame(rows, columns=COLUMNS).astype({**whole_numbers, "largest": bool})


def _columns(old: Years, new: Years, years: list[int]) -> Iterator[dict[str, Any]]:
    for name, units in {**old.units, **new.units}.items():
        pair = np.array([[run.rows[y].get(name, math.nan) for y in years] for run in (old, new)])
        yield {"kind": "column", "stock": "", "name": name, "units": units, **_moved(pair, years)}


def _budgets(old: Years, new: Years, years: list[int]) -> Iterator[dict[str, Any]]:
    for stock, units in {each.stock: each.units for each in old.budgets.values()}.items():
        runs = [[run.budgets[stock, year] for year in years] for run in (old, new)]
        about = {"stock": stock, "units": units}
        closing = np.array([[budget.closing for budget in run] for run in runs])
        yield {"kind": "stock", "name": "closing", **about, **_moved(closing, years)}
        for flow in sorted({flow for run in runs for budget in run for flow in budget.flows}):
            pair = np.array([[budget.gained(flow) for budget in run] for run in runs])
            moved = _moved(pair, years, max(map(_turnover, runs)))
            yield {"kind": "flow", "name": flow, **about, **moved}


def _turnover(budgets: list[Budget]) -> float:
    """All that is in a stock as a year opens or comes into it during the year, on average."""
    gains = (sum(amount for amount in each.flows.values() if amount > 0) for each in budgets)
    return (sum(each.opening for each in budgets) + sum(gains)) / len(budgets)


def _moved(pair: Array, years: list[int], scale: float | None = None) -> dict[str, Any]:
    """The change between two rows of yearly values. `share` is of a scale, or the larger row."""
    known = np.isfinite(pair)
    both, lopsided = known.all(axis=0), int((known[0] != known[1]).sum())
    notes = [f"only one run has a value in {lopsided} of {len(years)} years"] if lopsided else []
    if not both.any():
        return {"note": notes[0] if notes else "no value to compare"}
    (old, new), compared = pair[:, both], np.array(years)[both]
    if old.any() != new.any():
        notes.append("zero when halved" if old.any() else "zero unless halved")
    moves = new - old
    worst, size = np.abs(moves).argmax(), np.abs(old).mean()
    return {
        "first_year": compared[0],
        "last_year": compared[-1],
        "mean": old.mean(),
        "halved_mean": new.mean(),
        "change": _relative(moves.mean(), old.mean()),
        "worst_change": _relative(moves[worst], math.copysign(size, old.mean())),
        "worst_year": compared[worst] if moves.any() else None,
        "share": abs(_relative(moves.mean(), scale or max(size, np.abs(new).mean()))),
        "note": "; ".join(notes),
    }


def _relative(move: float, base: float) -> float:
    if not move:
        return 0.0
    return float(move) / float(base) if base else math.inf
