"""The Lowestoft format of VPA and SAM: two free lines, the years, the ages, a code, the values."""

import re

from mallotus.coupler._readers.tables.sheets import (
    MAX_VALUES,
    Row,
    Sheet,
    check_limit,
    fault,
    listed,
)

_YEAR, _REMARK = r"(?:1[89]|2\d)\d\d", r"(?:[ \t,]+[^\d\s,].*|[ \t,]*)\n"
_HEAD = re.compile(
    r"(?P<title>(?:.*\n){1,3}?).*\n"
    rf"[ \t]*(?P<years>{_YEAR}[ \t,]+{_YEAR}){_REMARK}"
    rf"\s*(?P<ages>\d\d?[ \t,]+\d\d?){_REMARK}"
    rf"\s*(?P<code>[1235]){_REMARK}"
)
_BY_YEAR, _BY_AGE = "15", "12"  # the codes: 1 is a matrix, 2 a row, 3 one value, 5 a column
_WORD = re.compile(r"[^\s,]+")


def lowestoft_sheets(source: str, text: str) -> list[Sheet]:
    """The values by year and age, and for a column also by year alone; none for another format."""
    if not (head := _HEAD.match(text)):
        return []
    years, ages = (_range(head[name]) for name in ("years", "ages"))
    last, code = head[0].count("\n"), head["code"]
    if not years or not ages:
        raise fault(
            source, 3, "the years or the ages run backwards. Give the first, then the last."
        )
    check_limit(source, len(years) * len(ages), MAX_VALUES, "values")
    height, width = len(years) if code in _BY_YEAR else 1, len(ages) if code in _BY_AGE else 1
    lines = enumerate(text[head.end() :].split("\n"), last + 1)
    data = ((n, line.partition("#")[0]) for n, line in lines if re.search(r"\d|NA", line))
    cells = [(n, word) for n, line in data for word in _WORD.findall(line)]
    starts = [i for i, (n, _) in enumerate(cells) if not i or cells[i - 1][0] != n]
    if len(cells) != height * width or (width > 1 and {*range(0, len(cells), width)} - {*starts}):
        raise fault(
            source,
            last,
            f"the years, ages and code of this Lowestoft file call for {height} rows of {width} "
            f"values, but {len(cells)} follow in {len(starts)} rows. Correct the one or the other.",
        )
    rows = []
    for count, year in enumerate(years):
        own = cells[count % height * width :][:width]
        values = ["NA" if re.fullmatch(r"-(1|9+)(\.0*)?", word) else word for _, word in own]
        rows.append(Row(own[0][0], [str(year), *values]))
    titles = [Row(1, [line.strip(" \t,")]) for line in head["title"].splitlines()]
    spread = [Row(n, [year, *values * (len(ages) // width)]) for n, (year, *values) in rows]
    sheets = [listed(source, None, [*titles, Row(last, ["year", *map(str, ages)]), *spread])]
    if width == 1:
        sheets.append(listed(source, None, [*titles, Row(last, ["year", "data"]), *rows]))
    return sheets


def _range(text: str) -> range:
    first, last = map(int, _WORD.findall(text))
    return range(first, last + 1)
