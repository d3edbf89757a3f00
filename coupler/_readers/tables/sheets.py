"""A file as rows of text cells, before anything is known of their meaning."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from mallotus.coupler._basics.errors import DataError, MallotusWarning

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_VALUES = 1_000_000
HEADER_WITHIN = 100  # rows that are not empty


class Stored(str):
    """A number that a workbook held as a number, so that its point is surely a decimal point."""


class Across(str):
    """The name of a file whose columns are read as rows."""


class Row(NamedTuple):
    """Trimmed cells, and the number that an editor or a spreadsheet shows beside them."""

    number: int
    cells: list[str]


class Sheet(NamedTuple):
    """A workbook's sheet, or one way to decode and split a text file."""

    source: str
    rows: Callable[[], Iterator[Row]]
    name: str | None = None
    separator: str | None = None
    last_resort: bool = False  # whether it is tried only if no other has the header


def fault(source: str, row: int, cause: str) -> DataError:
    """The error for something wrong in one row."""
    return DataError(f"{source}, {place(source, row)}: {cause}")


def doubt(source: str, row: int, cause: str) -> None:
    """Warn of something in one row."""
    warnings.warn(str(fault(source, row, cause)), MallotusWarning, stacklevel=2)


def place(source: str, row: int) -> str:
    """Where the user finds a row."""
    return f"{'column' if isinstance(source, Across) else 'row'} {row}"


def listed(source: str, name: str | None, rows: Sequence[Row]) -> Sheet:
    """A sheet of rows that were made of another form."""
    check_limit(source, sum(len(row.cells) for row in rows), MAX_VALUES, "values")
    return Sheet(source, lambda: iter(rows), name)


def quoted(cell: str) -> str:
    """A user's text for a message: short, on one line and without control characters."""
    return repr(cell if len(cell) <= 60 else f"{cell[:57]}...")


def check_limit(source: str, count: int, limit: int, what: str) -> None:
    """Refuse a file that is far larger than any real table."""
    if count > limit:
        raise DataError(
            f"{source} has more than {limit:,} {what}, the limit for a table. "
            "Check that it is the right file, or save only the table itself."
        )
