"""Text files: their encodings and separators. The header decides later which reading is right."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables.sheets import MAX_ROWS, Row, Sheet, check_limit, fault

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
        separators: tuple[str, ...] = _SEPARATORS
        if declared := _DECLARED.match(text):
            separators, text = (declared[1],), text[declared.end() :]
        sheets += [Sheet(source, partial(_rows, source, text, s), None, s) for s in separators]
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
