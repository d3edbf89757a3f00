"""A pond of one square kilometre, in which all that is eaten is known exactly."""

from kits.toys import toy
from mallotus.coupler import Grid, Model, Variable, carried, claims, component, parameter, stock

SNAILS = Variable("snails", "m-2", substance="individuals")
SNAIL_MASS = Variable("snail_mass", "g m-2", substance="wet mass")
WORMS = Variable("worms", "m-2", substance="individuals")


@component
class Snails:
    """A million million snails of 2 g."""

    number = stock(SNAILS, "m-2")
    mass = carried(SNAIL_MASS, "g m-2", by=number)

    def start(self, now):
        now[self.number], now[self.mass] = 1e6, 2e6

    def step(self, now):
        pass


@component
class Carp:
    """Eats 0.2 kt of snails a day, which it counts, and a million worms."""

    appetite: float = parameter(100, "m-2 d-1", assumed=True)
    snails = claims(SNAILS, "m-2")
    worms = claims(WORMS, "m-2", optional=True)

    def claim(self, now):
        now.claim(self.snails, self.appetite * now.days)
        now.claim(self.worms, now.days)

    def step(self, now):
        pass


def holder(variable, start=1e4, **members):
    """A stock that does nothing."""

    def begin(self, now):
        now[self.held] = start

    members = {"step": lambda self, now: None} | members
    return toy(held=stock(variable, variable.units), start=begin, **members)


def taking(variable, daily, flow=None):
    """The members of a component that takes so much a day."""
    return {
        "prey": claims(variable, variable.units, flow=flow),
        "claim": lambda self, now: now.claim(self.prey, daily * now.days),
        "step": lambda self, now: None,
    }


def pond(start="2000-01-01", **more):
    """Snails and worms under carp, and a net that lands 0.05 kt of snails a day."""
    roles = {"snails": Snails(), "worms": holder(WORMS), "carp": Carp()}
    roles |= {"net": toy(**taking(SNAIL_MASS, 50, "landed"))} | more
    roles = {role: part for role, part in roles.items() if part is not None}
    return Model(Grid.box((1, 1), "1 km"), **{"step": "30 d", "start": start, **roles})
