"""Opening a file by what it holds, whatever its name says."""

import gzip
import io
import zlib
from pathlib import Path

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.tables.sheets import MAX_BYTES, Sheet, check_limit
from mallotus.coupler._readers.tables.text import text_sheets
from mallotus.coupler._readers.tables.workbook import workbook_sheets

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls) or a workbook with a password",
    b"%PDF": "a PDF",
    b"\x89HDF": "a NetCDF or HDF file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
    b"{\\rtf": "a rich text document",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"version https://git-lfs": "a Git LFS pointer",
}


def open_sheets(path: Path) -> list[Sheet]:
    """Every sheet of a workbook, or every likely reading of a text file."""
    source, content = str(path), _content(path)
    if content.startswith(b"PK\x03\x04"):
        return workbook_sheets(source, content)
    start = content[:100].lstrip().lower()
    for mark, kind in _OTHER_FORMATS.items():
        if start.startswith(mark.lower()):
            raise DataError(f"{source} is {kind}. Save the table as CSV or xlsx.")
    return text_sheets(source, content)


def _content(path: Path) -> bytes:
    try:
        check_limit(str(path), path.stat().st_size, MAX_BYTES, "bytes")
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)  # a pipe has no size to check first
        if content.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(content)) as unpacked:
                content = unpacked.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise DataError(f"There is no file {path}. Check the name and the folder.") from None
    except IsADirectoryError:
        raise DataError(f"{path} is a folder. Name the table's file in it.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise DataError(f"{path} is a damaged gzip file. Copy or download it again.") from None
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}.") from None
    check_limit(str(path), len(content), MAX_BYTES, "bytes")
    return content
