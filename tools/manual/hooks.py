"""MkDocs hooks: add the generated pages, and redirect links to files outside docs/."""

import os
import re
from functools import cache
from pathlib import Path
from typing import Any

import gallery
import modules
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import components

GENERATORS = {
    "examples/": gallery.pages,
    "reference/components/": components.pages,
    "reference/modules/": modules.pages,
}
LINK = re.compile(r"\[([^\[\]]+)\]\((\.\./[^)#\s]*)[^)\s]*\)")
PRIVATE_TOOLTIP = re.compile(r' title="[^"]*mallotus[\w.]*\._[^"]*"')


def on_config(config: MkDocsConfig) -> None:
    """List the pages of each generated folder in the navigation."""
    config.nav = _expanded(config.nav)


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the generated pages, which exist in memory only."""
    for folder in GENERATORS:
        for path, text in _generated(folder).items():
            files.append(File.generated(config, path, content=text))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Lead a link to an example to its page, and make one to another file of ours plain text.

    A link to a file that does not exist is left for MkDocs to report.
    """
    here = (gallery.DOCS / page.file.src_uri).parent

    def redirected(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(here / link[2]))
        if target.is_relative_to(gallery.DOCS) or not target.exists():
            return link[0]
        if not target.is_relative_to(gallery.ROOT / "examples"):
            return link[1]
        name = target.stem if target in gallery.EXAMPLES else "index"
        return f"[{link[1]}]({os.path.relpath(gallery.DOCS / 'examples', here)}/{name}.md)"

    return LINK.sub(redirected, markdown)


def on_post_page(output: str, **_: Any) -> str:
    """Drop the tooltips in which mkdocstrings names the private module of a type."""
    return PRIVATE_TOOLTIP.sub("", output)


@cache
def _generated(folder: str) -> dict[str, str]:
    return {folder + name: text for name, text in GENERATORS[folder]().items()}


def _expanded(entry: Any) -> Any:
    if isinstance(entry, list):
        return [_expanded(item) for item in entry]
    if isinstance(entry, dict):
        return {title: _expanded(item) for title, item in entry.items()}
    return list(_generated(entry)) if entry in GENERATORS else entry
