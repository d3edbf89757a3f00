"""Each comfort field's pull by itself: Reed & Balchen 1982, 3.4 d."""

import numpy as np
import pytest
from kits.component_rigs import start
from numpy.testing import assert_allclose

from mallotus.components import ComfortBehaviour, variables as v
from mallotus.coupler import Axis, Grid, asks, component, held, stock

GRID = Grid.box((15, 15), "42 km")
EASTWARDS = np.linspace(0, 1, 15)
WIDTH = 14 * 42e3  # m, between the outermost centres
LENGTHS = Axis(v.LENGTH, (8, 16))
ASSUMED = {
    "cruising_speed": 1,
    "keenness": WIDTH,
    "preferred_temperature": (1, 3),
    "preference_swing": (0, 0),
    "temperature_weight": 1e-12,
    "food_weight": (0, 0),
    "satiation_effect": 1,
    "light_weight": 0,
    "gonad_stage": (0, 1),
    "light_duration": 30,
    "current_weight": 0,
    "school_weight": 0,
}
FULL_PULL = np.sqrt(0.5) * np.array([0.08, 0.16])  # m s-1: comfort rising by 1 over the width


def velocity(changes, date="2001-03-01", fed=0, **fields):
    """East and north velocity in the middle of the sea, each by (maturity, length)."""
    answers = []

    @component
    class Asker:
        """Notes what the behaviour answers."""

        fish = stock(v.CAPELIN, "m-2", classes=(v.MATURITIES, LENGTHS))
        swimming = asks(v.SWIMMING, "m s-1", about=fish, adding={v.FEEDING_LEVEL: "1"})

        def step(self, now):
            answers.extend(now.ask(self.swimming, {v.FEEDING_LEVEL: fed}))

    given = {"temperature": 2, "capelin_biomass_by_length": 0, **fields}
    roles = {name: held(getattr(v, name.upper()), value) for name, value in given.items()}
    behaviour = ComfortBehaviour(**ASSUMED | changes)
    start(GRID, date, fish=Asker(), behaviour=behaviour, **roles).advance(days=1)
    return np.array(answers)[..., 7, 7]


def test_fish_head_for_the_temperature_they_prefer_and_longer_ones_faster():
    east, north = velocity({"temperature_weight": 1}, temperature=4 * EASTWARDS)
    assert np.sign(east).tolist() == [[-1, -1], [1, 1]]
    assert_allclose(east[:, 1], 2 * east[:, 0])
    assert_allclose(north, 0, atol=1e-12)


def test_the_preferred_temperature_follows_the_season():
    seasonal = {"temperature_weight": 1, "preference_swing": (2, 2), "warm_preference_day": 60}
    assert (velocity(seasonal, temperature=4 * EASTWARDS)[0] > 0).all()
    assert (velocity(seasonal, "2001-09-01", temperature=4 * EASTWARDS)[0] < 0).all()


def test_krill_draws_only_fish_that_can_eat_it_and_less_when_they_are_full():
    krill = {"changes": {"food_weight": (1, 1), "sensing_range": 1}, "krill": EASTWARDS**2}
    assert_allclose(velocity(**krill)[0], [FULL_PULL * [0, 1]] * 2)
    assert_allclose(velocity(**krill, fed=1)[0, :, 1], 0.16 * 0.5 / np.hypot(1, 0.5))


def test_copepods_draw_all():
    food = {"food_weight": (1, 1), "sensing_range": 1}
    north = velocity(food, copepods=EASTWARDS[:, None] ** 2, copepod_mass=1)[1]
    assert_allclose(north, [FULL_PULL] * 2)


@pytest.mark.parametrize(("date", "urge"), [("03-01", 1), ("01-30", 1 / np.e), ("03-31", 1 / np.e)])
def test_mature_fish_head_for_the_sun_most_of_all_on_1_march(date, urge):
    north = velocity(
        {"light_weight": 1, "temperature_weight": 1, "sensing_range": 1}, f"2001-{date}"
    )[1]
    pull = urge / (1 + urge)
    assert_allclose(north, [[0, 0], -pull / np.hypot(1, pull) * LENGTHS.centres / 100], atol=1e-12)


def test_fish_head_into_the_current():
    east = velocity({"current_weight": 1}, current=GRID.to_faces(0.05, 0))[0]
    assert_allclose(east, [-FULL_PULL] * 2)


def test_fish_seek_company():
    east = velocity({"school_weight": 1, "sensing_range": 1}, capelin_biomass_by_length=EASTWARDS)[
        0
    ]
    assert_allclose(east, [FULL_PULL] * 2)
