"""Settings and parameters in TOML files."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from mallotus.coupler._basics.errors import DataError


def read_parameters(path: str | os.PathLike[str]) -> dict[str, object]:
    """The parameters in a TOML file, as `Model.set` takes them."""
    return by_full_name(read_toml(Path(path), "parameters"), path)


def read_toml(path: Path, what: str) -> dict[str, Any]:
    """A file's table; `what` names its content in messages."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise DataError(f"Cannot read the {what} in {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise DataError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise DataError(
            f"{path} is not valid TOML: {error}. Write lines such as "
            'krill.recruitment = "100 m-2 yr-1", with quotes round a value that has units.'
        ) from None


def by_full_name(table: Mapping[str, object], source: object) -> dict[str, object]:
    """Parameters as `Model.set` takes them, however the table nests them."""
    values: dict[str, object] = {}
    for name, value in _flattened(table):
        if name in values:
            raise DataError(f"{source} sets {name} twice. Keep one.")
        values[name] = value
    return values


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
