"""Tables of observations, matched to a run's series."""

import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from datetime import datetime
from math import inf
from pathlib import Path

import attrs
import pandas as pd

from mallotus.coupler import DataError, Model, suggest
from mallotus.coupler._basics import clock
from mallotus.coupler._readers.tables.sheets import quoted
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.experiments._experiment import warn
from mallotus.coupler.experiments._probing import Series, series_of
from mallotus.coupler.tables import Column, Record, Table, read_table

Observations = pd.DataFrame | str | os.PathLike[str]

_KEYS = (
    Column("date", "time, dato", required=False, dates=True),
    Column("year", "år", bounds=(1, 9998), required=False),
)
_UNITS = re.compile(r"(.+?)_((?:k|M)?t|k?g|g_m2|[cmk]?m|billions|millions|percent)")


def read_observations(sources: Sequence[Observations], model: Model, plan: Plan) -> pd.DataFrame:
    """A row for each observation within the run: series, time, observed and units."""
    series = series_of(model, plan)
    rows, outside = [], 0
    for source in sources:
        table = _table(source, series)
        unread = table.unread
        if not (names := sorted(table.columns & series.keys())):
            raise DataError(
                f"No column of {table.source} is named as a series of {model.name}. "
                + suggest(unread[0] if unread else "", series)
            )
        for header in unread:
            warn(
                f"The column {quoted(header)} of {table.source} is left out: it is no series of "
                f"{model.name}, or its units are unclear. {suggest(header, series)}"
            )
        for record in table.records:
            time = _time(table, record, clock.Anniversary.parse(model.year_starts))
            for name in names:
                if (value := record.values[name]) is None:
                    continue
                annual, times = series[name].annual, series[name].times
                if annual and clock.Anniversary.parse(model.year_starts).after(time - 1) != time:
                    raise table.fault(
                        record.row,
                        f"{name} is annual, and has a value only on {model.year_starts}. "
                        "Give years instead of dates.",
                    )
                if time in times if annual else plan.start <= time <= plan.end:
                    rows.append((name, time, value, series[name].units))
                else:
                    outside += 1
    period = f"the run, {clock.format_time(plan.start)} to {clock.format_time(plan.end)}"
    if not rows:
        raise DataError(f"No observation falls within {period}. Change its start or length.")
    if outside:
        warn(f"Left out {outside} of {outside + len(rows)} observations, outside {period}.")
    return pd.DataFrame(sorted(rows), columns=["series", "time", "observed", "units"])


def _table(source: Observations, series: Mapping[str, Series]) -> Table:
    if not isinstance(source, pd.DataFrame):
        return _read(source, series)
    with tempfile.TemporaryDirectory() as folder:  # so that one set of rules reads both
        path = Path(folder) / "DataFrame"
        source.to_csv(path, index=any(source.index.names), na_rep="NA")
        try:
            return attrs.evolve(_read(path, series), source="the DataFrame")
        except DataError as error:
            raise DataError(str(error).replace(str(path), "The DataFrame")) from None


def _read(path: str | os.PathLike[str], series: Mapping[str, Series]) -> Table:
    table = read_table(path, [*_KEYS, *(_column(name, found) for name, found in series.items())])
    if not any(key.name in table.columns for key in _KEYS):
        raise DataError(f"{path} has no column 'year' or 'date'. Add or rename one.")
    return table


def _column(name: str, series: Series) -> Column:
    """A name that ends in its units, as `catch_kt` does, may be written with others instead."""
    stem = _UNITS.fullmatch(name)
    return Column(
        name, units=series.units, bounds=(-inf, inf), example=series.units, implied=series.units,
        required=False, gaps=True, otherwise=stem[1] if stem else "",
    )  # fmt: skip


def _time(table: Table, record: Record, year_starts: clock.Anniversary) -> int:
    if "date" in table.columns:
        return clock.to_time(record.values["date"])
    return year_starts.after(clock.to_time(datetime(record.values["year"], 1, 1)) - 1)
