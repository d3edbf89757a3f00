"""Finding a table in a folder by its file's name."""

import re
from collections.abc import Collection
from pathlib import Path

from mallotus.coupler import DataError

_SUFFIX = re.compile(r"\.(csv|tsv|tab|txt|dat|xml|xlsx?|xlsm|ods)(\.gz)?$", re.I)


def stem(path: Path) -> str:
    """A file's name without its format, in lower case and with underscores between words."""
    return re.sub(r"[ -]+", "_", _SUFFIX.sub("", path.name).casefold())


def is_table(path: Path) -> bool:
    """Whether a file is named as a table."""
    return bool(_SUFFIX.search(path.name))


def listed(folder: Path) -> list[Path]:
    """What a folder holds, without hidden files and the locks of open workbooks."""
    try:
        return sorted(p for p in folder.iterdir() if not p.name.startswith((".", "~$")))
    except OSError as error:
        raise DataError(
            f"Cannot read the folder {folder}: {error.strerror}. Name a folder of tables."
        ) from None


def find(folder: Path, stems: Collection[str]) -> Path | None:
    """The one table in a folder that has one of these names, if any."""
    return only(folder, [p for p in listed(folder) if is_table(p) and stem(p) in stems])


def only(folder: Path, found: list[Path]) -> Path | None:
    """The one file that is found for a table, if any."""
    if len(found) > 1:
        raise DataError(
            f"{folder} holds both {found[0].name} and {found[1].name}. Keep one of them there."
        )
    return found[0] if found else None
