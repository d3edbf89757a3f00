"""A table once read, and the checks that look across its rows."""

from collections.abc import Callable, Mapping
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

import attrs

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables.sheets import fault, place


class Record(NamedTuple):
    """Values by column name, None where missing, and the file's row that gave them."""

    row: int
    values: dict[str, Any]


@attrs.frozen
class Table:
    """A long table, in the units asked for."""

    source: str
    header_row: int
    columns: frozenset[str]  # those that the file has
    was_wide: bool
    records: list[Record]
    title: str = ""  # the text above the header
    units: Mapping[str, str] = attrs.field(factory=dict, hash=False)  # the file's, by column
    unread: tuple[str, ...] = ()  # the headers of its other columns

    def fault(self, row: int, cause: str) -> DataError:
        """The error for something wrong in one row."""
        return fault(self.source, row, cause)

    def by(self, *names: str) -> dict[tuple[Any, ...], Record]:
        """The records in the order of some columns, whose values no two rows may share."""
        found: dict[tuple[Any, ...], Record] = {}
        for record in self.records:
            key = tuple(record.values[name] for name in names)
            if (first := found.setdefault(key, record)) is not record:
                what = ", ".join(
                    f"{name} {value:{'%Y-%m-%d' if isinstance(value, datetime) else 'g'}}"
                    for name, value in zip(names, key, strict=True)
                )
                there = place(self.source, first.row)
                raise self.fault(
                    record.row, f"{what} is given twice, here and in {there}. Keep one."
                )
        return dict(sorted(found.items()))

    def check_unbroken(
        self, what: str, rows: dict[int, int], spell: Callable[[int], str] = str
    ) -> None:
        """Refuse a gap in a series of whole numbers, each given with its row."""
        for before, after in pairwise(sorted(rows)):
            if after - before > 1:
                gap = f"the {what} {spell(before + 1)} is"
                if after - before > 2:
                    gap = f"the {what}s {spell(before + 1)} to {spell(after - 1)} are"
                raise self.fault(
                    rows[after],
                    f"{gap} missing, between {spell(before)} and {spell(after)}. "
                    "Fill the gap, or keep only the rows on one side of it.",
                )

    def rows_of(self, name: str) -> dict[int, int]:
        """The first row of each value in a column of labels."""
        return {record.values[name]: record.row for record in reversed(self.records)}
