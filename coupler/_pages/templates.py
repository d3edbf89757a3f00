"""Filling a page's template, and writing the page."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import jinja2

from mallotus.coupler._basics.durable import replacing


def template(
    file: Path, *folders: Path, filters: Mapping[str, Callable[..., Any]] | None = None
) -> jinja2.Template:
    """One that escapes all values. It may include files from beside it, the folders and here."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([file.parent, *folders, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= filters or {}
    return environment.get_template(file.name)


def write_page(target: Path, pieces: Iterable[str]) -> None:
    """Replace a file only once all of the new one is written."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as draft, draft.open("w", encoding="utf-8", errors="replace") as file:
        file.writelines(pieces)
