"""The life that is planned in a made-up channel, and the steering that follows from it."""

import numpy as np
import pytest
from kits.optimal import problem, year

from mallotus.components import OptimalBehaviour
from mallotus.components.capelin.optimal import outlook as forward
from mallotus.components.capelin.optimal.problem import Problem
from mallotus.components.capelin.optimal.steering import Steering
from mallotus.components.variables import IMMATURE, MATURE
from mallotus.coupler import Grid, ParameterError

WEST = np.arange(7) < 5
SPELL = np.arange(36)[:, None, None]


def outlook(**fields):
    posed = problem(**fields)
    return forward.outlook(posed, posed.life())


def test_a_decision_lasts_as_long_as_crossing_a_cell():
    assert problem().days == pytest.approx(10, rel=0.02)
    assert problem(OptimalBehaviour(travel_speed="24 km/d")).days == pytest.approx(5)


def test_the_forward_pass_earns_what_was_promised():
    found = outlook(cod=WEST * 1.0)
    assert found[forward.PROMISED] > 0
    assert found[forward.EARNED] == pytest.approx(found[forward.PROMISED], rel=1e-10)
    assert found[forward.SPAWNING_PLACES][0] == pytest.approx([0, 1, 0, 0, 0, 0, 0])


@pytest.mark.parametrize("danger", [{"cod": 3 * WEST}, {"fishing": 0.01 * WEST}])
def test_fish_keep_out_of_danger(danger):
    posed = problem(OptimalBehaviour(states=10, lifespan=2, fished_length=0), **danger)
    november = forward.outlook(posed, posed.life())[forward.DISTRIBUTION][10, 0]
    assert november[~WEST].sum() > 0.9


def test_the_rates_are_those_of_an_even_sea():
    posed = problem(OptimalBehaviour(states=10, lifespan=2, fished_length=0), fishing=0.001)
    found = forward.outlook(posed, posed.life())
    assert found[forward.NATURAL_MORTALITY][10] == pytest.approx(0.25)
    assert found[forward.FISHING_MORTALITY][10] == pytest.approx(0.365)


@pytest.mark.parametrize(("first_spell", "months"), [(9, (11, 12)), (21, (3, 4))])
def test_spawning_leads_the_larval_food_by_the_incubation(first_spell, months):
    """Food comes on 1 January or 1 May, and eggs take 45 days."""
    bloom = 1e5 * ((first_spell <= SPELL) & (first_spell + 10 > SPELL))
    times = outlook(larval_food=bloom)[forward.SPAWNING_TIMES]
    assert times[np.subtract(months, 1)].sum() > 0.9


def test_herring_make_an_egg_worth_less():
    assert problem(herring=2).egg_values.max() < 0.9 * problem().egg_values.max()


@pytest.mark.parametrize("step", [1, 10, 30])
def test_only_mature_fish_brave_the_cod_to_be_on_the_coast_in_time(step):
    posed = problem(cod=3 * WEST)
    steering = Steering.of(posed, posed.life(), due=90, grace=40)
    place, maturity = np.array([5.5, 5.5]), np.array([IMMATURE, MATURE])
    for day in range(-30, 90, step):
        move = steering.displacement(day, step, maturity, np.array(0.15), place // 1)
        place += move[0] * step / posed.days
    assert place[IMMATURE] >= 4
    assert 0 <= place[MATURE] < 1.5


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"recruit_length": 0.3}, "lie outside the states, 0.03 to 0.21 m. Widen state_range"),
        ({"states": 7.5}, "states is 7.5 and lifespan 4. Give whole numbers"),
    ],
)
def test_bad_parameters_are_refused(values, text):
    with pytest.raises(ParameterError, match=text):
        OptimalBehaviour(**values)


@pytest.mark.parametrize("cell", [20e3, 60e3, 120e3])
def test_the_risky_rim_is_as_wide_in_any_cells(cell):
    grid = Grid.box((round(240e3 / cell),) * 2, cell)
    safe, risky = (
        Problem(OptimalBehaviour(states=3, rim_risk=risk), year(grid), 1) for risk in (0, 0.02)
    )
    risk = np.log(safe.stage(0).survival / risky.stage(0).survival) / risky.days
    assert risk.mean() == pytest.approx(0.02 * (1 - (80 / 240) ** 2))
