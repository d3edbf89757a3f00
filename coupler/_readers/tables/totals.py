"""Checking a table against its own totals."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from mallotus.coupler._basics.errors import UnitError
from mallotus.coupler._readers.tables import headers, numbers
from mallotus.coupler._readers.tables.body import TotalRow
from mallotus.coupler._readers.tables.cells import is_label, scaled
from mallotus.coupler._readers.tables.fields import Field, Layout
from mallotus.coupler._readers.tables.sheets import Row, doubt, fault, quoted

_SLACK = 0.01  # of a total, besides what the rounding of the cells explains
_OTHER_UNITS = 5  # a factor between most totals and their sums that no slip of the pen makes


class _Amount(NamedTuple):
    value: float
    rounding: float


class _Sum(NamedTuple):
    """Of some amounts."""

    value: float
    rounding: float
    least: float
    most: float

    @classmethod
    def of(cls, amounts: Iterator[_Amount | None]) -> "_Sum | None":
        if not (found := [amount for amount in amounts if amount]):
            return None
        values = [amount.value for amount in found]
        return cls(sum(values), sum(a.rounding for a in found), min(values), max(values))

    def fits(self, total: _Amount, adds: bool) -> bool:
        slack = self.rounding + total.rounding + _SLACK * abs(total.value)
        return abs(self.value - total.value) <= slack or (
            not adds and self.least <= total.value <= self.most
        )


class _Miss(NamedTuple):
    row: Row
    field: Field
    factor: float  # the sum over the total


def check_totals(layout: Layout, rows: list[Row], totals: list[TotalRow], mark: str | None) -> None:
    """Warn of totals that are not the sum of their parts; refuse them if the units must be off."""
    source = layout.sheet.source
    across = list(_across(layout, rows, mark))
    off = [miss for miss in across if miss and not 1 / _OTHER_UNITS < miss.factor < _OTHER_UNITS]
    if layout.spread and 2 * len(off) > len(across) and off[0].field.column.adds:
        example = quoted(f"{layout.spread[0].header} ({off[0].field.column.example})")
        raise fault(
            source,
            off[0].row.number,
            f"{_told(off[0])}, and most rows are as far off. Give the units of the cells in each "
            f"header, as in {example}.",
        )
    for misses in ([miss for miss in across if miss], list(_down(layout, rows, totals, mark))):
        if misses:
            more = f" Nor do {len(misses) - 1} more totals add up." * (len(misses) > 1)
            cause = f"{_told(misses[0])}. The parts are used as they are." if layout.spread else ""
            doubt(source, misses[0].row.number, (cause or f"{_told(misses[0])}.") + more)


def _told(miss: _Miss) -> str:
    cell, header = quoted(miss.row.cells[miss.field.position]), quoted(miss.field.header)
    size = f"{miss.factor:.3g} times that" if miss.factor < float("inf") else "more"
    return f"the total in the column {header} is {cell}, but its parts sum to {size}"


def _amount(row: Row, field: Field, mark: str | None) -> _Amount | None:
    with suppress(ValueError):  # only the cells that are used must be numbers
        number = numbers.parse(row.cells[field.position], mark or ".")
        half = Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)
        value, more = (
            scaled(n, field.units or "1", field.column.units or "1")
            for n in (number, number + half)
        )
        return _Amount(value, more - value)
    return None


def _missed(row: Row, field: Field, total: _Amount, parts: _Sum) -> _Miss:
    return _Miss(row, field, parts.value / total.value if total.value else float("inf"))


def _across(layout: Layout, rows: list[Row], mark: str | None) -> Iterator[_Miss | None]:
    """For each row with a total of more than nothing, how it fails; None if it holds."""
    if (field := layout.total) is None:
        return
    for row in rows:
        total = _amount(row, field, mark)
        parts = _Sum.of(_amount(row, part, mark) for part in layout.parts)
        if total and parts and (total.value or parts.value):
            yield (
                None if parts.fits(total, field.column.adds) else _missed(row, field, total, parts)
            )


def _down(
    layout: Layout, rows: list[Row], totals: list[TotalRow], mark: str | None
) -> Iterator[_Miss]:
    """A row of totals may sum the rows since the last one, or all that share its labels."""
    keys = [field for field in layout.fields if field.column.units is None]
    groups: dict[tuple[int, ...], dict[tuple[str, ...], list[Row]]] = {}
    sums: dict[tuple[object, ...], _Sum | None] = {}
    begin = end = 0
    for row, remark, after in totals:
        if after > end:
            begin, end = end, after
        shared = tuple(f.position for f in keys if is_label(row.cells[f.position], f.column))
        if shared not in groups:
            groups[shared] = defaultdict(list)
            for each in rows:
                groups[shared][tuple(each.cells[place] for place in shared)].append(each)
        labels = tuple(row.cells[place] for place in shared)
        choices = {(begin, end): rows[begin:end], (shared, labels): groups[shared][labels]}
        for field in layout.fields:
            if field.units is None or field.column.ranges:
                continue
            units = field.units
            if remark and field.column == layout.request.main:
                with suppress(UnitError):  # as in `Total, all areas`
                    units = headers.units_in(remark, units)
            if (total := _amount(row, field._replace(units=units), mark)) is None:
                continue
            for name, chosen in choices.items():
                if (name, field) not in sums:
                    sums[name, field] = _Sum.of(_amount(each, field, mark) for each in chosen)
            found = [parts for name in choices if (parts := sums[name, field])]
            if found and not any(parts.fits(total, field.column.adds) for parts in found):
                yield _missed(row, field, total, found[0])
