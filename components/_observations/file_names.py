"""Finding a table in a folder by its file's name."""

import re
from collections.abc import Collection
from pathlib import Path

from mallotus.coupler import DataError

_SUFFIX = re.compile(r"\.(csv|tsv|tab|txt|dat|xlsx?|xlsm|ods)(\.gz)?$", re.I)


def stem(path: Path) -> str:
    """A file's name without its format, in lower case and with underscores between words."""
    return re.sub(r"[ -]+", "_", _SUFFIX.sub("", path.name).casefold())


def find(folder: Path, stems: Collection[str]) -> Path | None:
    """The one table in a folder that has one of these names, if any."""
    try:
        found = sorted(p for p in folder.iterdir() if _SUFFIX.search(p.name) and stem(p) in stems)
    except OSError as error:
        raise DataError(
            f"Cannot read the folder {folder}: {error.strerror}. Name a folder of tables."
        ) from None
    if len(found) > 1:
        raise DataError(
            f"{folder} holds both {found[0].name} and {found[1].name}. Keep one of them there."
        )
    return found[0] if found else None
