"""A component's files: settings that hold a table or the like, and can be given as a path."""

import os
from collections.abc import Callable
from typing import Any

import attrs

from mallotus.coupler._basics.errors import DataError

_KEY = "mallotus file"


class _NoFileError(DataError, TypeError):
    """Something of another kind in a file's place."""


def from_file(
    read: Callable[[Any], object], kind: type, about: str, *, default: Any = attrs.NOTHING
) -> Any:
    """Declare a setting that holds what `read` makes of a file, such as a table.

    It takes a path, also from `Model.set` and the command line, or an object of that `kind`.
    `about` says what the file holds. With `default=None` it may be left out.
    """

    def convert(value: object, component: object, field: "attrs.Attribute[Any]") -> object:
        if isinstance(value, str | os.PathLike):
            return read(value)
        if value is default or isinstance(value, kind):
            return value
        raise _NoFileError(
            f"{type(component).__name__}.{field.name} got a {type(value).__name__}. Give it the "
            f"path of a file with {about}, or what {read.__name__} returns."
        )

    converter: Any = attrs.Converter(convert, takes_self=True, takes_field=True)
    return attrs.field(default=default, converter=converter, metadata={_KEY: about})


def files_of(cls: type) -> dict[str, str]:
    """What each of a component class's files holds, by the setting's name."""
    return {f.name: f.metadata[_KEY] for f in attrs.fields(cls) if _KEY in f.metadata}
