"""Transport in space against analytic solutions."""

import attrs
import numpy as np
import pytest
from kits import twins
from kits.currents import along
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import binom

from mallotus.coupler import Grid
from mallotus.cython_kernels import transport


def drift(grid, maps, current, duration, steps=1, swimming=None, outside=None):
    """Return the maps by (class, y, x), and the totals that left and entered."""
    cells = grid.area.size
    content = np.array(maps, dtype=float).reshape(1, -1, cells)
    classes = np.arange(content.shape[1])
    own = np.zeros((len(classes), 2, cells))
    own += 0 if swimming is None else np.reshape(swimming, (-1, 2, 1))
    water = None if outside is None else np.full(content.shape, float(outside))
    crossed = np.zeros((2, 1))
    for _ in range(steps):
        crossed += transport.drift(
            content, classes, current, own, classes, water, None, grid.face_length,
            grid.area.ravel(), duration, 1,
        )  # fmt: skip
    return content.reshape(np.shape(maps)), *crossed[:, 0]


def pulse(grid, j, i):
    field = np.zeros(grid.shape)
    field[j, i] = 1
    return field


@pytest.mark.parametrize(("u", "v"), [(1, 0), (-1, 0), (0, 1), (0, -1)])
def test_courant_number_one_shifts_exactly(u, v):
    grid = Grid.box((9, 11), 2)
    field = np.pad(np.random.default_rng(0).random((3, 5)), 3)
    moved = drift(grid, field, grid.to_faces(u, v), duration=6)[0]  # three sub-steps
    assert_array_equal(moved, np.roll(field, (3 * v, 3 * u), axis=(0, 1)))


def test_a_pulse_moves_with_the_current_and_spreads_as_upwind_theory_says():
    grid, steps, u, v = Grid.box((45, 45), 10), 40, 3.0, 1.0
    field = drift(grid, pulse(grid, 2, 2), grid.to_faces(u, v), 1, steps)[0]
    for place, profile, speed in ((grid.x, field.sum(axis=0), u), (grid.y, field.sum(axis=1), v)):
        centre, diffusivity = profile @ place, speed * 10 * (1 - speed / 10) / 2
        assert centre == pytest.approx(25 + speed * steps)
        assert profile @ (place - centre) ** 2 == pytest.approx(2 * diffusivity * steps)
        assert_allclose(profile, binom.pmf(np.arange(45) - 2, steps, speed / 10), atol=1e-14)


