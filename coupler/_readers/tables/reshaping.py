"""Tables that lie another way than with a row for each year and a column for each quantity."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables import numbers
from mallotus.coupler._readers.tables.sheets import (
    HEADER_WITHIN,
    Across,
    Row,
    Sheet,
    fault,
    listed,
    quoted,
)

_YEAR = re.compile(r"[xX]?((?:1[89]|2[0-2])\d\d(?:\.0)?\**)")
_NO_UNITS = ("", "NA", "f", "m")  # FLR marks its mortalities with the last two


def by_quantity(sheet: Sheet) -> list[Sheet]:
    """FLR's long form of a whole stock, with a column for each slot; any other sheet as it is.

    Slots by age and slots of all ages together make a sheet each.
    """
    header = Row(0, [])
    with suppress(DataError):  # under the wrong separator
        header = next(sheet.rows(), header)
    slot = next((name for name in ("slot", "qname") if name in header.cells), None)
    if slot is None or "data" not in header.cells:
        return [sheet]
    keys = [name for name in header.cells if name not in ("", slot, "data", "units")]
    tables: dict[bool, dict[tuple[str, ...], tuple[int, dict[str, str]]]] = {}
    for number, cells in islice(sheet.rows(), 1, None):
        if not any(cells):
            continue
        if len(cells) != len(header.cells):
            cause = f"there are {len(cells)} cells, but the header has {len(header.cells)}."
            raise fault(sheet.source, number, f"{cause} Write the file from R again.")
        row = dict(zip(header.cells, cells, strict=True))
        name = row[slot] + ("" if row.get("units", "") in _NO_UNITS else f" ({row['units']})")
        table = tables.setdefault(row.get("age") == "all", {})
        _, values = table.setdefault(tuple(row[key] for key in keys), (number, {}))
        if name in values:
            raise fault(sheet.source, number, f"this {quoted(name)} is given twice. Keep one.")
        values[name] = row["data"]
    sheets = []
    for table in tables.values():
        names = list(dict.fromkeys(name for _, values in table.values() for name in values))
        rows = (
            Row(n, [*key, *(v.get(name, "") for name in names)]) for key, (n, v) in table.items()
        )
        sheets.append(listed(sheet.source, sheet.name, [Row(header.number, keys + names), *rows]))
    return sheets or [sheet]


def turned(sheet: Sheet, year: str) -> Sheet:
    """A sheet with its years across, read down its columns; it is empty if there is no such row."""
    return Sheet(Across(sheet.source), partial(_turned_rows, sheet, year), sheet.name, None, True)


def _turned_rows(sheet: Sheet, year: str) -> Iterator[Row]:
    titles: list[Row] = []
    blocks: list[list[Row]] = []  # VPA prints ten years at a time
    for row in (row for row in sheet.rows() if any(row.cells)):
        if _is_years(row.cells):
            blocks.append([row])
        elif not blocks:
            titles.append(Row(0, row.cells))
            if len(titles) > HEADER_WITHIN:
                return
        elif any(map(numbers.is_number, row.cells[1:])) and not row.cells[0].startswith("#"):
            blocks[-1].append(row)
    if not blocks:
        return
    yield from titles
    for years, *rows in blocks:
        first = next(i for i, cell in enumerate(years.cells) if _YEAR.fullmatch(cell))
        for row in rows:
            is_short = sheet.separator is not None and len(row.cells) < len(years.cells)
            if is_short or any(row.cells[len(years.cells) :]):
                raise fault(
                    sheet.source,
                    row.number,
                    f"there are {len(row.cells)} cells, but the row of years has "
                    f"{len(years.cells)}. Write NA for a missing value, and no spaces in names.",
                )
        yield Row(0, [" ".join(years.cells[:first])])
        yield Row(first, [year, *(" ".join(row.cells[:first]).strip() for row in rows)])
        for i, cell in enumerate(years.cells[first:], first):
            label = found[1] if (found := _YEAR.fullmatch(cell)) else cell
            yield Row(i + 1, [label, *(row.cells[i] if i < len(row.cells) else "" for row in rows)])


def _is_years(cells: list[str]) -> bool:
    """Whether a row is a corner, then years in order, then at most words such as 'Mean'."""
    years = [int(found[1][:4]) for cell in cells if (found := _YEAR.fullmatch(cell))]
    steps = [after - before for before, after in pairwise(years)]
    return (
        bool(steps)
        and not _YEAR.fullmatch(cells[0])
        and (min(steps) > 0 or max(steps) < 0)
        and not any(numbers.is_number(cell) and not _YEAR.fullmatch(cell) for cell in cells)
        and min(map(abs, steps)) <= 5
    )
