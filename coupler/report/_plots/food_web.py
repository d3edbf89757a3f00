"""Who ate whom, and how much."""

import math
from typing import NamedTuple

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

from mallotus.coupler import ParameterError
from mallotus.coupler.report._plots import style
from mallotus.coupler.report._plots.ledger import LedgerYear, ledger_years
from mallotus.coupler.report._plots.results import NothingToPlotError, Runs, named
from mallotus.coupler.report._plots.takings import Taking, captions, takings_of, untraced_takers
from mallotus.coupler.report._plots.trophic_layout import (
    BOX_HEIGHT,
    LABEL_HEIGHT,
    Box,
    Layout,
    Route,
    lay_out,
)

# In pixels. The widths of letters are generous, since the fonts are not known.
_THINNEST, _THICKEST = 1.0, 12.0
_NAME_LETTER, _SMALL_LETTER, _NUMBER_WIDTH, _PADDING = 9.0, 6.0, 78, 12
_PIXELS_PER_INCH, _POINTS_PER_PIXEL, _TITLE_HEIGHT, _LEAST_WIDTH = 96, 0.75, 40, 720
_BOX_COLOUR = "#e9eff4"


class Arrow(NamedTuple):
    """A taking as it is drawn. `largest` is the most that any arrow of its measure shows."""

    taking: Taking
    colour: str
    largest: float

    def amount(self, year: int) -> str:
        """Its label."""
        return style.number(self.taking.amounts[year])

    def thickness(self, year: int) -> float:
        """By the root of the amount, so that small takings can still be told apart."""
        share = max(self.taking.amounts[year], 0) / (self.largest or 1)
        return max(_THINNEST, round(_THICKEST * math.sqrt(share), 1))


class Web(NamedTuple):
    """One run's diagram, which keeps its shape from year to year."""

    years: dict[int, LedgerYear]
    captions: list[tuple[str, str]]
    arrows: list[Arrow]
    layout: Layout
    label_width: float
    remark: str


def food_web(results: Runs, year: int | None = None) -> Figure:
    """Who ate or caught whom, and how much, in a ledger year; by default the last whole one.

    A year is named by the calendar year of its last day. Arrows of one colour share their units,
    and grow with the root of the amount. Losses that no role claims are shown by `fates`.
    """
    runs = named(results)
    if not (webs := webs_of(runs)):
        raise NothingToPlotError(
            "This plot needs a role that claims a stock, and the results hold the budget of none."
        )
    year = usual_year(webs) if year is None else year
    for name, web in webs.items():
        if year not in web.years:
            first, last = min(web.years), max(web.years)
            choice = f"{first}" if first == last else f"a year from {first} to {last}"
            raise ParameterError(f"{name} has no budget for the year {year!r}. Choose {choice}.")
    width = max(_LEAST_WIDTH, *(web.layout.width for web in webs.values()))
    height = max(web.layout.height for web in webs.values()) + _TITLE_HEIGHT
    figure, panels = style.panels(len(webs), 1, height / _PIXELS_PER_INCH)
    figure.set_figwidth(width / _PIXELS_PER_INCH)
    figure.set_layout_engine(None)  # the panels fill it, so that their pixels are true to size
    figure.subplots_adjust(0, 0, 1, 1, hspace=0)
    for axes, (name, web) in zip(panels, webs.items(), strict=True):
        left = (web.layout.width - width) / 2
        axes.set(xlim=(left, left + width), ylim=(height - _TITLE_HEIGHT, -_TITLE_HEIGHT))
        axes.set_axis_off()
        title = f"{name}: who took what, {web.years[year].period}"
        _write(axes, left + _PADDING, -28, title, 14, weight="bold", ha="left")
        _write(axes, left + _PADDING, -10, web.remark, 11, color=style.FAINT, ha="left")
        for arrow, route in zip(web.arrows, web.layout.routes, strict=True):
            _draw_arrow(axes, arrow, route, year, web.label_width)
        for caption, box in zip(web.captions, web.layout.boxes, strict=True):
            _draw_box(axes, box, *caption)
    return figure


