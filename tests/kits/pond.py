"""Four roles with a conversion, a claim, a lag, a group and a loop."""

from kits.reports import MARKUP
from mallotus import coupler as c

WARMTH, DUNG = c.Variable("warmth", "degC", MARKUP), c.Variable("dung", "g m-2")
ALGAE = c.Variable("algae", "g m-2")


@c.component
class Sun:
    warmth = c.state(WARMTH, "degC")


@c.component
class Algae:
    __doc__ = MARKUP
    rate: float = c.parameter(1, "d-1", "growth", source=MARKUP)
    warmth = c.reads(WARMTH, "K")
    dung = c.receives(DUNG, "g m-2")
    algae = c.stock(ALGAE, "g m-2")


@c.component
class Grazers:
    longest_step = 0.25
    food = c.claims(ALGAE, "kg m-2")
    dung = c.sends(DUNG, "g m-2")


@c.component
class Census:
    algae = c.reads(ALGAE, "g m-2")


def pond():
    roles = {"sun": Sun(), "algae": Algae(), "grazers": Grazers(), "census": Census()}
    return c.Model(c.Grid.box((2, 2)), name=MARKUP, lagged=["algae.dung"], **roles)
