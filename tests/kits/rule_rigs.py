"""A stock that only asks a rule one question."""

from kits.component_rigs import CELL, start
from mallotus.components import variables as v
from mallotus.coupler import asks, component, stock


def answer(rule, question, units, grid=CELL, date="2001-06-01", traits=None, **roles):
    """What a rule says of fish by (maturity, whole cm, y, x), given further traits."""
    heard, traits = [], traits or {}

    @component
    class Asker:
        """Fish."""

        number = stock(v.CAPELIN, "m-2", classes=(v.MATURITIES, v.LENGTHS))
        asked = asks(question, units, about=number, adding={t: t.units for t in traits})

        def step(self, now):
            heard.append(now.ask(self.asked, traits))

    start(grid, date, fish=Asker(), rule=rule, **roles).step()
    return heard[0]
