"""The energy budget, against sums done by hand."""

import math

import pytest
from kits.rule_rigs import answer

from mallotus.components import EnergyBudget, variables as v
from mallotus.coupler import held

RULE = EnergyBudget(
    ration=0.2,
    ration_exponent=0.5,
    warm_year_effect=math.log(1.5),
    dark_share=0.1,
    food_energy=4000,
    assimilation=0.5,
    upkeep=40,
    upkeep_exponent=0.75,
    warming_effect=math.log(2) / 10,
)


def of_16_grams(question, units, level=1, temperature=0, daylight=1, ice=0, anomaly=0):
    sea = {
        "temperature": held(v.TEMPERATURE, temperature),
        "daylight": held(v.DAYLIGHT, daylight),
        "climate": held(v.TEMPERATURE_ANOMALY, anomaly),
        "ice": held(v.ICE, ice),
    }
    return answer(RULE, question, units, traits={v.MASS: 16, v.FEEDING_LEVEL: level}, **sea).item()


@pytest.mark.parametrize(
    ("sea", "grams"),
    [
        ({}, 0.8),
        ({"temperature": 10}, 1.6),
        ({"daylight": 0}, 0.08),
        ({"anomaly": 1}, 1.2),
        ({"ice": 1}, 0.08),
        ({"daylight": 0.5, "ice": 0.5}, 0.26),
    ],
)
def test_appetite_follows_warmth_and_light(sea, grams):
    assert of_16_grams(v.APPETITE, "g d-1", **sea) == pytest.approx(grams)


@pytest.mark.parametrize(
    ("level", "temperature", "joules"), [(0, 0, -320), (0, 10, -640), (0.2, 5, 0), (1, 0, 1280)]
)
def test_the_gain_is_what_is_assimilated_less_upkeep(level, temperature, joules):
    gain = of_16_grams(v.ENERGY_GAIN, "J d-1", level, temperature)
    assert gain == pytest.approx(joules, abs=1e-9)
