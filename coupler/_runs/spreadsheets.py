"""CSV files that a spreadsheet can open without taking a user's text for a formula."""

from pathlib import Path

import pandas as pd

from mallotus.coupler._basics.durable import replacing

_NEEDS_MARK = r"^(?=\s*[=+\-@]|[\t\r'])"


def write_sheet(table: pd.DataFrame, path: Path) -> None:
    """Write a table whole or not at all. Text that could be run gets a leading apostrophe."""
    marked = {
        str(name): column.astype(object).str.replace(_NEEDS_MARK, "'", regex=True)
        for name, column in table.items()
        if len(column) and isinstance(column.iloc[0], str)
    }
    text = table.assign(**marked).to_csv(index=False, lineterminator="\n")
    with replacing(path) as partial:
        # Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without.
        partial.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def unmarked(cell: str) -> str:
    """A cell's text as it was before `write_sheet`."""
    return cell.removeprefix("'")
