"""From a file to a long table of checked numbers."""

import os
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from mallotus.coupler._basics.errors import DataError, suggest
from mallotus.coupler._basics.units import conversion
from mallotus.coupler._readers.tables import numbers
from mallotus.coupler._readers.tables.body import data_rows
from mallotus.coupler._readers.tables.columns import Column, Wide
from mallotus.coupler._readers.tables.files import open_sheets
from mallotus.coupler._readers.tables.layout import Field, Request, find_layout
from mallotus.coupler._readers.tables.sheets import Row, fault, quoted
from mallotus.coupler._readers.tables.table import Record, Table


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[Column],
    wide: Wide | None = None,
    *,
    units: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read the columns asked for, ignoring others. `units` are those of a wide table's cells."""
    file = Path(path).expanduser()
    sheets = open_sheets(file)
    if sheet is not None:
        names = [found.name for found in sheets if found.name]
        if sheet not in names:
            raise DataError(f"{file} has no sheet {sheet!r}. {suggest(sheet, names)}")
        sheets = [found for found in sheets if found.name == sheet]
    layout = find_layout(str(file), sheets, Request(columns, wide, units))
    source, fields, rows = layout.sheet.source, layout.fields, data_rows(layout, wide)

    mark = numbers.decimal_mark({row.cells[f.position] for row in rows for f in fields})
    values = {
        field: _read_column(
            source, field, rows, mark or _usual_mark(layout.sheet.separator, field, rows), wide
        )
        for field in fields
    }
    for column in columns:
        _check_peak(source, rows, {f: v for f, v in values.items() if f.column == column})

    spread = [field for field in fields if field.label is not None]
    records = []
    for index, row in enumerate(rows):
        shared = dict.fromkeys(column.name for column in columns) | {
            field.column.name: cells[index] for field, cells in values.items()
        }
        if wide and spread:
            records += [
                Record(
                    row.number,
                    shared | {wide.label.name: f.label, wide.value.name: values[f][index]},
                )
                for f in spread
            ]
        else:
            records.append(Record(row.number, shared))
    for field in spread:
        if wide and (cause := _out_of_bounds(field.label or 0, wide.label)):
            raise fault(source, layout.header.number, f"the column {quoted(field.header)} {cause}")
    present = frozenset(field.column.name for field in fields)
    return Table(source, layout.header.number, present, bool(spread), records)


def _usual_mark(separator: str | None, field: Field, rows: list[Row]) -> str | None:
    """With nothing else to go by, a point is a decimal point, except between semicolons."""
    has_comma = any("," in row.cells[field.position] for row in rows)
    return None if has_comma or separator == ";" else "."


def _read_column(
    source: str, field: Field, rows: list[Row], mark: str | None, wide: Wide | None
) -> list[float | None]:
    cells = [row.cells[field.position] for row in rows]
    ungrouped = any(map(numbers.is_ungrouped, set(cells)))
    known: dict[str, float | None] = {}
    if wide and wide.blank_is_zero and field.label is not None:
        known = dict.fromkeys(numbers.BLANK, 0.0)
    for row, cell in zip(rows, cells, strict=True):
        if cell not in known:
            try:
                known[cell] = _value(cell, field, mark, ungrouped)
            except ValueError as error:
                what = quoted(cell) if cell else "the empty cell"
                cause = f"{what} in the column {quoted(field.header)} {error}"
                raise fault(source, row.number, cause) from None
    return [known[cell] for cell in cells]


def _value(cell: str, field: Field, mark: str | None, ungrouped: bool) -> float | None:
    column = field.column
    if numbers.is_missing(cell):
        if column.gaps:
            return None
        raise ValueError(f"is a missing value. Fill in the {column.name}.")
    if column.units is None or field.units is None:
        value: float = _label(cell, column, mark)
    else:
        scale, offset = (Decimal(repr(part)) for part in conversion(field.units, column.units))
        value = float(numbers.parse(cell, mark, ungrouped) * scale + offset)
    if cause := _out_of_bounds(value, column):
        raise ValueError(cause)
    return value


def _label(cell: str, column: Column, mark: str | None) -> int:
    if (word := cell.casefold().rstrip(".")) in column.labels:
        return column.labels[word]
    if column.plus_group and cell.endswith("+"):
        cell = cell[:-1].rstrip()
    if whole := re.fullmatch(r"(\d{1,9})(?:[.,]0{1,2})?", cell):
        return int(whole[1])
    number = numbers.parse(cell, mark)
    if number != number.to_integral_value() or abs(number) > 10**9:
        raise ValueError(f"is not a whole number. Correct the {column.name}.")
    return int(number)


def _out_of_bounds(value: float, column: Column) -> str | None:
    low, high = column.bounds
    if low <= value <= high:
        return None
    if value < 0 <= low:
        return f"is negative, which no {column.name} can be. Correct it."
    if column.units is None:
        return f"is outside {low:g} to {high:g}. Correct the {column.name}."
    return (
        f"makes {_amount(value, column)}, outside the plausible {low:g} to "
        f"{_amount(high, column)}. Correct the value, or the units in the header"
        f"{' (are the values in mm?)' if column.units == 'cm' and value > high else ''}."
    )


def _check_peak(source: str, rows: list[Row], values: dict[Field, list[float | None]]) -> None:
    """Refuse values that are all too small, as when centimetres are headed mm."""
    found = [(v, i, f) for f, cells in values.items() for i, v in enumerate(cells) if v]
    if not found:
        return
    value, index, field = max(found, key=lambda item: item[0])
    if 0 < value < field.column.peak:
        raise fault(
            source,
            rows[index].number,
            f"the largest {field.column.name}, {quoted(rows[index].cells[field.position])} in the "
            f"column {quoted(field.header)}, makes only {_amount(value, field.column)}; at least "
            f"{_amount(field.column.peak, field.column)} is expected. Correct the header's units.",
        )


def _amount(value: float, column: Column) -> str:
    return f"{value:g}" if column.units == "1" else f"{value:g} {column.units}"
