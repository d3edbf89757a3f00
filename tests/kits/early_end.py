"""A pond whose frogs drift in their traits, and die out on a chosen day."""

import numpy as np

from mallotus import coupler as c

SEX = c.Axis.named(c.Trait("sex", "1"), "female", "male")
MONTH = c.Axis(c.Trait("month", "1"), range(1, 13))
COUNT = c.Column("count", "1", "frogs", of_value=float)
FROGS = c.Variable("frogs", "1", position=None, substance="individuals", columns=(COUNT,))
SIZE = c.Variable("adult_size", "g", position=None, axes=(SEX,), inherited=True)
SEASON = c.Variable("spawning_share", "1", position=None, axes=(MONTH,), inherited=True)


@c.component
class Frogs:
    """One dies every day."""

    first: float = c.parameter(400, "1", "frogs at the start", source="assumed")
    frogs = c.stock(FROGS, "1")

    def start(self, now):
        now[self.frogs] = self.first

    def step(self, now):
        now.remove(self.frogs, min(1, now.days / now[self.frogs]), flow="died")
        if now[self.frogs] < 0.5:
            now.finish("the <frogs> died out")

    @c.shows(SIZE, "g")
    def size(self, now):
        return now[self.frogs] * np.array([0.02, 0.01])

    @c.shows(SEASON, "1")
    def season(self, now):
        return np.arange(12) == now[self.frogs] // 40


model = c.Model(c.Grid.box((2, 2)), step="5 d", frogs=Frogs())
