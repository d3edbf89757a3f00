"""Finding the header: which sheet or separator, which row, and what each column holds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, zip_longest
from typing import NamedTuple

import attrs

from mallotus.coupler._basics.errors import DataError, UnitError
from mallotus.coupler._readers.tables import headers
from mallotus.coupler._readers.tables.columns import Column, Wide
from mallotus.coupler._readers.tables.sheets import (
    MAX_COLUMNS,
    Row,
    Sheet,
    check_limit,
    fault,
    quoted,
)

_HEADER_WITHIN = 100  # rows that are not empty


class Field(NamedTuple):
    """A column of the file."""

    position: int
    header: str
    column: Column
    units: str | None
    label: int | None = None  # in a wide table


@attrs.define
class Layout:
    """A row read as the header."""

    sheet: Sheet
    header: Row
    fields: list[Field] = attrs.Factory(list)
    missing: list[Column] = attrs.Factory(list)
    problems: list[str] = attrs.Factory(list)

    @property
    def merit(self) -> tuple[int, int, int]:
        """Higher for a likelier header."""
        found = len({field.column.name for field in self.fields})
        return -len(self.missing), found, -len(self.problems)


@attrs.frozen
class Request:
    """The columns to look for, and the caller's units for a wide table that gives none."""

    columns: Sequence[Column]
    wide: Wide | None
    units: str | None


def find_layout(source: str, sheets: Sequence[Sheet], request: Request) -> Layout:
    """The one header that has the columns; else an error about the nearest to it."""
    bests, unreadable = [], []
    for sheet in sheets:
        candidates: list[Layout] = []
        try:
            candidates.extend(_candidates(sheet, request))
        except DataError as error:  # perhaps only under the wrong separator
            unreadable.append(error)
        if candidates:
            complete = [layout for layout in candidates if not layout.missing][:2]
            bests.append(max(complete or candidates, key=lambda layout: layout.merit))
    best = max(bests, key=lambda layout: layout.merit, default=None)
    if unreadable and (best is None or best.missing):
        raise unreadable[0]
    if best is None:
        raise DataError(f"{source} is empty. Check that it was saved or copied whole.")
    if len(names := [b.sheet.name for b in bests if b.sheet.name and not b.missing]) > 1:
        raise DataError(
            f"{source} has such a table on several sheets: {', '.join(map(quoted, names))}. "
            "Choose one with sheet=, or save it alone."
        )
    _check(best)
    return best


def _check(layout: Layout) -> None:
    source, (row, cells) = layout.sheet.source, layout.header
    if layout.missing:
        wanted = " or ".join(repr(column.header) for column in layout.missing)
        seen = ", ".join(quoted(cell) for cell in cells[:15] if cell)
        raise fault(
            source, row, f"there is no column {wanted}. The row holds {seen}. Add or rename one."
        )
    if layout.problems:
        raise fault(source, row, layout.problems[0])


def _candidates(sheet: Sheet, request: Request) -> Iterator[Layout]:
    """Each early row as the header, alone and joined to the one above, which may hold names."""
    above: list[Row] = []
    complete = False
    for row in islice((row for row in sheet.rows() if any(row.cells)), _HEADER_WITHIN):
        width = max(i for i, cell in enumerate(row.cells, 1) if cell)
        check_limit(sheet.source, width, MAX_COLUMNS, "columns")
        if above and sum(map(bool, above[-1].cells)) > 1:
            pairs = zip_longest(above[-1].cells, row.cells, fillvalue="")
            joined = Row(row.number, [" ".join(pair).strip() for pair in pairs])
            layout = _read_header(sheet, joined, above[:-1], request)
            if not layout.missing and not layout.problems:
                yield layout
        if complete:
            return
        yield (layout := _read_header(sheet, row, above, request))
        complete = not layout.missing and not layout.problems
        above.append(row)


def _read_header(sheet: Sheet, row: Row, titles: list[Row], request: Request) -> Layout:
    layout, wide = Layout(sheet, row), request.wide
    cells = {i: headers.tidy(cell) for i, cell in enumerate(row.cells) if cell}
    unreadable: dict[str, str] = {}
    for position, text in cells.items():
        header = row.cells[position]
        for column, rest in headers.named(text, request.columns):
            try:
                layout.fields.append(Field(position, header, column, _units(column, rest)))
                break
            except UnitError as error:
                unreadable.setdefault(column.name, _units_problem(header, column, error))
    if wide and not {wide.label, wide.value} <= {field.column for field in layout.fields}:
        _add_wide(layout, cells, titles, wide, request.units)
    found = {field.column.name for field in layout.fields}
    if wide and any(field.label is not None for field in layout.fields):
        found.add(wide.label.name)
    layout.problems += [problem for name, problem in unreadable.items() if name not in found]
    layout.missing = [c for c in request.columns if c.required and c.name not in found]
    layout.missing = [
        c for c in layout.missing if c.name not in unreadable or c.units is None or not found
    ]
    seen: dict[tuple[str, int | None], Field] = {}
    for field in layout.fields:
        if (first := seen.setdefault((field.column.name, field.label), field)) is not field:
            layout.problems.append(
                f"the columns {quoted(first.header)} and {quoted(field.header)} both hold the "
                f"{field.column.name}. Keep one."
            )
    return layout


def _units(column: Column, text: str) -> str | None:
    if column.units is None:
        if text.strip("()[] ") not in ("", "years", "year", "yr", "år", "лет", "yyyy", "1-12"):
            raise UnitError("It takes none.")
        return None
    if text:
        return headers.units_in(text, column.units)
    if column.implied is None:
        raise UnitError("It names none.")
    return column.implied


def _units_problem(header: str, column: Column, error: UnitError) -> str:
    return (
        f"the units of the column {quoted(header)} are not clear. {error} "
        f"Head it as in {column.header!r}."
    )


def _add_wide(
    layout: Layout, cells: dict[int, str], titles: list[Row], wide: Wide, given: str | None
) -> None:
    taken = {field.position for field in layout.fields}
    labels = {
        position: found
        for position, text in cells.items()
        if position not in taken and (found := headers.label_in(text, wide.label))
    }
    if len(labels) < 2:
        return
    # Beside one column a label, a column of the value itself is their total.
    totals = [f.units for f in layout.fields if f.column == wide.value and f.units]
    layout.fields = [f for f in layout.fields if f.column not in (wide.label, wide.value)]
    wanted = wide.value.units or "1"
    stated = set(totals)
    for text in cells.values():
        if rest := headers.after_name(text, headers.TOTAL):
            with suppress(UnitError):  # the total of something else
                stated.add(headers.units_in(rest, wanted))
    for title in titles:
        stated |= headers.units_in_title(" ".join(filter(None, title.cells)), wanted)
    for position, (label, rest) in labels.items():
        header, units = layout.header.cells[position], None
        try:
            if rest or given:
                units = headers.units_in(rest or headers.tidy(given or ""), wanted)
            else:
                units = headers.agreed(stated, wanted) or _units(wide.value, "")
        except UnitError as error:
            layout.problems.append(
                f"the units of the column {quoted(header)} are not clear. {error} Put a title "
                f"such as {wide.value.header!r} above the header, or pass units=."
            )
        layout.fields.append(Field(position, header, wide.value, units, label))
