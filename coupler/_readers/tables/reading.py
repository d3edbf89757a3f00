"""From a file to a long table of checked numbers."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mallotus.coupler._basics.errors import DataError, suggest
from mallotus.coupler._readers.tables import numbers
from mallotus.coupler._readers.tables.body import data_rows
from mallotus.coupler._readers.tables.cells import check_peak, out_of_bounds, read_cells
from mallotus.coupler._readers.tables.columns import Column, Wide
from mallotus.coupler._readers.tables.fields import Field, Layout, Request
from mallotus.coupler._readers.tables.files import open_sheets
from mallotus.coupler._readers.tables.layout import find_layout
from mallotus.coupler._readers.tables.sheets import Row, doubt, fault, quoted
from mallotus.coupler._readers.tables.table import Record, Table
from mallotus.coupler._readers.tables.totals import check_totals

_SAME = 0.01  # the share by which two columns of one quantity may differ unremarked


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[Column],
    wide: Wide | None = None,
    *,
    units: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read the columns asked for, ignoring others. `units` are for values whose file gives none."""
    file = Path(path).expanduser()
    sheets = open_sheets(file)
    if sheet is not None:
        names = [found.name for found in sheets if found.name]
        if sheet not in names:
            raise DataError(f"{file} has no sheet {sheet!r}. {suggest(sheet, names)}")
        sheets = [found for found in sheets if found.name == sheet]
    layout = find_layout(str(file), sheets, Request(columns, wide, units))
    source, fields, (rows, totals) = layout.sheet.source, layout.fields, data_rows(layout)
    for field in layout.spread:
        if wide and (cause := out_of_bounds(field.label or 0, wide.label)):
            raise fault(source, layout.header.number, f"the column {quoted(field.header)} {cause}")

    mark = numbers.decimal_mark(
        {row.cells[f.position] for row in rows for f in fields if not f.column.dates}
    )
    values = {
        field: read_cells(layout, field, rows, mark or _usual_mark(layout, field, rows))
        for field in fields
    }
    check_totals(layout, rows, totals, mark)
    for column in columns:
        check_peak(source, rows, {f: v for f, v in values.items() if f.column == column})
    read = {field.position for field in fields}
    return Table(
        source,
        layout.header.number,
        frozenset(field.column.name for field in fields),
        bool(layout.spread),
        _records(layout, rows, values),
        layout.title,
        {f.column.name: f.units for f in sorted(fields, key=lambda f: not f.second) if f.units},
        tuple(cell for place, cell in enumerate(layout.header.cells) if cell and place not in read),
    )


def _usual_mark(layout: Layout, field: Field, rows: list[Row]) -> str | None:
    """With nothing else to go by, a point is a decimal point, except between semicolons."""
    has_comma = any("," in row.cells[field.position] for row in rows)
    return None if has_comma or layout.sheet.separator == ";" else "."


def _records(layout: Layout, rows: list[Row], values: dict[Field, list[Any]]) -> list[Record]:
    by_name: dict[str, list[Any]] = {c.name: [None] * len(rows) for c in layout.request.columns}
    for field in sorted(values, key=lambda field: field.second):
        if field.label is None:
            name = field.column.name
            by_name[name] = _filled(layout, rows, field, by_name[name], values[field])
    wide, records = layout.request.wide, []
    spread = [(field.label, values[field]) for field in layout.spread]
    for index, row in enumerate(rows):
        shared = {name: cells[index] for name, cells in by_name.items()}
        if wide and spread:
            own = ({wide.label.name: label, wide.value.name: v[index]} for label, v in spread)
            records += [Record(row.number, shared | each) for each in own]
        else:
            records.append(Record(row.number, shared))
    return records


def _filled(
    layout: Layout, rows: list[Row], field: Field, first: list[Any], second: list[Any]
) -> list[Any]:
    """A column's values so far, with their gaps filled from another of its fields."""
    both = zip(rows, first, second, strict=True)
    unlike = (r for r, a, b in both if None not in (a, b) and not math.isclose(a, b, rel_tol=_SAME))
    if row := next(unlike, None):
        used = next(f for f in layout.fields if f.column == field.column and not f.second)
        cause = f"{quoted(used.header)} and {quoted(field.header)} differ. The first is used."
        doubt(layout.sheet.source, row.number, cause)
    return [b if a is None else a for a, b in zip(first, second, strict=True)]
