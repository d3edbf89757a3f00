"""A coupling graph as an N-squared diagram, which stays legible however many links there are.

The roles run down the diagonal. A link leaves its writer along the row, turns at its label, and
reaches its reader along the column. All lengths are in points.
"""

import io
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch
from matplotlib.textpath import text_to_path

from mallotus.coupler.graphs._text import (
    STYLES,
    Graph,
    Link,
    Style,
    link_notes,
    link_units,
    links,
    role_notes,
    roles,
    title,
)

_FONT = "DejaVu Sans"  # comes with matplotlib, so the layout is the same everywhere
_LEADING, _PADDING, _GAP, _MARGIN = 1.25, 3.0, 7.0, 14.0
_TEXT, _WIRE = "#1b2733", "#7d8791"
_ROLE = Style("#1f3a52", "#1f3a52", False, "role")
_HOW_TO_READ = (
    "Roles run from top left to bottom right. A link leaves its writer along the row, "
    "turns at its label, and reaches its reader along the column."
)


class _Line(NamedTuple):
    text: str
    size: float
    colour: str = _TEXT
    bold: bool = False

    @property
    def font(self) -> FontProperties:
        return FontProperties(
            family=[_FONT], size=self.size, weight="bold" if self.bold else "normal"
        )

    @property
    def width(self) -> float:
        return float(text_to_path.get_text_width_height_descent(self.text, self.font, False)[0])


class _Box:
    def __init__(self, style: Style, *lines: _Line) -> None:
        self.style, self.lines = style, lines
        self.width = max(line.width for line in lines) + 3 * _PADDING
        self.height = sum(line.size for line in lines) * _LEADING + 2 * _PADDING


def diagram(graph: Graph) -> Figure:
    """The diagram as a matplotlib Figure, sized to fit its labels."""
    order = roles(graph)
    count = len(order)
    cells = {(n, n): [_role_box(graph, role)] for n, role in enumerate(order)}
    for writer, reader, link in links(graph):
        cells.setdefault((order.index(writer), order.index(reader)), []).append(_link_box(link))

    widths, heights = [0.0] * count, [0.0] * count
    for (row, column), boxes in cells.items():
        widths[column] = max(widths[column], *(box.width for box in boxes))
        heights[row] = max(heights[row], _height(boxes))
    heading = [_Line(title(graph), 15, bold=True), _Line(_HOW_TO_READ, 10)]
    key = [_Box(style, _Line(style.meaning, 10)) for style in STYLES.values()]
    xs = _centres(widths, _MARGIN)
    ys = _centres([height + _GAP for height in heights], _MARGIN + 72)
    key_xs = _centres([box.width for box in key], _MARGIN)
    right = max(
        xs[-1] + widths[-1] / 2,
        key_xs[-1] + key[-1].width / 2,
        *(_MARGIN + line.width for line in heading),
    )
    axes, figure = _canvas(right + _MARGIN, ys[-1] + heights[-1] / 2 + _MARGIN)

    for n, line in enumerate(heading):
        _write(axes, line, _MARGIN, _MARGIN + 8 + 20 * n, "left")
    for box, x in zip(key, key_xs, strict=True):
        _draw(axes, [box], x, _MARGIN + 50, box.width)
    for (row, column), boxes in cells.items():
        _draw(axes, boxes, xs[column], ys[row], widths[column])
        if row != column:
            side = 1 if row > column else -1
            tip = ys[column] + side * _height(cells[column, column]) / 2
            axes.plot([xs[row], xs[column], xs[column]], [ys[row], ys[row], tip], _WIRE, lw=0.9)
            head = [xs[column] - 4, xs[column], xs[column] + 4]
            axes.fill(head, [tip + 8 * side, tip, tip + 8 * side], _ROLE.ink, lw=0, zorder=3)
    return figure


def graph_image(graph: Graph, kind: str) -> bytes:
    """The diagram as the content of an "svg" or a "png" file, the same each time."""
    content = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "mallotus", "svg.fonttype": "none"}):
        diagram(graph).savefig(content, format=kind, dpi=130, metadata={"Date": None})
    return content.getvalue()


def _role_box(graph: Graph, role: str) -> _Box:
    node = graph.nodes[role]
    return _Box(
        _ROLE,
        _Line(role, 11, "white", bold=True),
        _Line(node["component"], 8.5, "#d5e2ee"),
        *(_Line(note, 8.5, "#ffd98a") for note in role_notes(node)),
    )


def _link_box(link: Link) -> _Box:
    style = STYLES[link["timing"]]
    details = [link_units(link, "→"), ", ".join(link_notes(link))]
    if link["source_units"] == link["units"]:  # short enough to share a line
        details = [" ".join(details).strip()]
    ink = "#48525c" if link["timing"] == "start of step" else style.ink
    return _Box(
        style,
        *(_Line(part, 9) for part in _folded(link["variable"])),
        *(_Line(detail, 8.5, ink) for detail in details if detail),
    )


def _folded(name: str, longest: int = 17) -> list[str]:
    """A long name in pieces, broken after underscores, so that it does not widen its column."""
    cut = name.rfind("_", 1, longest) + 1
    return [name[:cut], *_folded(name[cut:])] if cut and len(name) > longest else [name]


def _height(boxes: Iterable[_Box]) -> float:
    return sum(box.height for box in boxes)


def _centres(sizes: list[float], start: float) -> list[float]:
    ends = accumulate(size + _GAP for size in sizes)
    return [start + end - _GAP - size / 2 for end, size in zip(ends, sizes, strict=True)]


def _canvas(width: float, height: float) -> tuple[Axes, Figure]:
    figure = Figure(figsize=(width / 72, height / 72), facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    return axes, figure


def _draw(axes: Axes, boxes: list[_Box], x: float, y: float, width: float) -> None:
    """Stack boxes round a centre."""
    top = y - _height(boxes) / 2
    for box in boxes:
        axes.add_patch(
            FancyBboxPatch(
                (x - width / 2, top),
                width,
                box.height,
                boxstyle="round,pad=0,rounding_size=3",
                facecolor=box.style.fill,
                edgecolor=box.style.ink,
                linestyle="--" if box.style.dashed else "-",
                linewidth=0.8,
                zorder=4,
            )
        )
        top += _PADDING
        for line in box.lines:
            _write(axes, line, x, top + line.size * _LEADING / 2, "center")
            top += line.size * _LEADING
        top += _PADDING


def _write(axes: Axes, line: _Line, x: float, y: float, align: str) -> None:
    axes.text(
        x,
        y + 0.33 * line.size,  # from the middle of the line to its baseline
        line.text,
        fontproperties=line.font,
        fontfamily=[_FONT, "sans-serif"],
        color=line.colour,
        horizontalalignment=align,
        parse_math=False,
        zorder=5,
    )
