"""Swimming by compass, season and chance, for cod and capelin alike (Huse et al. 2004, Eqs 7-8).

Velocities here are relative: shares of the greatest speed, D_max, along the grid's x and y.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mallotus.components.equations import YEAR
from mallotus.coupler import Members, Step, parameter
from mallotus.coupler.arrays import Array

Vector = tuple[Array, Array]

NORTH, SOUTH = 0.0, 180.0
TABLE = "Huse et al. 2004, Table 1, simulation 10"
_LOST = "the dates in Fig. 2 of Huse et al. 2004 are lost"


def heading(default: float, about: str) -> Any:
    """Declare a compass heading as a parameter."""
    return parameter(
        default, "degree", f"{about}, clockwise from north", bounds=(0, 360), source=TABLE
    )


def relative_speed(default: float, about: str) -> Any:
    """Declare a relative swimming speed as a parameter."""
    return parameter(default, "1", about, bounds=(0, 1), source=TABLE)


def threshold(default: float, about: str) -> Any:
    """Declare a temperature threshold as a parameter."""
    return parameter(default, "degC", about, bounds=(-3, 30), source=TABLE)


def season_start(day: float, about: str) -> Any:
    """Declare the first day of a season as a parameter."""
    return parameter(day, "d", about, bounds=(0, 366), assumed=_LOST)


def winter_start() -> Any:
    """Declare the first day of winter, 1 October, as a parameter."""
    return season_start(274, "first day of the winter migration")


def summer_start() -> Any:
    """Declare the first day of summer, 1 May, as a parameter."""
    return season_start(121, "first day of the summer migration")


def through_seasons(now: Step, turns: Iterable[float], on: Callable[[float], Vector]) -> Vector:
    """The step's mean of a velocity that is given `on` a day, and changes on the days `turns`."""
    day = now.day_of_year
    cuts = sorted({0, now.days, *(min((turn - day) % YEAR, now.days) for turn in turns)})
    spells = [((b - a) / now.days, on(day + (a + b) / 2)) for a, b in pairwise(cuts)]
    x, y = (np.asarray(sum(share * part[axis] for share, part in spells)) for axis in (0, 1))
    return x, y


def towards(now: Step, fish: Members, degrees: ArrayLike) -> Vector:
    """The unit vector of a compass heading, along the grid's axes where the fish are."""
    east, north = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    sine, cosine = (fish.at(part) for part in now.grid.north)
    return east * cosine + north * sine, north * cosine - east * sine


def relative_velocity(
    now: Step, fish: Members, direction: Vector, speed: ArrayLike, straight: ArrayLike = False
) -> Vector:
    """Eqs 7 and 8: a directed and a random part, each within +-0.5, and together at most 1.

    Fish that swim `straight`, as on a spawning run, have no random part and twice the directed one.
    The paper draws daily, so the limit is on a day's swim. The random part is then scaled so that
    other steps spread fish as fast.
    """
    directed = np.multiply(speed, np.where(straight, 1, 0.5))
    x, y = (directed * part for part in direction)
    stray_x, stray_y = (
        np.where(straight, 0, fish.chance(now, f"swimming along {axis}") - 0.5) for axis in "xy"
    )
    excess = np.sqrt(np.maximum((x + stray_x) ** 2 + (y + stray_y) ** 2, 1))  # Eq. 8
    scale = as_if_daily(now)
    return (x + scale * stray_x) / excess, (y + scale * stray_y) / excess


def as_if_daily(now: Step) -> float:
    """The factor by which a velocity drawn in each step spreads fish as one drawn daily does."""
    return float(now.days**-0.5)
