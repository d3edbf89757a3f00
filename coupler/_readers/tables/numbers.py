"""Numbers as written in cells. They stay decimal until converted, so units cost no rounding."""

import re
from collections.abc import Iterable
from decimal import Decimal

from mallotus.coupler._readers.tables.sheets import Stored, quoted

BLANK = frozenset({"", "+", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}"})
_MISSING = BLANK | {"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", ".", "..", "н/д"}
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[\s'\u2019]\d{3})+(?:[.,]\d*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FOOTNOTE = "*†‡^"
_RAISED_MARK = re.compile(r"(?<=\d)(?<!\b10)[¹²³⁴-⁹]\)?$")  # but 10³ may be a power
_OTHER = {".": ",", ",": "."}
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d{1,3})?"
    )
    for mark, other in _OTHER.items()
}


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.casefold() in _MISSING


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return bool(_marks(_bare(cell)))


def is_percentage(cell: str) -> bool:
    """Whether a number carries its own per cent sign."""
    return cell.rstrip(_FOOTNOTE).endswith("%")


def mostly_numbers(cells: Iterable[str]) -> bool:
    """Whether a row looks like data, and not like a title or a note."""
    filled = [is_number(cell) for cell in cells if not is_missing(cell)]
    return sum(filled) > 1 and 2 * sum(filled) >= len(filled)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of most of the cells that can be read in one way only."""
    marks = (_marks(_bare(cell)) for cell in cells if not isinstance(cell, Stored))
    shown = [found[0] for found in marks if len(found) == 1]
    return max(".,", key=shown.count) if shown else None


def is_ungrouped(cell: str) -> bool:
    """Whether a cell shows that its column does without points or commas between thousands."""
    return not isinstance(cell, Stored) and bool(re.match(r"\d{4}", _bare(cell)))


def parse(cell: str, mark: str | None, ungrouped: bool = False) -> Decimal:
    """A cell's value, given its table's decimal mark. A ValueError says what is wrong."""
    text = _bare(cell)
    if not (marks := _marks(text)):
        is_date = re.match(r"\d{4}-\d\d-\d\d|\d\d?[./-]\w+[./-]\d+$", text)
        raise ValueError(
            "is a date, perhaps made by a spreadsheet. Type the number again."
            if is_date
            else "is not a number. Write the number alone."
        )
    if isinstance(cell, Stored):
        return Decimal(text)
    if _EITHER.fullmatch(text) and (mark is None or (ungrouped and mark not in text)):
        raise ValueError(
            f"may have a thousands mark or a decimal mark. Write {text[:-4]}{text[-3:]} for the "
            f"one or {text[:-4]}{mark or text[-4]}{text[-3:]}0 for the other."
        )
    mark = mark or marks[0]
    if mark not in marks:
        raise ValueError(
            f"does not use the decimal mark {quoted(mark)} of the other rows. Use one throughout."
        )
    return Decimal(text.replace(_OTHER[mark], "").replace(mark, "."))


def _bare(cell: str) -> str:
    text = cell.removeprefix("'").replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    text = _RAISED_MARK.sub("", text).rstrip(_FOOTNOTE).removesuffix("%").rstrip()
    return re.sub(r"[\s'\u2019]", "", text) if _SPACED.fullmatch(text) else text


def _marks(text: str) -> list[str]:
    return [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(text)]
