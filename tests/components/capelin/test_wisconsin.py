"""The capelin's energy budget, worked by hand for a fish of 1 g at 1 degC."""

import math

import pytest
from kits.component_rigs import start

from mallotus.components import WisconsinGrowth, variables as v
from mallotus.coupler import Variable, asks, component, held, state, stock


@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_growth_is_what_is_kept_of_the_food_less_respiration(level):
    @component
    class Fish:
        """Asks how fast it grows."""

        number = stock(v.CAPELIN, "m-2")
        rule = asks(
            v.MASS_GROWTH, "g d-1", about=number, adding={v.MASS: "g", v.FEEDING_LEVEL: "1"}
        )
        gain = state(Variable("gain", "g d-1"), "g d-1")

        def step(self, now):
            now[self.gain] = now.ask(self.rule, {v.MASS: 1, v.FEEDING_LEVEL: level})

    rule = WisconsinGrowth(ration_scale=0.642, cold_ration=0.2, food_energy=3000)
    sea = start(water=held(v.TEMPERATURE, 1), fish=Fish(), growth=rule)
    sea.advance(days=1)
    kept = level * 0.642 * 0.2 * 3000 * (1 - 0.16) * (1 - 0.1 - 0.175)
    respired = 13560 * 0.0033 * math.exp(0.0548 + 0.03 * 3.9 * math.exp(0.149))
    assert sea.get("gain").item() == pytest.approx((kept - respired) / 5533)
