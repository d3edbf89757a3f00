"""The seasonal ice edge (Reed & Balchen 1982, 4.1)."""

import numpy as np

from mallotus.components.equations import seasonal_sine
from mallotus.components.variables import ICE
from mallotus.coupler import Step, component, parameter, prepared, shows
from mallotus.coupler.arrays import Array

_PAPER = "Reed & Balchen 1982, 4.1"


@component
class IceArc:
    """Ice beyond an arc round the south-west corner, farthest in September, nearest in March."""

    mean_radius: float = parameter(800e3, "m", "mean distance to the edge", source=_PAPER)
    amplitude: float = parameter(350e3, "m", "its seasonal swing", source=_PAPER)
    retreat_day: float = parameter(
        180, "d", "day it passes its mean, retreating", bounds=(0, 366), source=_PAPER
    )
    centre_inset: float = parameter(
        21e3,
        "m",
        "of the arc's centre, from the western and the southern edge",
        source=f"{_PAPER}: the middle of its first cell",
    )

    def radius(self, day: float) -> float:
        """Distance (m) to the ice edge on a day of the year."""
        return self.mean_radius + self.amplitude * seasonal_sine(day, self.retreat_day)

    @shows(ICE, "1")
    def cover(self, now: Step) -> Array:
        """The edge covers part of the cell it runs through, so that it moves smoothly."""
        beyond = now[self.distance] - self.radius(now.day_of_year)
        return (0.5 + beyond / now.grid.dx).clip(0, 1)

    @prepared()
    def distance(self, now: Step) -> Array:
        """From the arc's centre, m."""
        grid = now.grid
        x = grid.x - grid.x[0] + (grid.dx[0, 0] / 2 - self.centre_inset)
        y = grid.y - grid.y[0] + (grid.dy[0, 0] / 2 - self.centre_inset)
        return np.asarray(np.hypot(x, y[:, None]))
