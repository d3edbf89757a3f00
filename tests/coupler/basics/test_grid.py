"""Sums and slopes on a grid."""

import numpy as np
import pytest

from mallotus.coupler import Grid


def test_the_slope_of_a_plane_counts_only_wet_neighbours():
    grid = Grid.box((3, 4), 10, wet=[[1, 1, 1, 1], [1, 1, 1, 0], [1, 1, 1, 1]])
    slope = grid.gradient(np.where(grid.wet, 2 * grid.x + 3 * grid.y[:, None], np.nan))
    np.testing.assert_allclose(slope[:, 1], [[1, 2, 1, 0], [3, 3, 3, 0]])


def test_a_transposed_field_has_no_slope():
    with pytest.raises(ValueError, match="broadcast"):
        Grid.box((2, 3)).gradient(np.ones((3, 2)))
