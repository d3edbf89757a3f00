"""Small seas and stand-ins in which one component can be watched by itself."""

from collections import Counter

import numpy as np

from mallotus.components import variables as v
from mallotus.coupler import Grid, Model, carried, component, held, sends, stock

CELL = Grid.box((1, 1), "42 km")
CELL_AREA = 42e3**2


def start(grid=CELL, date="2001-06-01", step="1 d", transport="second-order", **roles):
    """A simulation in still water, unless a current is given."""
    model = Model(grid, step=step, **{"current": held(v.CURRENT, 0), **roles})
    return model.with_transport(transport).start(date)


def flows(simulation, name):
    """A stock's flows since the start, in individuals or kt."""
    total = Counter()
    for budget in simulation.budgets:
        if budget.stock == name:
            total.update(budget.flows)
    return total


def by_class(values):
    """One value for each class, the same in every cell."""
    return np.reshape(values, (-1, 1, 1))


def pool(variable, value):
    """A stock that does nothing but be eaten."""

    @component
    class Pool:
        """Prey."""

        amount = stock(variable, variable.units)

        def start(self, now):
            now[self.amount] = value

    return Pool()


def once(variable, value):
    """Sends an amount in the first step of 1 June."""

    @component
    class Once:
        """A pulse."""

        amount = sends(variable, variable.units)

        def step(self, now):
            if (now.date.month, now.date.day, now.date.hour) == (6, 1, 0):
                now.send(self.amount, value)

    return Once()


def shoal(*groups):
    """Capelin of 10 g that stay put. Each group is (maturity, whole cm, number per m2)."""

    @component
    class Shoal:
        """Prey."""

        number = stock(v.CAPELIN, "m-2", classes=(v.MATURITIES, v.LENGTHS))
        biomass = carried(v.CAPELIN_BIOMASS, "g m-2", by=number)

        def start(self, now):
            number = np.zeros(now[self.number].shape)
            for maturity, length, density in groups:
                number[maturity, length] = density
            now[self.number], now[self.biomass] = number, 10 * number

    return Shoal()
