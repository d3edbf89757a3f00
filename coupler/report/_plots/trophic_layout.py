"""Boxes in trophic levels and arrows between them, in pixels from the top left.

This is Sugiyama's layered drawing. An arrow that skips a level has a waypoint in it, and each
arrow has a stretch of its own on top of its lower box, so that no label covers another.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import isotonic_regression

Point = tuple[float, float]

BOX_HEIGHT, LABEL_HEIGHT = 38, 28
_STEM, _BEND, _HEAD = 44, 54, 10  # the heights of an arrow's parts, from below
_LEVEL = BOX_HEIGHT + _STEM + _BEND + _HEAD
_HEAD_WIDTH, _GAP, _LOOP, _MARGIN = 18, 26, 36, 8
_SWEEPS = 12


class Box(NamedTuple):
    """A member's place."""

    left: float
    top: float
    width: float

    def along(self, share: float) -> float:
        """The x of a share of the way from left to right."""
        return self.left + share * self.width


class Route(NamedTuple):
    """An arrow: a start and three points for each cubic curve, a triangle, its label's centre."""

    curve: list[Point]
    head: list[Point]
    label: Point


class Layout(NamedTuple):
    """The boxes and the routes, in the order that they were asked for."""

    boxes: list[Box]
    routes: list[Route]
    width: float
    height: float


def lay_out(names: Sequence[float], links: Sequence[tuple[int, int]], label: float) -> Layout:
    """Place boxes for names of these widths. Links run from prey to taker, the weightiest first."""
    levels = _levels(len(names), links)
    chains = [_chain(link, levels) for link in links]
    widths = [float(_HEAD_WIDTH)] * len(levels)
    for box, name in enumerate(names):
        leaving, arriving = (sum(chain[end] == box for chain in chains) for end in (0, -1))
        widths[box] = max(name, leaving * label, arriving * (_HEAD_WIDTH + _MARGIN))
    loops = {prey for prey, taker in links if prey == taker}
    room = [width + _GAP + 2 * _LOOP * (n in loops) for n, width in enumerate(widths)]
    centres, width = _centres(levels, chains, room)
    highest = max(levels)
    top = _MARGIN + (_STEM + _LOOP) * any(levels[n] == highest for n in loops)
    boxes = [
        Box(x - size / 2, top + (highest - level) * _LEVEL, size)
        for x, size, level in zip(centres, widths, levels, strict=True)
    ]
    routes = []
    for n, (chain, (prey, taker)) in enumerate(zip(chains, links, strict=True)):
        start = _berth(n, chains, boxes, lower=True)
        if prey == taker:
            routes.append(_loop(start, boxes[prey]))
        else:
            between = [centres[point] for point in chain[1:-1]]
            stops = [start, *between, _berth(n, chains, boxes, lower=False)]
            routes.append(_climb(stops, boxes[chain[0]].top, upwards=chain[0] == prey))
    height = top + highest * _LEVEL + BOX_HEIGHT + _MARGIN
    return Layout(boxes[: len(names)], routes, width, height)


def _levels(count: int, links: Sequence[tuple[int, int]]) -> list[int]:
    """Each one above all its prey. Where they eat each other in a ring, the last link gives way."""
    order: nx.DiGraph[int] = nx.DiGraph()
    order.add_nodes_from(range(count))
    for prey, taker in links:
        order.add_edge(*((taker, prey) if nx.has_path(order, taker, prey) else (prey, taker)))
    order.remove_edges_from(list(nx.selfloop_edges(order)))
    levels = {n: level for level, row in enumerate(nx.topological_generations(order)) for n in row}
    return [levels[n] for n in range(count)]


def _chain(link: tuple[int, int], levels: list[int]) -> list[int]:
    """A link's places from the lowest up. Its waypoints are added to `levels`."""
    lower, upper = sorted(link, key=levels.__getitem__)
    first = len(levels)
    levels.extend(range(levels[lower] + 1, levels[upper]))
    return [lower, *range(first, len(levels)), upper]


def _centres(
    levels: list[int], chains: list[list[int]], room: list[float]
) -> tuple[list[float], float]:
    """Each one's x, near those that it is linked to, and the width of all."""
    linked: nx.Graph[int] = nx.Graph(pair for chain in chains for pair in pairwise(chain))
    x, width = np.zeros(len(levels)), 0.0
    half = np.array(room) / 2
    for part in sorted(map(sorted, nx.connected_components(linked)), key=len, reverse=True):
        rows = [[n for n in part if levels[n] == level] for level in sorted({*levels})]
        rows = [row for row in rows if row]
        for row in (rows + rows[::-1]) * _SWEEPS:
            wanted = {n: fmean(x[other] for other in linked[n]) for n in row}
            row.sort(key=wanted.__getitem__)
            packed = np.cumsum(2 * half[row]) - half[row]
            # The nearest places that keep this order and leave each its room.
            x[row] = packed + isotonic_regression([wanted[n] for n in row] - packed).x
        x[part] += width - (x - half)[part].min()
        width = float((x + half)[part].max())
    return x.tolist(), width


def _berth(link: int, chains: list[list[int]], boxes: list[Box], *, lower: bool) -> float:
    """Where a link meets one of its boxes: in the order of where the links lead, loops last."""
    end, neighbour = (0, 1) if lower else (-1, -2)
    box = chains[link][end]

    def heading(n: int) -> float:
        other = chains[n][neighbour]
        return np.inf if other == box else boxes[other].along(0.5)

    meeting = [n for n, c in enumerate(chains) if c[end] == box and (lower or c[0] != box)]
    return boxes[box].along((sorted(meeting, key=heading).index(link) + 0.5) / len(meeting))


def _climb(stops: list[float], base: float, *, upwards: bool) -> Route:
    """From the top of a box through one x in each level above it."""
    y = base - _STEM
    curve = _straight((stops[0], base - (0 if upwards else _HEAD)), (stops[0], y))
    for n, (x, onward) in enumerate(pairwise(stops)):
        if n:
            curve += _straight((x, y), (x, y - _LEVEL + _BEND))[1:]
            y -= _LEVEL - _BEND
        curve += [(x, y - _BEND / 2), (onward, y - _BEND / 2), (onward, y - _BEND)]
        y -= _BEND
    if upwards:
        return Route(curve, _head((stops[-1], y), 0, -1), _label(stops[0], base))
    curve += _straight((stops[-1], y), (stops[-1], y - _HEAD))[1:]
    return Route(curve, _head(curve[0], 0, 1), _label(stops[0], base))


def _loop(x: float, box: Box) -> Route:
    """From the top of a box round to its right side."""
    y, side = box.top - _STEM, box.along(1) + _LOOP
    end = (box.along(1) + _HEAD, box.top + BOX_HEIGHT / 2)
    curve = _straight((x, box.top), (x, y))
    curve += [(x, y - _LOOP), (side, y - _LOOP), (side, y + _LOOP / 2)]
    curve += [(side, box.top), (side, end[1]), end]
    return Route(curve, _head(end, -1, 0), _label(x, box.top))


def _straight(start: Point, end: Point) -> list[Point]:
    return [start, start, end, end]


def _head(base: Point, dx: int, dy: int) -> list[Point]:
    (x, y), half = base, _HEAD_WIDTH / 2
    tip = (x + dx * _HEAD, y + dy * _HEAD)
    return [(x - dy * half, y - dx * half), tip, (x + dy * half, y + dx * half)]


def _label(x: float, base: float) -> Point:
    return x, base - _HEAD - 2 - LABEL_HEIGHT / 2
