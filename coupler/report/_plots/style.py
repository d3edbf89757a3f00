"""What the plots share: colours, axes, and text that is never read as markup."""

import io
import re
from collections.abc import Mapping
from typing import Literal

import matplotlib.dates as mdates
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LinearLocator, MaxNLocator

# Okabe and Ito's colours, then Tol's muted ones: told apart with any common colour blindness.
_COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9",
    "#332288", "#999933", "#882255", "#44aa99", "#ddcc77", "#777777",
)  # fmt: skip
INK, FAINT, LAND, ICE_EDGE = "#1b2733", "#66727e", "#cfcac0", "#19c3ff"
_WIDTH = 11.0  # inches
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show the figure although pyplot was never imported."""
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()


def panels(
    rows: int, columns: int, height: float, widths: list[float] | None = None
) -> tuple[Figure, list[Axes]]:
    """A figure of the common width and its axes, row by row; `height` is that of a row."""
    figure = _Figure(figsize=(_WIDTH, height * rows), layout="constrained")
    found = list(figure.subplots(rows, columns, squeeze=False, width_ratios=widths).flat)
    for axes in found:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(FAINT)
        axes.tick_params(color=FAINT, labelsize=9)
        axes.set_axisbelow(True)
    return figure, found


def tiles(count: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    """The same for some panels in so many columns; the last row may be short."""
    figure, found = panels(-(-count // columns), columns, height)
    for spare in found[count:]:
        spare.remove()
    return figure, found[:count]


def colour(which: int | Literal["ink", "faint", "pale"]) -> str:
    """The colour of a series by its number, or one of three greys."""
    if isinstance(which, str):
        return {"ink": INK, "faint": FAINT, "pale": LAND}[which]
    return _COLOURS[which % len(_COLOURS)]


def plain(text: str) -> str:
    """Text that matplotlib draws as it stands, and that an SVG file can hold."""
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def title(axes: Axes, *parts: str) -> None:
    """Head a panel with those of the parts that are not empty."""
    text = plain(": ".join(filter(None, parts)))
    axes.set_title(text, loc="left", y=1, fontsize=10.5, fontweight="bold", color=INK)


def legend(figure: Figure, entries: Mapping[str, Artist]) -> None:
    """A key above the panels."""
    blank = ["x"] * len(entries)  # matplotlib drops a label that begins with an underscore
    columns = max(1, min(8, 100 // (max(map(len, entries)) + 5)))
    key = figure.legend(
        list(entries.values()), blank, loc="outside upper right", ncols=columns, frameon=False
    )
    for text, label in zip(key.get_texts(), entries, strict=True):
        text.set_text(plain(label))


def note(axes: Axes, text: str) -> None:
    """Say why a panel is empty."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=FAINT)


def amounts(axes: Axes, label: str) -> None:
    """Label and rule the vertical axis."""
    axes.set_ylabel(plain(label))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.grid(axis="y", color="#e4e8ec")


_FIRST_DATE, _LAST_DATE = np.array(["0001-01-01", "9999-12-31"], "datetime64[D]").astype(float)


def dates(axes: Axes, most: int = 12) -> None:
    """Make the horizontal axis one of dates."""
    locator = mdates.AutoDateLocator(minticks=2, maxticks=most)  # type: ignore[no-untyped-call]
    locator.intervald[mdates.MONTHLY].append(12)  # or a narrow panel finds no step that fits
    locator.intervald[mdates.DAILY].append(31)
    locator.intervald[mdates.HOURLY].append(24)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    axes.set_xlabel("Date")
    first, last = axes.get_xlim()
    if first < _FIRST_DATE or last > _LAST_DATE:  # Matplotlib knows no others, even for a margin
        axes.set_xlim(max(first, _FIRST_DATE), min(last, _LAST_DATE))
        axes.xaxis.set_major_locator(LinearLocator(3))
        axes.xaxis.set_major_formatter(lambda days, _: f"{np.datetime64(int(days), 'D')}")


def years(axes: Axes, most: int = 12) -> None:
    """Make the horizontal axis one of ledger years."""
    axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5]))
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.set_xlabel("Year in which the twelve months end")


def number(value: float) -> str:
    """A number for reading: three figures, or whole thousands."""
    if 100 <= abs(value) < 999_999.5:
        text = f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}")
    else:
        text, _, power = f"{value + 0.0:.3g}".partition("e")
        if power:
            text += "\N{MULTIPLICATION SIGN}10" + str(int(power)).translate(_RAISED)
    return text.replace("-", "\N{MINUS SIGN}")


def pretty_units(units: str) -> str:
    """UDUNITS as they are printed; the results' Gg is the field's kt."""
    units = re.sub(r"\bGg\b", "kt", units).replace("delta_degC", "°C").replace("degC", "°C")
    return re.sub(r"(?<=[A-Za-z])(?<!\de)-?\d+", lambda m: m[0].translate(_RAISED), units)


def sentence(text: str) -> str:
    """Text with a capital first letter."""
    return text[:1].upper() + text[1:]
