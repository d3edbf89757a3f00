"""Second-order transport against analytic solutions, and the bounds that it must keep."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from kits.currents import along
from numpy.testing import assert_allclose

from mallotus.coupler import Grid
from mallotus.cython_kernels import transport

seeds = given(seed=st.integers(0, 2**32))
many = settings(derandomize=True, deadline=None, max_examples=60)


def drift(grid, layers, current, duration, swimming=0, outside=None, diffusivity=0):
    """One class's (layer, y, x) maps afterwards."""
    content = np.array(layers, dtype=float).reshape(len(layers), 1, -1)
    own = np.broadcast_to(swimming, (2, *grid.shape)).reshape(1, 2, -1).astype(float)
    water = None if outside is None else np.reshape(outside, (-1, 1, 1)) + 0 * content
    only = np.arange(1)
    transport.drift(
        content, only, current, own, only, water, grid.exchange * diffusivity, grid.face_length,
        grid.area.ravel(), duration, 1, second_order=True,
    )  # fmt: skip
    return content.reshape(np.shape(layers))


def islands(random):
    """An open sea of uneven cells, and a rough current in it that has no divergence."""
    shape = (9, 11)
    grid = Grid.box(shape, 1, wet=random.random(shape) > 0.15)
    grid = attrs.evolve(
        grid, dx=random.uniform(0.7, 1.4, shape), dy=random.uniform(0.7, 1.4, shape)
    )
    land = np.pad(~grid.wet, 1)
    ashore = land[1:, 1:] | land[:-1, 1:] | land[1:, :-1] | land[:-1, :-1]
    return grid, along(random.normal(size=ashore.shape) * ~ashore, grid)


def order(error, cells):
    return np.log2(error(cells) / error(2 * cells))


def test_a_patch_in_an_eddy_converges_at_second_order():
    def error(cells):
        grid, corners = Grid.box((cells, cells), 2 / cells), np.linspace(-1, 1, cells + 1)
        x, y = grid.x - 1, grid.y[:, None] - 1
        start, end = (np.exp(-(a**2 + b**2) / 0.15**2) for a, b in ((x - 0.4, y), (x, y - 0.4)))
        eddy = along(-(corners**2 + corners[:, None] ** 2) / 2, grid)
        turned = drift(grid, [start], eddy, np.pi / 2)[0]
        return min(abs(turned - each).mean() for each in (end, end[::-1]))

    assert order(error, 128) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("diffusivity", [0, 1e-2])
def test_so_do_fish_that_gather_on_a_ground(diffusivity):
    def error(cells):
        grid = Grid.box((1, cells), 2 / cells)
        x = grid.x[None] - 1
        variance = diffusivity + (0.2**2 - diffusivity) * np.exp(-1)  # at a speed of -x, for 0.5
        start, end = (np.exp(-(x**2) / (2 * v)) / np.sqrt(v) for v in (0.2**2, variance))
        still = np.zeros(grid.face_shape)
        gathered = drift(grid, [start], still, 0.5, [-x, 0 * x], diffusivity=diffusivity)[0]
        return abs(gathered / gathered.sum() - end / end.sum()).sum()

    assert order(error, 200) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("peclet", [0.3, 1.9])
def test_flow_against_a_coast_balances_spreading_exponentially(peclet):
    grid = Grid.box((1, 6), 1, closed=True)
    piled = drift(grid, np.ones((1, 1, 6)), grid.to_faces(peclet, 0), 300, diffusivity=1)
    assert_allclose(np.diff(np.log(piled.ravel())), peclet, rtol=2e-4)


@many
@seeds
def test_no_new_extreme_arises_along_land_or_at_open_edges(seed):
    random = np.random.default_rng(seed)
    grid, current = islands(random)
    low = random.choice([-3, 0, 2])  # a state, such as a temperature, may change sign
    field = (low + 5 * random.random(grid.shape).round(random.integers(3))) * grid.wet
    after = drift(grid, [field], current, random.uniform(0, 4), outside=[low + 1])[0]
    assert low - 1e-12 <= after[grid.wet].min() <= after[grid.wet].max() <= low + 5 + 1e-12
    assert not after[~grid.wet].any()


@many
@seeds
def test_a_mean_size_stays_in_its_class_in_any_flow(seed):
    random = np.random.default_rng(seed)
    grid, current = islands(random)
    number = 10 ** random.uniform(-9, 3, grid.shape) * (random.random(grid.shape) < 0.6) * grid.wet
    size, swimming = random.integers(4, 6, grid.shape), random.normal(size=(2, *grid.shape))
    mixing = random.choice([0, 0.05, 1])
    number, mass = drift(grid, [number, number * size], current, 3, swimming, [2, 9], mixing)
    assert number.min() >= 0
    assert (4 * number * (1 - 1e-9) <= mass).all()
    assert (mass <= 5 * number * (1 + 1e-9)).all()
