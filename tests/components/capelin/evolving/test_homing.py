import numpy as np
import pytest

from mallotus.components._shared.routes import distance_from_cells
from mallotus.components.capelin.evolving import homing, network
from mallotus.coupler import Grid


def walled(gap):
    wet = np.ones((7, 7), bool)
    wet[: 7 - gap, 3] = False
    return Grid.box((7, 7), "1 km", wet=wet)


def journey(grid, cells, area, radius):
    """Where fish end up, and how far they swam."""
    cells, area, swum = np.array(cells), np.array(area), 0
    for _ in range(60):
        move = homing.moves(grid, cells, area, radius)
        cells, swum = network.reach(grid)[cells, move], swum + network.distance(grid)[cells, move]
        assert (cells >= 0).all()
        assert grid.wet.ravel()[cells].all()
    return cells, swum


def test_fish_go_round_land_each_to_its_own_area():
    cells, swum = journey(walled(gap=1), [2, 2], [4, 0], radius=0)
    assert cells.tolist() == [4, 0]
    assert swum == pytest.approx([14_000, 2000])  # 6 up the wall, 2 through the gap, 6 down


def test_fish_stop_four_squares_from_the_middle():
    cells, _ = journey(Grid.box((1, 12)), [0, 9], [11, 11], homing.RADIUS)
    assert cells.tolist() == [7, 9]


def test_fish_stay_if_there_is_no_way_or_the_area_is_all_land():
    assert journey(walled(gap=0), [2, 2], [4, 3], radius=0)[1].tolist() == [0, 0]


def test_the_way_among_islands_is_the_shortest():
    wet = np.random.default_rng(3).random((12, 15)) < 0.8
    grid, start = Grid.box(wet.shape, wet=wet), np.flatnonzero(wet)
    for area in range(0, wet.size, 7):
        goals = homing.arrived(wet.shape, np.arange(wet.size), area, 1).reshape(wet.shape) & wet
        shortest = np.nan_to_num(
            distance_from_cells(grid, np.where(goals, 0, np.inf))[wet], posinf=0
        )
        assert journey(grid, start, np.full_like(start, area), 1)[1] == pytest.approx(shortest)
