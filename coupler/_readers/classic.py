"""Finds classic NetCDF files that are cut short, which the NetCDF library would pad with zeros.

The library does not tell where a variable lies in the file, so the header is read here.
"""

import math
from pathlib import Path
from typing import BinaryIO

from mallotus.coupler._basics.errors import DataError

_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), start=1))  # by NetCDF type
_VERSIONS = (b"CDF\x01", b"CDF\x02", b"CDF\x05")


def check_whole(path: Path) -> None:
    """Refuse a classic NetCDF file that is shorter than its header says."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if (magic := file.read(4)) not in _VERSIONS:
            return
        try:
            ends = _Header(file, magic[3], size).ends()
        except (EOFError, LookupError):
            raise DataError(
                f"{path} is truncated or damaged in its header, so no variable can be read. "
                "Copy or download it again."
            ) from None
    if lost := [repr(name) for name, end in ends.items() if end > size]:
        raise DataError(
            f"{path} is truncated: it has {size:,} of {max(ends.values()):,} bytes, and lacks "
            f"values of {', '.join(lost)}. Copy or download it again."
        )


def _padded(size: int) -> int:
    return size + -size % 4


class _Header:
    def __init__(self, file: BinaryIO, version: int, size: int) -> None:
        self._file, self._size = file, size
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def ends(self) -> dict[str, int]:
        """The byte at which each variable ends."""
        records = self._number()
        lengths = [(self._name(), self._number())[1] for _ in self._list()]
        self._skip_attributes()
        ends, by_record = {}, {}
        for _ in self._list():
            name = self._name()
            shape = [lengths[self._number()] for _ in range(self._number())]
            self._skip_attributes()
            size = _BYTES[self._number(4)] * math.prod(filter(None, shape))
            self._number()  # the size again, which overflows in large files
            ends[name] = self._number(self._offset_bytes) + size
            if 0 in shape:
                by_record[name] = size
        sizes = list(by_record.values())
        stride = sizes[0] if len(sizes) == 1 else sum(map(_padded, sizes))
        if records != 256**self._count_bytes - 1:  # which stands for "not counted"
            for name in by_record:
                ends[name] = ends[name] + (records - 1) * stride if records else 0
        return ends

    def _take(self, size: int) -> bytes:
        if size > self._size or len(taken := self._file.read(size)) < size:
            raise EOFError
        return taken

    def _number(self, size: int = 0) -> int:
        return int.from_bytes(self._take(size or self._count_bytes), "big")

    def _name(self) -> str:
        size = self._number()
        return self._take(_padded(size))[:size].decode(errors="replace")

    def _list(self) -> range:
        self._number(4)
        return range(self._number())

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._name()
            self._take(_padded(_BYTES[self._number(4)] * self._number()))
