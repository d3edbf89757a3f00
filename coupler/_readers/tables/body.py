"""Which rows below the header are data, and which are totals, rules and notes."""

import re

from mallotus.coupler._basics.errors import UnitError
from mallotus.coupler._readers.tables import headers, numbers
from mallotus.coupler._readers.tables.columns import Column, Wide
from mallotus.coupler._readers.tables.layout import Layout
from mallotus.coupler._readers.tables.sheets import MAX_VALUES, Row, check_limit, fault, quoted


def data_rows(layout: Layout, wide: Wide | None) -> list[Row]:
    """The rows of data, each as long as the header."""
    source, header = layout.sheet.source, layout.header
    labels = [f.position for f in layout.fields if f.column.units is None]
    rows: list[Row] = []
    note = None
    for row in layout.sheet.rows():
        if row.number <= header.number or _is_decoration(row, header):
            continue
        cells = (row.cells + [""] * len(header.cells))[: len(header.cells)]
        keys = [cells[position] for position in labels]
        margin = [] if all(keys) else row.cells[:1]
        if _is_summary([*margin, *(cells[field.position] for field in layout.fields)]):
            continue
        if not rows and _repeats_units(layout, cells):
            continue
        if _is_note(row, keys):
            note = note or row
            continue
        if note:
            raise fault(
                source,
                note.number,
                f"the text {quoted(' '.join(note.cells).strip())} is in the middle of the table. "
                "Remove it or start it with #, and keep one table to a file.",
            )
        _check_width(layout, row)
        rows.append(Row(row.number, cells))
        check_limit(source, len(rows) * len(layout.fields), MAX_VALUES, "values")
    if not rows:
        raise fault(source, header.number, "there are no data below the header. Add the rows.")
    if wide:
        _check_neighbours(layout, rows, wide)
    return rows


def _check_neighbours(layout: Layout, rows: list[Row], wide: Wide) -> None:
    """Refuse unnamed numbers that touch a wide table's block: they may be one more of its kind."""
    spread = [field for field in layout.fields if field.label is not None]
    if not spread:
        return
    known = (headers.TOTAL, headers.MEAN, Column("total", wide.beside))
    block = range(max(spread[0].position - 1, 0), spread[-1].position + 2)
    for position in sorted(set(block) - {field.position for field in layout.fields}):
        header = "".join(layout.header.cells[position : position + 1])
        cells = [cell for row in rows for cell in row.cells[position : position + 1]]
        if any(map(numbers.is_number, cells)) and not headers.named(headers.tidy(header), known):
            raise fault(
                layout.sheet.source,
                layout.header.number,
                f"column {position + 1}, headed {quoted(header)}, holds numbers but is not clear. "
                f"Head it like {quoted(spread[0].header)}, or 'total', or remove it.",
            )


def _is_decoration(row: Row, header: Row) -> bool:
    text = "".join(row.cells)
    is_comment = text.startswith("#") and not re.match(r"#[A-Z/0]+[!?]|#N/A", text)
    return not text.strip("-=_+:|`") or is_comment or row.cells == header.cells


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


def _is_summary(cells: list[str]) -> bool:
    words = (headers.tidy(cell) for cell in cells if cell[:1].isalpha())
    return any(headers.named(word, (headers.TOTAL, headers.MEAN)) for word in words)


def _is_note(row: Row, keys: list[str]) -> bool:
    if any(map(numbers.is_number, keys[:1])):
        return False
    cells = [cell for cell in row.cells if not numbers.is_missing(cell)]
    if not any(re.search(r"[^\W\d_]{3}", cell) for cell in cells):
        return False
    return bool(re.match(r"\D+:", cells[0])) or 2 * sum(map(numbers.is_number, cells)) < len(cells)


def _check_width(layout: Layout, row: Row) -> None:
    """Refuse a row whose cells may have slid under the wrong headers."""
    header, separator = layout.header.cells, layout.sheet.separator
    named = max(i for i, cell in enumerate(header, 1) if cell)
    spaced = separator is not None and separator.startswith(" ")
    if spaced and len(row.cells) != named:
        remedy = "Write NA for a missing value, and no spaces within numbers or names."
    elif separator and any(row.cells[len(header) :]):
        remedy = f"Look for a stray {separator!r}, or one inside a number."
    elif separator and len(row.cells) < max(
        (f.position + 1 for f in layout.fields if f.label is not None), default=0
    ):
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
