"""Text whose columns are told by where they stand, as StoX and printed reports have them."""

import re
from collections.abc import Iterator

from mallotus.coupler._readers.tables import numbers
from mallotus.coupler._readers.tables.sheets import Row

_WORD = re.compile(r"\d[\d.,]*\d ?[-\N{EN DASH}] ?\d[\d.,]*(?= *\|)|[^\s|]+")
_WIDEST = 5000  # characters

Span = tuple[int, int]


def fixed_width_rows(text: str) -> Iterator[Row]:
    """Each word under the column of numbers that is nearest; nothing, unless those line up."""
    lines = text.expandtabs().split("\n")
    if max(map(len, lines)) > _WIDEST:
        return
    words = [list(_WORD.finditer(line)) for line in lines]
    data = [line for line in words if _is_data([word[0] for word in line])]
    columns = _merged(sorted({word.span() for line in data for word in line}))
    known: dict[Span, int] = {}

    def column_of(word: re.Match[str]) -> int:
        if (span := word.span()) not in known:
            gaps = [max(left, span[0]) - min(right, span[1]) for left, right in columns]
            known[span] = gaps.index(min(gaps))
        return known[span]

    if not data or any(len(set(map(column_of, line))) < len(line) for line in data):
        return
    for number, line in enumerate(words, 1):
        cells: list[list[str]] = [[] for _ in columns]
        for word in line:
            cells[column_of(word)].append(word[0])
        yield Row(number, [" ".join(cell) for cell in cells])


def _is_data(words: list[str]) -> bool:
    """Whether a line has a label first, such as a year or a class of length, and numbers after."""
    return (
        len(words) > 1
        and words[0][0].isdigit()
        and all(numbers.is_number(word) or numbers.is_missing(word) for word in words[1:])
    )


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for left, right in spans:
        if merged and left < merged[-1][1]:
            merged[-1] = merged[-1][0], max(right, merged[-1][1])
        else:
            merged.append((left, right))
    return merged
