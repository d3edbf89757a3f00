"""Toy components whose results are known in closed form."""

from mallotus.coupler import Grid, Model, Variable, component, parameter, stock

FROGS = Variable("frogs", "1", position=None, substance="individuals")
MARKUP = "<script>alert(1)</script> $x^$"


@component
class Frogs:
    """Frogs that arrive steadily, and cannot bear a crowd."""

    arrival: float = parameter(2, "d-1", "newcomers", bounds=(0, 100), assumed=True)
    noise: float = parameter(0, "d-1", "the most that chance adds", assumed=True)
    frogs = stock(FROGS, "1")

    def step(self, now):
        if self.arrival > 50:
            raise RuntimeError(f"too many {MARKUP}")
        rate = self.arrival + self.noise * now.random.random()
        now.add(self.frogs, rate * now.days, flow="arrived")


@component
class Weed:
    """Weed that grows by 3 g m-2 a day."""

    weed = stock(Variable("weed", "g m-2", substance="biomass"), "g m-2")

    def step(self, now):
        now.add(self.weed, 3 * now.days * now.grid.wet, flow="grown")


@component
class CountedWeed:
    """The same name in other units: 5 plants a day."""

    weed = stock(Variable("weed", "1", position=None, substance="individuals"), "1")

    def step(self, now):
        now.add(self.weed, 5 * now.days, flow="grown")


def pond(name="pond"):
    return Model(Grid.box((2, 3)), name=name, frogs=Frogs(), weed=Weed())
