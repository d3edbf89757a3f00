"""Small models with exact solutions, for calibration and sensitivity."""

from math import pi, sin

import numpy as np
import pandas as pd

from mallotus.coupler import Column, Grid, Model, Variable, component, parameter, state

_HEIGHT = Column("height_m", "m", "height", of_value=float)


@component
class Reed:
    """Grows as seedling + rate * t + spurt[1] * t**2, and breaks if the rate is too high."""

    seedling: float = parameter(1, "m", bounds=(0, 10), assumed=True)
    rate: float = parameter(0.5, "m d-1", assumed=True)
    spurt: tuple = parameter((7, 0), "m d-2", bounds=(0, 10), assumed=True)
    breaks_at: float = parameter(1e9, "m d-1", assumed=True)
    green: bool = parameter(True, assumed=True)
    age = state(Variable("age", "d", position=None), "d", initial=0)
    height = state(Variable("height", "m", position=None, columns=(_HEIGHT,)), "m", initial=1)

    def step(self, now):
        if self.rate > self.breaks_at:
            raise ValueError("snapped")
        now[self.age] = age = now[self.age] + now.days
        now[self.height] = self.seedling + self.rate * age + self.spurt[1] * age**2


@component
class Ishigami:
    """The test function of Ishigami and Homma (1990), with a = 7 and b = 0.1."""

    x1: float = parameter(0, bounds=(-pi, pi), assumed=True)
    x2: float = parameter(0, bounds=(-pi, pi), assumed=True)
    x3: float = parameter(0, bounds=(-pi, pi), assumed=True)
    f = state(Variable("f", "1", position=None), "1", initial=0)

    def step(self, now):
        now[self.f] = sin(self.x1) * (1 + 0.1 * self.x3**4) + 7 * sin(self.x2) ** 2


class Backwards:
    """An engine whose tasks end last first, and which counts them."""

    made = 0

    def map(self, function, shared, tasks):
        for number, task in reversed(list(enumerate(tasks))):
            self.made += 1
            yield number, function(shared, task)


REED = Model(Grid.box((1, 1)), start="2000-10-01", reed=Reed())
# The exact heights for a seedling of 3 m and a rate of 0.2 m d-1, with a gap.
HEIGHTS = pd.DataFrame(
    {"date": pd.date_range("2000-10-02", periods=4), "height": [3.2, np.nan, 3.6, 3.8]}
)
