"""Sums and slopes on a grid, and its halving."""

import pickle

import attrs
import numpy as np
import pytest

from mallotus.components import barents_grid
from mallotus.coupler import Grid, ParameterError, projected_grid


def test_the_slope_of_a_plane_counts_only_wet_neighbours():
    grid = Grid.box((3, 4), 10, wet=[[1, 1, 1, 1], [1, 1, 1, 0], [1, 1, 1, 1]])
    slope = grid.gradient(np.where(grid.wet, 2 * grid.x + 3 * grid.y[:, None], np.nan))
    np.testing.assert_allclose(slope[:, 1], [[1, 2, 1, 0], [3, 3, 3, 0]])


def test_a_transposed_field_has_no_slope():
    with pytest.raises(ValueError, match="broadcast"):
        Grid.box((2, 3)).gradient(np.ones((3, 2)))


def assert_same(grid, other):
    for name in ("x", "y", "lon", "lat", "wet", "dx", "dy", "angle", "depth"):
        np.testing.assert_array_equal(getattr(grid, name), getattr(other, name), name)


@pytest.mark.parametrize("shape", [(3, 4), (1, 3), (3, 1), (1, 1)])
def test_a_halved_box_is_the_box_of_half_the_cell(shape):
    halved = Grid.box(shape, "10 km", closed=True).halved()
    finer = Grid.box((2 * shape[0], 2 * shape[1]), "5 km")
    assert halved.closed
    for name in ("x", "y", "dx", "dy", "lat"):
        np.testing.assert_allclose(getattr(halved, name), getattr(finer, name))
    np.testing.assert_allclose(halved.lon, finer.lon, atol=1e-3)


def test_dividing_keeps_the_coast_and_crosses_the_date_line():
    grid = Grid.box((1, 3), wet=[[1, 1, 0]])
    halved = attrs.evolve(grid, lon=[[179, -179, -177]], depth=[[100, 200, 0]]).halved()
    np.testing.assert_allclose(halved.lon[0] % 360, np.arange(178.5, 184))
    np.testing.assert_allclose(halved.depth[0], [100, 125, 175, 200, 0, 0])
    assert halved.total(1) == grid.total(1)


def test_a_projected_grid_is_made_anew_even_after_pickling():
    assert_same(pickle.loads(pickle.dumps(barents_grid(80))).halved(), barents_grid(40))
    window = barents_grid(80).window(slice(2, 15), slice(5, 20), name="part")
    finer = barents_grid(40).window(slice(4, 30), slice(10, 40), name="part")
    assert_same(window.halved(), attrs.evolve(finer, depth=finer.depth * finer.wet))


def test_an_altered_grid_is_not_made_from_the_old_depths():
    flat = attrs.evolve(barents_grid(80), depth=50.0 * barents_grid(80).wet).halved()
    np.testing.assert_allclose(flat.depth[flat.wet], 50)


def test_a_grid_from_a_local_function_still_pickles():
    extent = 0, 4e4, 0, 4e4
    grid = projected_grid("+proj=merc", extent, 10, lambda lon, lat: 1 + lon, name="shelf")
    assert_same(pickle.loads(pickle.dumps(grid)), grid)
    np.testing.assert_allclose(grid.halved().depth, 1 + grid.halved().lon)


def test_too_many_cells_are_refused():
    with pytest.raises(ParameterError, match="over the limit"):
        Grid.box((1, 300_000), 1).halved()
