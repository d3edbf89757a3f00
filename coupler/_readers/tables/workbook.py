"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import Any

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables.sheets import (
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    Row,
    Sheet,
    Stored,
    check_limit,
    quoted,
)

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # what a number's format shows as it is


def workbook_sheets(source: str, content: bytes) -> list[Sheet]:
    """The sheets, with formulas as the values last saved."""
    import openpyxl  # late, because most runs never need it

    with _damage_reported(source), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
        _check_archive(source, content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return [
            Sheet(f"{source}, sheet {quoted(s.title)}", partial(_rows, source, s), s.title)
            for s in book.worksheets
        ]


def _check_archive(source: str, content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        check_limit(source, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            raise DataError(
                f"{source} is a zip archive or a document, not an xlsx workbook. "
                "Unpack it, or save the table as CSV or xlsx."
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                check_limit(source, archive.read(name).count(b"</row>"), MAX_ROWS, "rows")


def _rows(source: str, sheet: Any) -> Iterator[Row]:
    with _damage_reported(source):
        sheet.reset_dimensions()  # some programs write a wrong size
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield Row(number, [_text(cell) for cell in cells])


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in _LITERAL.sub("", cell.number_format or ""):  # 0.25 is shown as 25%
            return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
        return Stored(value)
    return "" if value is None else str(value).strip()


@contextmanager
def _damage_reported(source: str) -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise DataError(
            f"{source} is a damaged workbook ({quoted(str(error))}). Save it again, or as CSV."
        ) from None
