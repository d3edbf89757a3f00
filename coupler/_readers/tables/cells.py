"""One column's cells as labels or as checked numbers."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from mallotus.coupler._basics.units import conversion
from mallotus.coupler._readers.tables import dates, headers, numbers
from mallotus.coupler._readers.tables.columns import Column
from mallotus.coupler._readers.tables.fields import Field, Layout
from mallotus.coupler._readers.tables.sheets import Row, Stored, doubt, fault, quoted

_MARKED_YEAR = re.compile(
    r"(\d{4}) ?(?:[a-z]\)?|\((?:\d|\D*)\)| \d\)|\^\d|(?:prel|prov|forel|предв)\w*\.?)", re.I
)
_CLASS = re.compile(r"(\d[\d.,]*) ?(?:[-\N{EN DASH}\N{EM DASH}]|to) ?(\d[\d.,]*)")


def is_label(cell: str, column: Column) -> bool:
    """Whether a cell could be what tells its row from the others."""
    if column.dates:
        return dates.is_date(cell)
    return (
        numbers.is_number(_unmarked(cell, column))
        or cell.casefold().rstrip(".") in column.labels
        or headers.is_plus_group(cell, column)
        or (column.ranges and bool(_CLASS.fullmatch(cell)))
    )


def read_cells(layout: Layout, field: Field, rows: list[Row], mark: str | None) -> list[Any]:
    """A value for each row, None where it is missing."""
    source, column, wide = layout.sheet.source, field.column, layout.request.wide
    cells = [row.cells[field.position] for row in rows]
    known: dict[tuple[type, str], Any] = {}
    read: Callable[[str], Any]
    if column.dates:
        read = partial(dates.parse, day_first=dates.day_first(cells))
    elif column.units is None or field.units is None:
        read = partial(_label, column=column, mark=mark, above=_above_the_rest(cells))
    else:
        ungrouped = any(map(numbers.is_ungrouped, set(cells)))
        read = partial(_value, field=field, mark=mark, ungrouped=ungrouped)
    if wide and wide.blank_is_zero and field.label is not None:
        known = {(str, blank): 0.0 for blank in numbers.BLANK}
    for row, cell in zip(rows, cells, strict=True):
        if (key := (type(cell), cell)) in known:
            continue
        try:
            if numbers.is_missing(cell) and not column.gaps:
                raise ValueError(f"is a missing value. Fill in the {column.name}.")
            known[key] = value = None if numbers.is_missing(cell) else read(cell)
            if isinstance(value, int | float) and (cause := out_of_bounds(value, column)):
                raise ValueError(cause)
        except ValueError as error:
            what = quoted(cell) if cell else "the empty cell"
            cause = f"{what} in the column {quoted(field.header)} {error}"
            raise fault(source, row.number, cause) from None
    return [known[type(cell), cell] for cell in cells]


def scaled(number: Decimal, units: str, wanted: str) -> float:
    """In other units, rounded once."""
    scale, offset = (Decimal(repr(part)) for part in conversion(units, wanted))
    return float(number * scale + offset)


def _value(cell: str, field: Field, mark: str | None, ungrouped: bool) -> float:
    units, wanted = field.units or "1", field.column.units or "1"
    if field.column.ranges and (ends := _CLASS.fullmatch(cell)):
        return scaled(_middle(*(numbers.parse(end, mark) for end in ends.groups())), units, wanted)
    number = numbers.parse(cell, mark, ungrouped)
    if numbers.is_percentage(cell) and units != "percent":
        if units != "1" and not isinstance(cell, Stored):
            raise ValueError(f"is in per cent, but its header is in {units}. Write the amount.")
        number /= 100
    return scaled(number, units, wanted)


def _middle(low: Decimal, high: Decimal) -> Decimal:
    """Of a class. One written 9.0-9.4 reaches to 9.5."""
    if not low < high:
        raise ValueError("is no class from a lower to a higher value. Write the number alone.")
    last = Decimal(1).scaleb(int(high.as_tuple().exponent))
    return (low + high + last * (high - low in (4 * last, 9 * last))) / 2


def _unmarked(cell: str, column: Column) -> str:
    """A label without the mark of a footnote or of a plus group."""
    if marked := _MARKED_YEAR.fullmatch(cell):
        return marked[1]
    return cell.removesuffix("+").rstrip() if column.plus_group else cell


def _above_the_rest(cells: list[str]) -> int:
    return max((int(cell) for cell in set(cells) if re.fullmatch(r"\d{1,3}", cell)), default=0) + 1


def _label(cell: str, column: Column, mark: str | None, above: int) -> int:
    if (word := cell.casefold().rstrip(".")) in column.labels:
        return column.labels[word]
    if headers.is_plus_group(cell, column):
        return above
    if whole := re.fullmatch(r"(\d{1,9})(?:[.,]0{1,2})?", cell := _unmarked(cell, column)):
        return int(whole[1])
    number = numbers.parse(cell, mark)
    if number != number.to_integral_value() or abs(number) > 10**9 or numbers.is_percentage(cell):
        raise ValueError(f"is not a whole number. Correct the {column.name}.")
    return int(number)


def out_of_bounds(value: float, column: Column) -> str | None:
    """Why a value is not plausible, if it is not."""
    low, high = column.bounds
    if low <= value <= high and abs(value) < float("inf"):
        return None
    if value < 0 <= low:
        return f"is negative, which no {column.name} can be. Correct it."
    if column.units is None:
        return f"is outside {low:g} to {high:g}. Correct the {column.name}."
    return (
        f"makes {_amount(value, column)}, outside the plausible {low:g} to "
        f"{_amount(high, column)}. Correct the value, or the units in the header"
        f"{' (are the values in mm?)' if column.units == 'cm' and value > high else ''}."
    )


def check_peak(source: str, rows: list[Row], values: dict[Field, list[Any]]) -> None:
    """Refuse values that are all too small, as when centimetres are headed mm."""
    found = [(v, i, f) for f, cells in values.items() for i, v in enumerate(cells) if v and f.units]
    if not found:
        return
    value, index, field = max(found, key=lambda item: item[0])
    cell = rows[index].cells[field.position]
    largest = (
        f"the largest {field.column.name}, {quoted(cell)} in the column {quoted(field.header)}"
    )
    if 0 < value < field.column.peak:
        raise fault(
            source,
            rows[index].number,
            f"{largest}, makes only {_amount(value, field.column)}; at least "
            f"{_amount(field.column.peak, field.column)} is expected. Correct the header's units.",
        )
    is_share = (field.units, field.column.units) == ("percent", "1")
    if is_share and value <= 0.01 and not numbers.is_percentage(cell):
        cause = f"{largest}, is taken as per cent. If these are proportions, remove the %."
        doubt(source, rows[index].number, cause)


def _amount(value: float, column: Column) -> str:
    return f"{value:g}" if column.units == "1" else f"{value:g} {column.units}"