def webs_of(runs: dict[str, xr.Dataset]) -> dict[str, Web]:
    """Those of the runs in which something is claimed, on one scale for all runs and years."""
    takings = {name: found for name, run in runs.items() if (found := takings_of(run))}
    largest: dict[str, float] = {}
    for taking in (taking for found in takings.values() for taking in found):
        largest[taking.measure] = max(largest.get(taking.measure, 0), *taking.amounts.values())
    measures = sorted(largest, key=lambda measure: (not measure.startswith("kt"), measure))
    colours = {measure: style.colour(n) for n, measure in enumerate(measures)}
    return {
        name: _web(runs[name], [Arrow(t, colours[t.measure], largest[t.measure]) for t in found])
        for name, found in takings.items()
    }


def usual_year(webs: dict[str, Web]) -> int:
    """The last year of those that most runs have, and have whole."""

    def merit(year: int) -> tuple[int, int, int]:
        spans = [web.years[year] for web in webs.values() if year in web.years]
        return len(spans), sum(span.is_whole for span in spans), year

    return max((year for web in webs.values() for year in web.years), key=merit)


def _web(run: xr.Dataset, arrows: list[Arrow]) -> Web:
    arrows.sort(key=lambda arrow: -max(arrow.taking.amounts.values()) / (arrow.largest or 1))
    pairs = [(arrow.taking.prey, arrow.taking.taker) for arrow in arrows]
    members = sorted({member for pair in pairs for member in pair})
    texts = list(captions(run, members).values())
    widths = [max(_NAME_LETTER * len(a), _SMALL_LETTER * len(b)) + 2 * _PADDING for a, b in texts]
    label = max(_NUMBER_WIDTH, *(_SMALL_LETTER * len(arrow.taking.measure) for arrow in arrows))
    links = [(members.index(prey), members.index(taker)) for prey, taker in pairs]
    remark = ""
    if missing := untraced_takers(run):
        remark = f"These older results do not say all that was taken by: {', '.join(missing)}."
    return Web(ledger_years(run), texts, arrows, lay_out(widths, links, label + 4), label, remark)


def _draw_arrow(axes: Axes, arrow: Arrow, route: Route, year: int, label_width: float) -> None:
    line = Path(route.curve, [Path.MOVETO, *[Path.CURVE4] * (len(route.curve) - 1)])
    ink, alpha = arrow.colour, 0.75 if arrow.taking.amounts[year] else 0.25
    thickness = arrow.thickness(year) * _POINTS_PER_PIXEL
    axes.add_patch(PathPatch(line, fill=False, edgecolor=ink, lw=thickness, alpha=alpha))
    axes.add_patch(Polygon(route.head, facecolor=ink, lw=0, alpha=alpha))
    x, y = route.label
    plate = Box(x - label_width / 2, y - LABEL_HEIGHT / 2, label_width)
    _draw_plate(axes, plate, LABEL_HEIGHT, "white", ink)
    _write(axes, x, y - 5, arrow.amount(year), 11, weight="bold")
    _write(axes, x, y + 7, arrow.taking.measure, 9.5, color=style.FAINT)


def _draw_box(axes: Axes, box: Box, name: str, role: str) -> None:
    _draw_plate(axes, box, BOX_HEIGHT, _BOX_COLOUR, style.FAINT)
    x, y = box.along(0.5), box.top + BOX_HEIGHT / 2
    _write(axes, x, y - 6 * bool(role), name, 13.5, weight="bold")
    _write(axes, x, y + 9, role, 10, color=style.FAINT)


def _draw_plate(axes: Axes, box: Box, height: float, face: str, edge: str) -> None:
    corner, rounded = (box.left, box.top), "round,pad=0,rounding_size=5"
    plate = FancyBboxPatch(corner, box.width, height, rounded, fc=face, ec=edge, lw=0.7, zorder=2)
    axes.add_patch(plate)


def _write(axes: Axes, x: float, y: float, text: str, pixels: float, **look: str) -> None:
    look = {"ha": "center", "va": "center", "color": style.INK} | look
    axes.text(x, y, style.plain(text), look, size=pixels * _POINTS_PER_PIXEL)
