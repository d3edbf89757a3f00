"""Finding the header: which sheet or separator, and which row or two."""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables import headers
from mallotus.coupler._readers.tables.fields import Layout, Request, read_header
from mallotus.coupler._readers.tables.reshaping import by_quantity, turned
from mallotus.coupler._readers.tables.sheets import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    Row,
    Sheet,
    check_limit,
    fault,
    quoted,
)


def find_layout(source: str, sheets: Sequence[Sheet], request: Request) -> Layout:
    """The one header that has the columns; else an error about the nearest to it."""
    usual = [each for sheet in sheets if not sheet.last_resort for each in by_quantity(sheet)]
    bests, unreadable = _best_of_each(usual, request)
    if not any(layout.is_clear for layout in bests):
        others = [sheet for sheet in sheets if sheet.last_resort]
        if request.year is not None:
            others += [turned(sheet, request.year.name) for sheet in sheets]
        more, errors = _best_of_each(others, request)
        bests += [layout for layout in more if layout.is_whole]
        unreadable += errors
    best = max(bests, key=lambda layout: layout.merit, default=None)
    if unreadable and (best is None or best.missing):
        raise unreadable[0]
    if best is None:
        raise DataError(f"{source} is empty. Check that it was saved or copied whole.")
    if len(names := dict.fromkeys(b.sheet.name for b in bests if b.sheet.name and b.is_whole)) > 1:
        raise DataError(
            f"{source} has such a table on several sheets: {', '.join(map(quoted, names))}. "
            "Choose one with sheet=, or save it alone."
        )
    _check(best)
    return best


def _best_of_each(sheets: list[Sheet], request: Request) -> tuple[list[Layout], list[DataError]]:
    bests, unreadable = [], []
    for sheet in sheets:
        candidates: list[Layout] = []
        try:
            candidates.extend(_candidates(sheet, request))
        except DataError as error:  # perhaps only under the wrong separator
            unreadable.append(error)
        if whole := [layout for layout in candidates if layout.is_whole][:3]:
            # A row that reads as the header's second is that, and no data.
            bests.append(max(whole, key=lambda it: (it.merit, it.is_clear and it.header.number)))
        elif candidates:
            bests.append(max(candidates, key=lambda layout: layout.merit))
    return bests, unreadable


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
    found = False
    for row in islice((row for row in sheet.rows() if any(row.cells)), HEADER_WITHIN):
        width = max(i for i, cell in enumerate(row.cells, 1) if cell)
        check_limit(sheet.source, width, MAX_COLUMNS, "columns")
        joined = None
        if above and sum(map(bool, above[-1].cells)) > 1:
            layouts = (read_header(sheet, *each, request) for each in _joined(above, row, request))
            clear = (layout for layout in layouts if layout.is_clear)
            if joined := max(clear, key=lambda layout: len(layout.fields), default=None):
                yield joined
        if found:
            return
        yield (layout := read_header(sheet, row, above, request))
        found = layout.is_clear or joined is not None
        above.append(row)


def _joined(above: list[Row], row: Row, request: Request) -> Iterator[tuple[Row, list[Row]]]:
    """A header of two rows, and its titles: cell by cell, and with upper cells that span others."""
    pairs = list(zip_longest(above[-1].cells, row.cells, fillvalue=""))
    yield Row(row.number, [" ".join(pair).strip() for pair in pairs]), above[:-1]
    cells: list[str] = []
    titles, spanning = above[:-1], ""
    for upper, lower in pairs:
        spanning = upper or (spanning if lower else "")
        if request.wide and cells and headers.label_in(headers.tidy(lower), request.wide.label):
            titles.append(Row(above[-1].number, [upper]))
            cells.append(lower)
            spanning = ""
        else:
            cells.append(f"{spanning} {lower}".strip())
    yield Row(row.number, cells), titles
