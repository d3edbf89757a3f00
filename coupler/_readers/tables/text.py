"""Text files: their encodings and separators. The header decides later which reading is right."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables.fixed_width import fixed_width_rows
from mallotus.coupler._readers.tables.lowestoft import lowestoft_sheets
from mallotus.coupler._readers.tables.sheets import MAX_ROWS, Row, Sheet, check_limit, fault
from mallotus.coupler._readers.tables.xml_records import is_xml, xml_sheet

ALIGNED = "  "  # columns set apart by two spaces or more, whose cells may hold single ones
_SEPARATORS = (",", ";", "\t", "|", " ", ALIGNED)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Digits are the same in all of these, so the choice among them cannot change a value.
_CODE_PAGES = ("cp1252", "cp1251", "cp865", "cp866", "koi8-r", "mac-roman", "utf-8")
_TITLES = 2  # rows that a user may have put above what R wrote
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.I | re.M)
_WORD = re.compile(r'"([^"]*)"|([^ \t]+(?: +[(\[][^)\]]*[)\]])?)')  # `Length (mm)` is one


def text_sheets(source: str, content: bytes) -> list[Sheet]:
    """The file under each encoding and separator that it may have."""
    sheets = []
    for decoded in _decodings(source, content):
        text = _INVISIBLE.sub("", decoded).replace("\r\r\n", "\n")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise DataError(f"{source} is not a text file. Save the table as CSV or xlsx.")
        check_limit(source, text.count("\n"), MAX_ROWS, "rows")
        if is_xml(text):
            return [xml_sheet(source, text)]
        if found := lowestoft_sheets(source, text):
            return found
        separators: tuple[str, ...] = _SEPARATORS
        if declared := _DECLARED.match(text):
            separators, text = (declared[1],), text[declared.end() :]
        sheets += [Sheet(source, partial(_named, source, text, s), None, s) for s in separators]
        sheets.append(Sheet(source, partial(fixed_width_rows, text), last_resort=True))
    return sheets


def _decodings(source: str, content: bytes) -> Iterator[str]:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(content[:400]) / 8:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        yield content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise DataError(
                f"{source} starts as {encoding.upper()} text but is damaged or cut short. "
                "Save it again."
            ) from None
        for page in _CODE_PAGES:
            yield content.removeprefix(codecs.BOM_UTF8).decode(page, errors="replace")


def _named(source: str, text: str, separator: str) -> Iterator[Row]:
    """The rows, with a cell above the row names that R's `write.table` gives no header."""
    rows = _rows(source, text, separator)
    early = list(islice(rows, _TITLES + 2))
    widths = [len(row.cells) for row in early]
    steps = [i for i in range(len(early) - 1) if widths[i] + 1 == widths[i + 1] > 2]
    if steps:
        early += rows
        header, body = early[steps[-1]], [r for r in early[steps[-1] + 1 :] if any(r.cells)]
        names = [row.cells[0] for row in body]
        is_quoted = all(line[:1] in '"' for line in text.split("\n")[header.number - 1 :])
        if all(len(row.cells) == len(header.cells) + 1 for row in body) and (
            names == [str(count + 1) for count in range(len(body))]
            or _counts_up(header.cells)
            or (is_quoted and len(set(names)) == len(body) > 1)
        ):
            early[steps[-1]] = Row(header.number, ["", *header.cells])
    yield from chain(early, rows)


def _counts_up(cells: list[str]) -> bool:
    found = [int(m[1]) for cell in cells if (m := re.fullmatch(r"[Xa]?(\d{1,4})[+.]?", cell))]
    return bool(found) and found == list(range(found[0], found[0] + len(cells)))


def _rows(source: str, text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text)
    if separator.startswith(" "):
        for number, line in enumerate(lines, 1):
            if separator == ALIGNED:
                yield Row(number, re.split(r"[ \t]{2,}|\t", line.strip()))
            else:
                yield Row(number, [(a or b).strip() for a, b in _WORD.findall(line.strip())])
        return
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            # Left open, a quotation mark would swallow the rows below it.
            if reader.line_num > number and any(
                re.search(rf"\n\d[\d.]*{re.escape(separator)}", cell) for cell in cells
            ):
                raise fault(source, number, "a quotation mark is not closed. Remove or close it.")
            yield Row(number, [cell.strip() for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise fault(
            source, number, "a cell is far too long. Look for a quotation mark left open."
        ) from None