def test_the_error_halves_with_the_cell():
    def error(cells):
        grid = Grid.box((1, cells), 1 / cells)
        start, end = (np.exp(-(((grid.x[None] - at) / 0.08) ** 2)) for at in (0.35, 0.6))
        moved = drift(grid, start, grid.to_faces(1, 0), 0.5 / cells, cells // 2)[0]
        return abs(moved - end).mean()

    assert np.log2(error(400) / error(800)) == pytest.approx(1, abs=0.05)


def test_solid_body_rotation_in_a_closed_basin():
    grid = Grid.box((60, 60), 1, closed=True)
    corners = np.arange(61) - 30
    current = along(np.minimum(corners**2 + corners[:, None] ** 2, 29**2) / 2, grid)
    x, y = grid.x - 30, grid.y[:, None] - 30
    blob = np.exp(-((x - 10) ** 2 + y**2) / 8)
    (turned, uniform), left, _ = drift(grid, [blob, np.ones(grid.shape)], current, np.pi / 2)
    assert left == 0
    assert turned.sum() == pytest.approx(blob.sum(), rel=1e-13)
    assert 0 <= turned.min() <= turned.max() <= blob.max()
    assert_allclose(uniform, 1, rtol=1e-13)
    assert [(turned * z).sum() / blob.sum() for z in (x, y)] == pytest.approx([0, 10], abs=0.25)


def test_a_current_onto_a_coast_carries_along_it_and_not_through_it():
    wet = np.ones((5, 30), bool)
    wet[2] = False
    grid = Grid.box(wet.shape, 1, wet=wet)
    field, left, _ = drift(grid, pulse(grid, 1, 0), np.full(grid.face_shape, 0.25), 1, steps=20)
    assert left == 0
    assert not field[[0, 2, 3, 4]].any()
    assert_allclose(field[1], binom.pmf(np.arange(30), 20, 0.25), atol=1e-15)


def test_flow_round_an_island():
    wet = np.ones((12, 20), bool)
    wet[4:8, 8:11] = False
    grid = Grid.box(wet.shape, 1, wet=wet)
    stream = np.repeat(-np.arange(13.0)[:, None], 21, axis=1)
    stream[4:9, 8:12] = -6
    upstream = pulse(grid, 5, 1) + pulse(grid, 6, 1)
    field = drift(grid, upstream, along(stream, grid), 12)[0]
    assert not field[~wet].any()
    assert field[:, 11:].sum() > 1
    assert_allclose(field, field[::-1], atol=1e-14)
    assert_allclose(drift(grid, wet, along(stream, grid), 12, outside=1)[0], wet, atol=1e-13)


def test_unequal_cells_fill_to_the_steady_state_of_a_channel():
    """With a steady inflow, density times speed times width is the same all along."""
    box = Grid.box((1, 8), 1)
    grid = attrs.evolve(box, dx=[np.linspace(1, 3, 8)], dy=[np.linspace(2, 0.5, 8)])
    field, left, entered = drift(grid, np.zeros((1, 8)), grid.to_faces(2, 0), 200, outside=5)
    widths = grid.face_length[0, 0]
    assert_allclose(field[0] * widths[1:], 5 * widths[0])
    assert entered == pytest.approx(5 * 2 * widths[0] * 200)
    assert grid.total(field) == pytest.approx(entered - left)


def test_open_boundaries_book_what_crosses_them():
    grid = Grid.box((3, 6), 2)
    field, left, entered = drift(grid, np.ones((3, 6)), grid.to_faces(-1, 0), 4, outside=7)
    assert_array_equal(field, [[1, 1, 1, 1, 7, 7]] * 3)
    assert (left, entered) == (6 * 4, 7 * 6 * 4)  # density x width x distance


def test_each_class_swims_at_its_own_velocity_on_top_of_the_current():
    grid = Grid.box((7, 7), 1)
    swimming = [(0, 0), (1, 0), (-1, 0), (-1, -2)]
    maps = drift(grid, [pulse(grid, 3, 3)] * 4, grid.to_faces(1, 0), 1, swimming=swimming)[0]
    assert_array_equal(maps, [pulse(grid, *cell) for cell in [(3, 4), (3, 5), (3, 3), (1, 3)]])


@pytest.mark.parametrize("speed", [np.nan, np.inf, 1e9])
def test_a_senseless_velocity_is_an_error_and_not_still_water(speed):
    grid = Grid.box((3, 3), 1)
    current = grid.to_faces(0, 0)
    current[0, 1, 1] = speed
    with pytest.raises(OverflowError, match="a velocity is NaN, or crosses more than 100000 cells"):
        drift(grid, np.ones((3, 3)), current, 1)


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("duration", [0.02, 0.6])  # one sub-step, and several
@pytest.mark.parametrize("layers", [1, 2, 3, 5])
@pytest.mark.parametrize("shape", [(37, 31), (2, 601)])  # the rows in hand are 512 cells
def test_maps_that_share_a_pass_end_as_the_twin_says(shape, layers, duration, second_order):
    random = np.random.default_rng(0)
    grid = Grid.box(shape, 1, wet=random.random(shape) > 0.1)
    ours, outside = random.random((2, layers, 100, grid.area.size))
    theirs, classes = ours.copy(), np.arange(100 if layers == 1 and not second_order else 2)
    given = (
        classes, random.normal(size=grid.face_shape), random.normal(size=(2, 2, grid.area.size)),
        np.arange(100) // 50, outside, grid.exchange, grid.face_length, grid.area.ravel(), duration,
        1, second_order,
    )  # fmt: skip
    assert_allclose(transport.drift(ours, *given), twins.drift(theirs, *given), rtol=1e-11)
    assert_allclose(ours, theirs, rtol=1e-11)
