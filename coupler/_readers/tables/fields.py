"""One row as the header: what each column holds, and in what units."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

import attrs

from mallotus.coupler._basics.errors import UnitError
from mallotus.coupler._readers.tables import headers, numbers
from mallotus.coupler._readers.tables.columns import Column, Wide
from mallotus.coupler._readers.tables.sheets import MAX_ROWS, Row, Sheet, quoted

_DATA = Column("data", "value, values, verdi")
_REMARKS = ("", "years", "year", "yr", "år", "лет", "yyyy", "1-12")


class Field(NamedTuple):
    """A column of the file."""

    position: int
    header: str
    column: Column
    units: str | None
    label: int | None = None  # in a wide table
    second: bool = False  # whether it counts only where the column's first field has no value


@attrs.frozen
class Request:
    """The columns to look for, and the caller's units for a file that gives none."""

    columns: Sequence[Column]
    wide: Wide | None
    units: str | None

    @property
    def main(self) -> Column | None:
        """The column that a file may leave unnamed, since it can be no other."""
        needed = [column for column in self.columns if column.required and column.units]
        return self.wide.value if self.wide else needed[0] if len(needed) == 1 else None

    @property
    def year(self) -> Column | None:
        """The column of years."""
        return next((column for column in self.columns if column.name == "year"), None)


@attrs.define
class Layout:
    """A row read as the header."""

    sheet: Sheet
    header: Row
    titles: list[Row]
    request: Request
    fields: list[Field] = attrs.Factory(list)
    missing: list[Column] = attrs.Factory(list)
    problems: list[str] = attrs.Factory(list)
    total: Field | None = None  # a column of sums across the row
    parts: list[Field] = attrs.Factory(list)  # what it should be the sum of

    @property
    def spread(self) -> list[Field]:
        """The fields of a wide table's block."""
        return [field for field in self.fields if field.label is not None]

    @property
    def is_whole(self) -> bool:
        """Whether it has the columns needed, and of labels and of values some, if any are asked."""
        asked = {column.units is None for column in self.request.columns}
        found = {f.column.units is None for f in self.fields} | ({True} if self.spread else set())
        return not self.missing and (found == asked or bool(self.problems))

    @property
    def is_clear(self) -> bool:
        """Whether the table can be read by it."""
        return self.is_whole and not self.problems

    @property
    def merit(self) -> tuple[bool, int, int, int]:
        """Higher for a likelier header."""
        found = len({field.column.name for field in self.fields})
        return self.is_clear, -len(self.missing), found, -len(self.problems)

    @property
    def title(self) -> str:
        """The text above it."""
        return "\n".join(" ".join(filter(None, row.cells)) for row in self.titles)

    def has(self, column: Column) -> bool:
        """Whether a column is there, be it as the labels of a wide table."""
        is_spread = self.request.wide and self.spread and column == self.request.wide.label
        return bool(is_spread) or any(field.column == column for field in self.fields)


def read_header(sheet: Sheet, row: Row, titles: list[Row], request: Request) -> Layout:
    """What a row would say of the table, as its header."""
    layout, wide = Layout(sheet, row, list(titles), request), request.wide
    cells = {i: headers.tidy(cell) for i, cell in enumerate(row.cells) if cell}
    unclear: dict[Column, str] = {}
    for position, text in cells.items():
        _add_named(layout, position, text, unclear)
    if wide and not (layout.has(wide.label) and layout.has(wide.value)):
        _add_wide(layout, cells, wide)
    if (main := request.main) and not layout.has(main):
        _add_unnamed(layout, cells, main, unclear)
    if main and main.adds and not wide:
        _add_parts(layout, cells, main)
    absent = [column for column in request.columns if not layout.has(column)]
    layout.problems += [unclear[column] for column in absent if column in unclear]
    layout.missing = [
        column
        for column in absent
        if column.required and (column not in unclear or not column.units or not layout.fields)
    ]
    seen: dict[tuple[str, int | None, bool], Field] = {}
    for field in layout.fields:
        first = seen.setdefault((field.column.name, field.label, field.second), field)
        if first is not field:
            layout.problems.append(
                f"the columns {quoted(first.header)} and {quoted(field.header)} both hold the "
                f"{field.column.name}. Keep one."
            )
    return layout


def _add_named(layout: Layout, position: int, text: str, unclear: dict[Column, str]) -> None:
    header, columns = layout.header.cells[position], layout.request.columns
    readings = [(c, rest, c.implied, False) for c, rest in headers.named(text, columns)]
    readings += [
        (column, rest, other.implied, True)
        for column in columns
        if column.otherwise
        for other, rest in headers.named(text, headers.alternatives(column))
    ]
    failed = {}
    for column, rest, implied, second in readings:
        try:
            units = _units(layout, column, _without_total(rest) if column.adds else rest, implied)
        except UnitError as error:
            if column.required or not second:
                failed[column] = _unclear(header, column, error)
        else:
            layout.fields.append(Field(position, header, column, units, None, second))
            return
    unclear |= failed | unclear


def _add_unnamed(
    layout: Layout, cells: dict[int, str], main: Column, unclear: dict[Column, str]
) -> None:
    """Take `data` for the main column, or the `total` of one that adds."""
    names = [_DATA, headers.TOTAL] if main.adds and not layout.request.wide else [_DATA]
    for position, text in cells.items():
        for _, rest in headers.named(text, names):
            header = layout.header.cells[position]
            try:
                units = _units(layout, main, rest, main.implied)
                layout.fields.append(Field(position, header, main, units))
            except UnitError as error:
                if not rest:
                    unclear.setdefault(main, _unclear(header, main, error))


