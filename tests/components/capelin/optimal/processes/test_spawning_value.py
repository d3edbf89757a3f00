import math

import attrs
import numpy as np
import pytest
from scipy.special import expit

from mallotus.components.capelin.optimal.processes.spawning_value import Larva, spawning_value
from mallotus.coupler import Grid, ParameterError, Variable, stock
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler.testing import small_sea

LARVA = Larva(
    hatch_length=7, growth=0.25, q10=2, half_food=1, death=0.02,
    viable_length=20, viable_width=2, egg_death=0.01, hatching=(40, 4, 7),
)  # fmt: skip
POND = Grid.box((1, 1), closed=True)


def in_pond(larva=LARVA, periods=100, warmth=5.0, **changes):
    still = {"days": 1, "current": 0, "diffusivity": 0, "food": 1, "predation": 0, "end_value": 1}
    temperature = np.full((periods, 1, 1), warmth)
    return spawning_value(POND, larva, **still | {"temperature": temperature} | changes)[:, 0, 0]


def test_it_equals_what_larvae_earn_when_the_model_drifts_them_forwards():
    grid, random, periods, days = small_sea(), np.random.default_rng(1), 14, 10
    current = random.normal(0, 3000, (periods, *grid.face_shape))
    warmth, food, predation = random.uniform(0, 1, (3, periods, *grid.shape))
    warmth, food, predation = 8 * warmth, 3 * food, 0.03 * predation
    end_value = random.uniform(size=grid.shape)
    larva = attrs.evolve(LARVA, hatching=(20, 0, 7))
    value = spawning_value(
        grid, larva, days=days, current=current, diffusivity=2e7, temperature=warmth, food=food,
        predation=predation, end_value=end_value, classes=22,
    )  # fmt: skip

    eggs = random.uniform(size=value.shape) * grid.wet  # m-2; they hatch in two periods
    lengths, port = np.arange(7.0, 29), stock(Variable("larvae", "m-2"), "m-2")
    larvae, water = np.zeros((22, *grid.shape)), Continuum(grid, [port], second_order=False)
    for period in range(2, periods):
        larvae[0] += eggs[period - 2] * math.exp(-0.2)
        gain = days * 0.25 * 2 ** (warmth[period] / 10) * food[period] / (1 + food[period])
        grown = np.zeros_like(larvae)
        for length, number in zip(lengths, larvae, strict=True):
            alive = number * np.exp(-(0.02 + predation[period]) * days * 7 / (length + gain / 2))
            distance = abs(np.minimum(length + gain, 28) - lengths[:, None, None])
            grown += alive * np.maximum(1 - distance, 0)
        for index, number in enumerate(grown):
            water.edit(port)[...] = number
            water.drift(current[period], days, diffusivity=2e7)
            larvae[index] = water[port]
    larvae[0] += eggs[-2] * math.exp(-0.2)
    earned = (larvae * expit((lengths - 20) / 2)[:, None, None]).sum(axis=0) * end_value
    assert grid.total(earned) > 0
    assert grid.total((eggs * value).sum(axis=0)) == pytest.approx(grid.total(earned), rel=1e-10)
    assert not value[:, ~grid.wet].any()


def test_in_still_water_it_is_the_integral_of_the_deaths():
    growth = 0.25 * math.sqrt(2) / 2  # for the 80 days after 20 as an egg
    length = 7 + 80 * growth
    expected = math.exp(-0.2) * (length / 7) ** (-0.03 * 7 / growth) * expit((length - 20) / 2)
    assert in_pond(predation=0.01, classes=1000)[0] == pytest.approx(expected, rel=2e-3)
    assert in_pond(predation=0.01)[0] == pytest.approx(expected, rel=0.1)


def test_eggs_hatch_by_the_warmth_that_they_have_had():
    immortal = attrs.evolve(LARVA, death=0, growth=0)
    warmth = np.where(np.arange(100) < 10, 0.0, 6.0)[:, None, None]  # a quarter, then 12 days
    value = in_pond(immortal, temperature=warmth) / expit(-6.5)
    assert value[[0, 50]] == pytest.approx([math.exp(-0.22), math.exp(-0.16)])
    assert value[83] > 0 == value[85]


def test_the_best_eggs_hatch_as_the_food_comes_and_lie_upstream_of_the_nursery():
    grid = Grid.box((1, 30), "10 km")
    value = spawning_value(
        grid, attrs.evolve(LARVA, viable_length=12), days=2, current=[[[2000]], [[0]]],
        diffusivity=0, temperature=np.full((100, 1, 30), 5),
        food=100 * (np.arange(100) >= 70)[:, None, None], predation=0.03,
        end_value=np.arange(30) == 25,
    )  # fmt: skip
    period, _, cell = np.unravel_index(value.argmax(), value.shape)
    adrift = 200 - 2 * period - 20
    assert 2 * period + 20 >= 140
    assert cell == pytest.approx(25 - adrift * 0.2, abs=1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"food": -1}, "food has impossible values. Give finite numbers from 0"),
        ({"current": math.nan}, "current has impossible values"),
        ({"days": 0}, "Give positive days"),
    ],
)
def test_bad_arrays_are_refused(changes, message):
    with pytest.raises(ParameterError, match=message):
        in_pond(**changes)


def test_impossible_larvae_are_refused():
    with pytest.raises(ParameterError, match="no negative rate"):
        attrs.evolve(LARVA, death=-1)
    with pytest.raises(ParameterError, match="hatch in no time"):
        attrs.evolve(LARVA, hatching=(40, 4, 10))
