"""What a study leaves in its folder beside the members: small versioned JSON files."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from mallotus.coupler import DataError
from mallotus.coupler.io import check_format, replacing

_FORMAT = 1


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write a file into a message."""
    try:
        yield
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror}. Finished work is kept: mend that, and repeat "
            "the command with --resume."
        ) from None


def write_record(path: Path, content: dict[str, Any]) -> None:
    """Write it whole or not at all."""
    text = json.dumps({"format": _FORMAT, **content}, indent=1, default=np.generic.item)
    with writing(path), replacing(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8")


@contextmanager
def reading(path: Path, command: str) -> Iterator[None]:
    """Turn a file that is missing or malformed into a message; `command` is what writes it."""
    try:
        yield
    except (OSError, ValueError, KeyError, AttributeError, TypeError):
        raise DataError(
            f"{path} is missing or damaged. Write it anew with `mallotus {command}`."
        ) from None


def read_record(path: Path) -> Any:
    """What `write_record` wrote."""
    content = json.loads(path.read_text(encoding="utf-8"))
    check_format(content.get("format"), path, _FORMAT)
    return content
