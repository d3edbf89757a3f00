"""What the experiments' commands share: ranges on the command line, and a figure on disk."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from mallotus.coupler import ParameterError
from mallotus.coupler._basics.durable import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def read_ranges(texts: Iterable[str], option: str) -> dict[str, str | None]:
    """Each `role.parameter[=LOW:HIGH]` by name."""
    ranges: dict[str, str | None] = {}
    for text in texts:
        name, equals, ends = (part.strip() for part in text.partition("="))
        if name in ranges:
            raise ParameterError(f"{option} names {name} twice. Keep one.")
        ranges[name] = ends if equals else None
    return ranges


def save_figure(figure: "Figure", path: Path) -> None:
    """Write a PNG file whole or not at all."""
    with replacing(path) as partial:
        figure.savefig(partial, format="png", dpi=120)
