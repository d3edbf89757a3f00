"""Which rows below the header are data, and which are totals, rules and notes."""

import re
from itertools import takewhile
from typing import NamedTuple

from mallotus.coupler._basics.errors import UnitError
from mallotus.coupler._readers.tables import headers, numbers
from mallotus.coupler._readers.tables.cells import is_label
from mallotus.coupler._readers.tables.columns import Column
from mallotus.coupler._readers.tables.fields import Field, Layout
from mallotus.coupler._readers.tables.sheets import (
    MAX_VALUES,
    Row,
    check_limit,
    doubt,
    fault,
    quoted,
)


class TotalRow(NamedTuple):
    """A row of sums, what follows the word that says so, and how many rows of data are above."""

    row: Row
    remark: str
    after: int


def data_rows(layout: Layout) -> tuple[list[Row], list[TotalRow]]:
    """The rows of data, each as long as the header, and those of totals."""
    source, header = layout.sheet.source, layout.header
    keys = [f for f in layout.fields if f.column.units is None or f.column.ranges]
    keys = [f for f in keys if f.column.units is None] or keys
    rows: list[Row] = []
    totals, notes = [], []
    left_out = [row for row in layout.titles if numbers.mostly_numbers(row.cells)]
    for row in layout.sheet.rows():
        if (row.number <= header.number and not (rows and row.number)) or _is_rule(row, header):
            continue
        if _is_comment(row):
            left_out += [row] * numbers.mostly_numbers(c.lstrip("# ") for c in row.cells)
            continue
        row = _without_comment(row, layout.sheet.separator)
        cells = (row.cells + [""] * len(header.cells))[: len(header.cells)]
        if not rows and (_repeats_units(layout, cells) or _is_year_classes(layout, keys, cells)):
            continue
        if (summary := _summary(layout, keys, cells)) is not None:
            is_sum, remark = summary
            totals += [TotalRow(Row(row.number, cells), remark, len(rows))] * is_sum
        elif _is_note(row, keys, cells):
            notes.append(row)
        elif notes:
            raise fault(
                source,
                notes[0].number,
                f"the text {_text(notes[0])} is in the middle of the table. "
                "Remove it or start it with #, and keep one table to a file.",
            )
        else:
            _check_width(layout, row)
            rows.append(Row(row.number, cells))
            check_limit(source, len(rows) * len(layout.fields), MAX_VALUES, "values")
    if not rows:
        raise fault(source, header.number, "there are no data below the header. Add the rows.")
    _check_neighbours(layout, rows)
    if left_out := left_out + [row for row in notes if _has_values(layout, row.cells)]:
        more = f", as are {len(left_out) - 1} more rows with numbers" * (len(left_out) > 1)
        cause = f"{_text(left_out[0])} is left out as a title, a comment or a note{more}."
        doubt(source, left_out[0].number, cause)
    return rows, totals


def _text(row: Row) -> str:
    return quoted(" ".join(filter(None, row.cells)))


def _has_values(layout: Layout, cells: list[str]) -> bool:
    places = (field.position for field in layout.fields if field.column.units)
    return any(numbers.is_number(cells[place]) for place in places if place < len(cells))


def _check_neighbours(layout: Layout, rows: list[Row]) -> None:
    """Refuse unnamed numbers that touch a wide table's block: they may be one more of its kind."""
    if not (spread := layout.spread) or not (wide := layout.request.wide):
        return
    known = (headers.TOTAL, headers.MEAN, Column("total", wide.beside))
    block = range(max(spread[0].position - 1, 0), spread[-1].position + 2)
    read = {field.position for field in (*layout.fields, layout.total) if field}
    for position in sorted(set(block) - read):
        header = "".join(layout.header.cells[position : position + 1])
        cells = [cell for row in rows for cell in row.cells[position : position + 1]]
        if any(map(numbers.is_number, cells)) and not headers.named(headers.tidy(header), known):
            raise fault(
                layout.sheet.source,
                layout.header.number,
                f"column {position + 1}, headed {quoted(header)}, holds numbers but is not clear. "
                f"Head it like {quoted(spread[0].header)}, or 'total', or remove it.",
            )


def _is_rule(row: Row, header: Row) -> bool:
    return not "".join(row.cells).strip("-=_+:|`") or row.cells == header.cells


