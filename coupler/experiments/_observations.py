"""Tables of observations, matched to a run's series."""

import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import islice
from math import inf
from pathlib import Path

import attrs
import pandas as pd

from mallotus.coupler import DataError, Model, suggest
from mallotus.coupler._basics import clock
from mallotus.coupler._readers.tables import headers
from mallotus.coupler._readers.tables.files import open_sheets
from mallotus.coupler._readers.tables.layout import Request, find_layout
from mallotus.coupler._readers.tables.sheets import Sheet, quoted
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.experiments._experiment import warn
from mallotus.coupler.experiments._probing import Series, series_of
from mallotus.coupler.tables import Column, Record, Table, read_table

Observations = pd.DataFrame | str | os.PathLike[str]

_EARLY_ROWS = 100  # those in which a header is looked for


class _Dates(dict[str, int]):
    """Lets the table reader, whose labels are whole numbers, take 1981-10-01 for 19811001."""

    def __contains__(self, word: object) -> bool:
        return True

    def __missing__(self, word: str) -> int:
        with suppress(ValueError):
            if (when := datetime.fromisoformat(word)).time() == datetime.min.time():
                return int(f"{when:%Y%m%d}")
        raise ValueError("is not a clear date. Write a whole day, as in 1981-10-01.")


_KEYS = (Column("date", "time, dato", labels=_Dates()), Column("year", "år", bounds=(1, 9998)))


def read_observations(sources: Sequence[Observations], model: Model, plan: Plan) -> pd.DataFrame:
    """A row for each observation within the run: series, time, observed and units."""
    series = series_of(model, plan)
    rows, outside = [], 0
    for source in sources:
        table, unread = _table(source, series)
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


def _table(source: Observations, series: Mapping[str, Series]) -> tuple[Table, list[str]]:
    """A table, and the headers of the columns that were not read."""
    if not isinstance(source, pd.DataFrame):
        return _read(source, series)
    with tempfile.TemporaryDirectory() as folder:  # so that one set of rules reads both
        path = Path(folder) / "table.csv"
        source.to_csv(path, index=any(source.index.names), na_rep="NA")
        try:
            table, unread = _read(path, series)
        except DataError as error:
            raise DataError(str(error).replace(str(path), "The DataFrame")) from None
    return attrs.evolve(table, source="the DataFrame"), unread


def _read(path: str | os.PathLike[str], series: Mapping[str, Series]) -> tuple[Table, list[str]]:
    values = [
        Column(
            name, name.casefold(), found.units, (-inf, inf),
            example=found.units, implied=found.units, required=False, gaps=True,
        )
        for name, found in series.items()
    ]  # fmt: skip
    sheets = open_sheets(Path(path).expanduser())
    cells = _early_cells(sheets)
    keys = [key for key in _KEYS if any(_heads(cell, key) for cell in cells)]
    if not keys:
        raise DataError(f"{path} has no column 'year' or 'date'. Add or rename one.")
    columns = [keys[0], *values]
    table = read_table(path, columns)
    layout = find_layout(str(path), sheets, Request(columns, None, None))
    read = {field.position for field in layout.fields}
    others = (cell for n, cell in enumerate(layout.header.cells) if cell and n not in read)
    return table, [cell for cell in others if not any(_heads(cell, key) for key in _KEYS)]


def _early_cells(sheets: Sequence[Sheet]) -> set[str]:
    cells: set[str] = set()
    faults = []
    for sheet in sheets:
        try:
            for row in islice((row for row in sheet.rows() if any(row.cells)), _EARLY_ROWS):
                cells.update(row.cells)
        except DataError as error:  # perhaps only under the wrong separator
            faults.append(error)
    if faults and len(faults) == len(sheets):
        raise faults[0]
    return cells


def _heads(cell: str, key: Column) -> bool:
    """Whether a cell is a key's name, perhaps with a remark in brackets."""
    rest = headers.after_name(headers.tidy(cell), key)
    return rest is not None and re.fullmatch(r"([(\[].*)?", rest) is not None


def _time(table: Table, record: Record, year_starts: clock.Anniversary) -> int:
    if "year" in table.columns:
        return year_starts.after(clock.to_time(datetime(record.values["year"], 1, 1)) - 1)
    return clock.to_time(datetime.fromisoformat(f"{record.values['date']:08}"))
