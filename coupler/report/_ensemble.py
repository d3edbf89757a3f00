"""What the page of an ensemble shows."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mallotus.coupler.experiments import open_ensemble
from mallotus.coupler.experiments._ensemble_results import ENSEMBLE, early_ends, failures, varied
from mallotus.coupler.report import _parameters
from mallotus.coupler.report._figures import picture
from mallotus.coupler.report._plots.ensembles import bands, heading, readable, series_of, totals_of
from mallotus.coupler.report._plots.results import manifest_of
from mallotus.coupler.report._plots.style import number, pretty_units
from mallotus.coupler.report._topics import Page

_MOST_GROUPS = 4  # more bands in one panel cannot be told apart
_MOST_LISTED = 8


def _read(folder: Path) -> dict[str, Any]:
    with open_ensemble(folder) as results:
        return _content(results)


PAGE = Page("an ensemble", ENSEMBLE, Path(__file__).parent / "_templates" / "ensemble.html", _read)


def _content(results: xr.Dataset) -> dict[str, Any]:
    names = [n for n in varied(results) if n != "seed" or len(set(results[n].values)) > 1]
    totals, by = totals_of(results), _grouping(results, names)
    annual = [n for n in series_of(results, "year") if results[n].notnull().any()]
    kinds = {n: results[n].attrs.get("kind") for n in series_of(results, "time")}
    sections = {
        "Stocks through time": totals,
        "Year by year": annual if results.sizes.get("year", 0) > 1 else [],
        "Inherited traits": [name for name, kind in kinds.items() if kind == "trait"],
        "Other series": [name for name, kind in kinds.items() if kind == "field"],
    }
    columns = {
        name: (pretty_units(results[name].attrs.get("units", "1")), results[name].values)
        for name in names
    }
    ends = {}
    for name in totals:
        values, units = readable(results[name].isel(time=-1))
        ends[heading(name)] = units, values
    return {
        "model": manifest_of(results),
        "plan": json.loads(results.attrs["mallotus_run"]),
        "source": results.attrs["source"],
        "notes": results.attrs.get("comment", "").splitlines(),
        "count": results.sizes["member"],
        "failures": list(failures(results)),
        "early": list(early_ends(results)),
        "varied": [(name, _span(values), units) for name, (units, values) in columns.items()],
        "by": by,
        "pictures": {
            title: picture(partial(bands, results, variables, by=by))
            for title, variables in sections.items()
            if variables
        },
        "head": [(name, units) for name, (units, _) in [*columns.items(), *ends.items()]],
        "rows": [
            (
                results["failure"].values[n] != "",
                [_text(v[n]) for _, v in [*columns.values(), *ends.values()]],
            )
            for n in range(results.sizes["member"])
        ],
        "roles": _parameters.roles([results]),
    }


def _grouping(results: xr.Dataset, names: list[str]) -> str | None:
    """Unlike components get a band each, since one round them all would describe none."""
    swapped = [name for name in names if name.endswith("_component") and "." not in name]
    return next((n for n in swapped if 1 < len(set(results[n].values)) <= _MOST_GROUPS), None)


def _span(values: Any) -> str:
    distinct = sorted(set(values.tolist()))
    if len(distinct) <= _MOST_LISTED or isinstance(distinct[0], str):
        return ", ".join(map(_text, distinct))
    return f"{len(distinct)} values from {_text(min(distinct))} to {_text(max(distinct))}"


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else number(value)
    return str(value)
