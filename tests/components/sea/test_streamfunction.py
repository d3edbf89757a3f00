import numpy as np
import pytest

from mallotus.components._sea import streamfunction
from mallotus.coupler import Grid


def sea_with(*land):
    wet = np.ones((6, 7), dtype=bool)
    for cell in land:
        wet[cell] = False
    return Grid.box(wet.shape, "1 km", wet=wet)


def test_the_stream_rises_to_the_left_of_the_flow():
    y, x = np.indices((7, 8)) * 1000.0
    u, v = streamfunction.velocity(sea_with(), 0.3 * y - 0.1 * x)
    assert u[:-1] == pytest.approx(0.3)
    assert v[:, :-1] == pytest.approx(0.1)


def test_a_strait_one_cell_wide_parts_two_shores():
    shore = streamfunction.shores(sea_with((2, 2), (2, 4)))
    assert streamfunction.ashore(shore).sum() == 8
    assert len(set(shore[streamfunction.ashore(shore)])) == 2


def test_the_nearest_flow_keeps_what_turns_and_drops_what_diverges():
    grid, random = sea_with((2, 2), (3, 2)), np.random.default_rng(0)
    shore = streamfunction.shores(grid)
    turning = streamfunction.velocity(grid, 100 * random.normal(size=shore.size)[shore])
    potential = np.pad(random.normal(size=grid.shape), 1)
    diverging = np.stack([np.diff(potential, axis=1)[1:], np.diff(potential, axis=0)[:, 1:]])
    known = np.where(shore == 0, 0, np.nan)
    nearest = streamfunction.nearest_stream(grid, turning + diverging, known)
    assert streamfunction.velocity(grid, nearest) == pytest.approx(turning, abs=1e-10)