def _is_comment(row: Row) -> bool:
    text = "".join(row.cells)
    return text.startswith("#") and not re.match(r"#[A-Z/0]+[!?]|#N/A", text)


def _without_comment(row: Row, separator: str | None) -> Row:
    """A line of text without what follows a lone #."""
    if separator is None or "#" not in "".join(row.cells):
        return row
    if separator.startswith(" "):
        return Row(
            row.number, list(takewhile(lambda cell: not re.match("#( |$)", cell), row.cells))
        )
    return Row(row.number, [*row.cells[:-1], row.cells[-1].partition(" # ")[0].rstrip()])


def _repeats_units(layout: Layout, cells: list[str]) -> bool:
    """Whether a row holds nothing but the units that the header has given already."""
    filled = [f for f in layout.fields if not numbers.is_missing(cells[f.position])]
    try:
        return bool(filled) and all(
            f.units
            and not numbers.is_number(cells[f.position])
            and headers.agreed(
                {f.units, headers.units_in(headers.tidy(cells[f.position]), f.units)}, f.units
            )
            for f in filled
        )
    except UnitError:
        return False


def _is_year_classes(layout: Layout, keys: list[Field], cells: list[str]) -> bool:
    """Whether a row gives the year in which each age was born, as reports do under the ages."""
    born = [(cells[field.position].rstrip("+-"), field.label or 0) for field in layout.spread]
    return (
        bool(born)
        and not any(is_label(cells[key.position], key.column) for key in keys)
        and all(re.fullmatch(r"(19|20)\d\d", year) for year, _ in born)
        and len({int(year) + age for year, age in born}) == 1
    )


def _summary(layout: Layout, keys: list[Field], cells: list[str]) -> tuple[bool, str] | None:
    """For a row that sums up others: whether it holds their sums, and what follows its name."""
    places = [f.position for f in layout.fields if f in keys or f.column.ranges]
    if not all(cells[key.position] for key in keys):
        places += [0, *(field.position for field in layout.fields)]
    sums, others = [headers.TOTAL], [headers.MEAN]
    if (wide := layout.request.wide) and layout.spread and _has_values(layout, cells):
        sums += [wide.value, *headers.alternatives(wide.value)]
        others += [Column("mean", wide.beside), *(c for c in layout.request.columns if c.units)]
    for cell in (cells[place] for place in places):
        if cell[:1].isalpha() and not numbers.is_missing(cell):
            for column, rest in headers.named(headers.tidy(cell), sums + others)[:1]:
                return column in sums, rest
    return None


def _is_note(row: Row, keys: list[Field], cells: list[str]) -> bool:
    """A row with its label is data whatever else it holds, and so is one of mostly numbers."""
    first = cells[keys[0].position] if keys else ""
    filled = [cell for cell in row.cells if not numbers.is_missing(cell)]
    if keys and is_label(first, keys[0].column):
        return False
    if re.match(r"\d{4}", first) and any(map(numbers.is_number, filled)):
        return False
    if not any(re.search(r"[^\W\d_]{3}", cell) for cell in filled):
        return False
    return bool(re.match(r"\D+:", filled[0])) or 2 * sum(map(numbers.is_number, filled)) < len(
        filled
    )


def _check_width(layout: Layout, row: Row) -> None:
    """Refuse a row whose cells may have slid under the wrong headers."""
    header, separator = layout.header.cells, layout.sheet.separator
    named = max(i for i, cell in enumerate(header, 1) if cell)
    spaced = separator is not None and separator.startswith(" ")
    if spaced and len(row.cells) != named:
        remedy = "Write NA for a missing value, and no spaces within numbers or names."
    elif separator and any(row.cells[len(header) :]):
        remedy = f"Look for a stray {separator!r}, or one inside a number."
    elif separator and len(row.cells) < max((f.position + 1 for f in layout.spread), default=0):
        remedy = "Check that the file is whole, and write NA for a missing value."
    elif separator == "," and any(map(numbers.is_number, row.cells[named:])):
        remedy = "Look for a comma inside a number."
    else:
        return
    raise fault(
        layout.sheet.source,
        row.number,
        f"there are {len(row.cells)} cells, but the header has {named}. {remedy}",
    )
