"""The runs that a plot is given, and reading them a little at a time."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from mallotus.coupler import DataError, ParameterError

Runs: TypeAlias = xr.Dataset | Sequence[xr.Dataset] | Mapping[str, xr.Dataset]
When: TypeAlias = str | date | np.datetime64 | None
Values: TypeAlias = NDArray[Any]

_BLOCK = 250_000  # values read at once


class NothingToPlotError(DataError):
    """Results that lack what a plot shows."""


def named(results: Runs) -> dict[str, xr.Dataset]:
    """The runs by name: the caller's, or else each one's folder or model."""
    if isinstance(results, xr.Dataset):
        results = [results]
    runs: list[Any] = list(results.values() if isinstance(results, Mapping) else results)
    if not runs or not all(isinstance(run, xr.Dataset) for run in runs):
        raise ParameterError(
            "A plot takes the results of a run, or a list or dict of them. "
            "Read a folder with mallotus.coupler.io.open_results."
        )
    names = list(results) if isinstance(results, Mapping) else [_name(run) for run in runs]
    if len(set(names)) < len(names):
        names = [f"{name} ({n})" for n, name in enumerate(names, 1)]
    return dict(zip(map(str, names), runs, strict=True))


def runs_with(results: Runs, variable: str) -> dict[str, xr.Dataset]:
    """Those of the runs that have recorded a variable."""
    runs = {name: run for name, run in named(results).items() if variable in run}
    if not (runs := {name: run for name, run in runs.items() if run[variable].size}):
        raise NothingToPlotError(f"This plot needs {variable}, which the results do not hold.")
    return runs


def manifest_of(run: xr.Dataset) -> dict[str, Any]:
    """The model that made the results."""
    return dict(json.loads(run.attrs["mallotus_model"]))


def has_calendar_years(run: xr.Dataset) -> bool:
    """Whether ledger years begin on 1 January, so that each is stored under the year after it."""
    return bool(manifest_of(run)["year_starts"] == "01-01")


def blocks(array: xr.DataArray, records: Values | None = None) -> Iterator[xr.Variable]:
    """A variable some records at a time, so that memory does not grow with the run."""
    count = array.sizes["time"]
    records = np.arange(count) if records is None else records
    size = max(1, _BLOCK * count // max(array.size, 1))
    for start in range(0, len(records), size):
        part = records[start : start + size]
        unbroken = (np.diff(part) == 1).all()  # a slice is read several times faster
        yield array.variable.isel(time=slice(part[0], part[-1] + 1) if unbroken else part).load()


def total(array: xr.DataArray, weights: xr.Variable | float = 1.0) -> Values:
    """The weighted sum of each record; NaN for one that was never written."""
    others = [dim for dim in array.dims if dim != "time"]
    sums = [(block * weights).sum(others, min_count=1).values for block in blocks(array)]
    return np.concatenate([np.zeros(0), *sums])


def record_at(run: xr.Dataset, when: When) -> int:
    """The record nearest to a date; by default the last."""
    times = run["time"].values
    if when is None:
        return len(times) - 1
    try:
        moment = np.datetime64(when)
    except ValueError:
        raise ParameterError(f"{when!r} is no date. Write one as in 1982-10-01.") from None
    if not times[0] <= moment <= times[-1]:
        raise ParameterError(
            f"{when} is outside the run. Choose a date from {day(times[0])} to {day(times[-1])}."
        )
    return int(np.abs(times - moment).argmin())


def day(time: object) -> str:
    """The date of a time, as in 1981-10-01."""
    return str(time)[:10]


def _name(run: xr.Dataset) -> str:
    file = run.encoding.get("source")
    return Path(file).parent.name if file else str(run.attrs.get("title", "run"))
