"""What a study leaves in its folder beside the members: small versioned JSON files."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from mallotus.coupler import DataError
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import FORMAT_VERSION, check_format

_Read = TypeVar("_Read")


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
    text = json.dumps({"format": FORMAT_VERSION, **content}, indent=1)
    with writing(path), replacing(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8")


def read_record(path: Path, build: Callable[[dict[str, Any]], _Read], command: str) -> _Read:
    """What `build` makes of a record; `command` is the one that writes it."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        check_format(content.get("format"), path)
        return build(content)
    except (OSError, ValueError, KeyError, AttributeError, TypeError):
        raise DataError(
            f"{path} is missing or damaged. Write it anew with `mallotus {command}`."
        ) from None
