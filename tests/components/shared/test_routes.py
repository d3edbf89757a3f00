"""Ways by sea, against geometry."""

import numpy as np
import pytest

from mallotus.components import barents_grid
from mallotus.components._shared.routes import distance_by_sea, distance_from_cells, way_to
from mallotus.coupler import Grid


def test_the_way_goes_round_a_peninsula_and_not_out_of_a_lake():
    wet = np.ones((4, 5), bool)
    wet[:3, 1] = wet[:, 3] = False
    grid = Grid.box(wet.shape, 1000, wet=wet)
    goal = grid.lon[0, 0], grid.lat[0, 0]
    distance, way = distance_by_sea(grid, *goal), way_to(grid, goal, 1000)
    assert distance[0, 2] == pytest.approx(8000)
    assert np.isinf(distance[:, 3:]).all()
    assert way[:, 0, 2].tolist() == [0, 1]
    assert way[:, 3, 1].tolist() == [-1, 0]
    assert not way[:, :2, 0].any()
    assert not way[:, :, 3:].any()


def test_every_step_of_the_way_to_lofoten_is_wet_and_nearer():
    grid = barents_grid(40)
    distance, way = distance_by_sea(grid, 13.5, 68.3), way_to(grid, (13.5, 68.3), 60e3)
    row, column = np.nonzero(np.isfinite(distance) & (distance > 60e3))
    assert len(row) > 0.95 * grid.wet.sum()
    assert np.hypot(*way)[row, column] == pytest.approx(1)
    east, north = np.sign(way[:, row, column]).astype(int)
    assert (distance[row, column + east] < distance[row, column])[east != 0].all()
    assert (distance[row + north, column] < distance[row, column])[north != 0].all()


def test_the_distance_to_several_cells_is_to_the_nearest_that_can_be_reached():
    grid = Grid.box((1, 9), 1000, wet=[[1, 1, 1, 1, 1, 1, 0, 1, 1]])
    goals = np.isin(np.arange(9), (0, 5))[None]
    assert distance_from_cells(grid, np.where(goals, 0, np.inf))[0].tolist() == [
        0,
        1e3,
        2e3,
        2e3,
        1e3,
        0,
        *[np.inf] * 3,
    ]