def _add_parts(layout: Layout, cells: dict[int, str], main: Column) -> None:
    """If the main column is headed as a total, find the columns that may be its parts."""
    total = next((field for field in layout.fields if field.column == main), None)
    if total is None or (words := cells[total.position]) == (name := _without_total(words)):
        return
    if headers.after_name(words, headers.TOTAL) is None:  # it shares the name above them
        parts = [position for position, text in cells.items() if text.startswith(name)]
    elif headers.named(words, [main, *headers.alternatives(main)]):
        return  # `total catch` is a name, which says nothing of its neighbours
    else:
        parts = [position for position in cells if position < total.position]
    taken = {field.position for field in layout.fields}
    layout.total = total
    layout.parts = [
        total._replace(position=position, header=layout.header.cells[position])
        for position in parts
        if position not in taken and cells[position] == _without_total(cells[position])
    ]


def _without_total(text: str) -> str:
    return " ".join(word for word in text.split() if headers.after_name(word, headers.TOTAL) != "")


def _units(layout: Layout, column: Column, text: str, implied: str | None) -> str | None:
    """From the header or a column of units, else from the caller, else from a title."""
    if column.units is None:
        if text.strip("()[] ").casefold() in _REMARKS or (column.dates and text[0] in "(["):
            return None
        raise UnitError("It takes none.")
    stated = {headers.units_in(text, column.units)} if text else set()
    if units := headers.agreed(stated | _in_cells(layout, column), column.units):
        return units
    if column == layout.request.main:
        if layout.request.units:
            return headers.units_in(headers.tidy(layout.request.units), column.units)
        implied = implied or headers.agreed(_in_titles(layout, column.units), column.units)
    if implied is None:
        raise UnitError("It names none.")
    return implied


def _in_titles(layout: Layout, wanted: str) -> set[str]:
    return {u for title in layout.title.split("\n") for u in headers.units_in_title(title, wanted)}


def _in_cells(layout: Layout, column: Column) -> set[str]:
    """The fitting units that a column of them names."""
    names = column.units_from + (", units, unit, enhet" if column == layout.request.main else "")
    if not names or column.units is None:
        return set()
    holder, found = Column(names.strip(", ").partition(",")[0], names), set()
    for position, header in enumerate(layout.header.cells):
        if header and headers.after_name(headers.tidy(header), holder) == "":
            rows = (
                r for r in islice(layout.sheet.rows(), MAX_ROWS) if r.number > layout.header.number
            )
            for cell in {cell for row in rows for cell in row.cells[position : position + 1]}:
                if re.search(r"\D|000", cell) and not numbers.is_missing(cell):
                    with suppress(UnitError):  # FLR's `unit` is a part of the stock
                        found.add(headers.units_in(headers.tidy(cell), column.units))
    return found


def _unclear(header: str, column: Column, error: UnitError) -> str:
    return (
        f"the units of the column {quoted(header)} are not clear. {error} "
        f"Head it as in {column.header!r}."
    )


def _add_wide(layout: Layout, cells: dict[int, str], wide: Wide) -> None:
    taken = {field.position for field in layout.fields}
    labels: dict[int, tuple[int, str]] = {}
    for position, text in cells.items():
        if position - 1 in labels and headers.is_plus_group(text, wide.label):
            labels[position] = labels[position - 1][0] + 1, ""
        elif position not in taken and (found := headers.label_in(text, wide.label)):
            labels[position] = found
    if len(labels) < 2:
        return
    # Beside one column a label, a column of the value itself is their total.
    wanted, totals = wide.value.units or "1", []
    for position, text in cells.items():
        for _, rest in headers.named(text, [wide.value, headers.TOTAL])[:1]:
            with suppress(UnitError):  # the total of something else
                units = headers.units_in(_without_total(rest), wanted) if rest else None
                totals.append(Field(position, layout.header.cells[position], wide.value, units))
    layout.fields = [f for f in layout.fields if f.column not in (wide.label, wide.value)]
    stated = {total.units for total in totals if total.units} | _in_titles(layout, wanted)
    for position, (label, rest) in labels.items():
        header, units = layout.header.cells[position], None
        try:
            if not (rest or layout.request.units):
                units = headers.agreed(stated, wanted)
            units = units or _units(layout, wide.value, rest, wide.value.implied)
        except UnitError as error:
            layout.problems.append(
                f"the units of the column {quoted(header)} are not clear. {error} If it holds the "
                f"{wide.value.name}, put a title such as {wide.value.header!r} above the header, "
                "or pass units=."
            )
        layout.fields.append(Field(position, header, wide.value, units, label))
    if totals:
        layout.parts = layout.spread
        layout.total = totals[0]._replace(units=totals[0].units or layout.parts[0].units)
    if all(b - a == 1 for (a, _), (b, _) in pairwise(labels.values())):  # else they may be data
        _add_corner(layout, min(labels) - 1, wide)


def _add_corner(layout: Layout, position: int, wide: Wide) -> None:
    """The years of a matrix have no header, as R writes them, or one such as `Year/Age`."""
    year = layout.request.year
    if year is None or not year.required or layout.has(year) or position < 0:
        return
    above = layout.titles[-1].cells if layout.titles else []
    corner = [layout.header.cells[position]]
    corner += above[position : position + 1] if sum(map(bool, above)) > 1 else []
    words = re.findall(r"[^\W_]+", " ".join(corner))
    if all(headers.named(word, [year, wide.label]) for word in words):
        layout.fields.insert(0, Field(position, corner[0] or year.name, year, None))
