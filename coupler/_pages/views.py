"""Values as text, and tables as HTML for notebooks."""

from collections.abc import Iterable
from html import escape
from typing import Any

Table = tuple[list[str], list[list[str]]]  # a head and rows
Section = tuple[str, str, list[Table]]  # a title, a line and tables

ABSENT = "\N{EM DASH}"  # in the place of what one of several models lacks
_LONGEST_VALUE = 160  # characters
# Notebooks align cells to the right, and would read $...$ in a user's text as mathematics.
_BOX = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'
_CELL = '<{tag} style="text-align: left; vertical-align: top">{text}</{tag}>'


def view(title: str, line: str, tables: Iterable[Table]) -> str:
    """Tables under a title."""
    return _BOX.format(f"<p><b>{escape(title)}</b><br>{escape(line)}</p>{_tables(tables)}")


def folded(title: str, line: str, tables: Iterable[Table]) -> str:
    """The same, with the tables shown on a click."""
    summary = f"<summary><b>{escape(title)}</b> · {escape(line)}</summary>"
    return _BOX.format(f"<details>{summary}{_tables(tables)}</details>")


def value_text(value: Any) -> str:
    """A parameter or a setting, cut short if it is long."""
    if isinstance(value, list):
        text = ", ".join(
            f"({value_text(x)})" if isinstance(x, list) else value_text(x) for x in value
        )
    elif isinstance(value, dict):
        text = "; ".join(f"{key}: {value_text(item)}" for key, item in value.items())
    else:
        text = f"{value:.8g}" if isinstance(value, float) else "" if value is None else str(value)
    return text[:_LONGEST_VALUE] + "…" if len(text) > _LONGEST_VALUE else text or "none"


def _tables(tables: Iterable[Table]) -> str:
    return "".join(
        f"<table><thead>{_row('th', head)}</thead>{''.join(_row('td', r) for r in rows)}</table>"
        for head, rows in tables
        if rows
    )


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(_CELL.format(tag=tag, text=escape(cell)) for cell in cells)}</tr>"
