"""The sparse-cell rule: Reed & Balchen 1982, 5."""

import numpy as np

from mallotus.components.capelin._shared.schooling import stragglers


def moves(density, wet=True):
    density = np.array(density, dtype=float)
    return np.transpose(stragglers(density, 5, np.broadcast_to(wet, density.shape))).tolist()


def test_sparse_cells_join_the_densest_of_eight_neighbours_sparsest_first():
    assert moves([[6, 0, 9], [7, 2, 0], [1, 0, 5]]) == [[6, 3], [4, 2]]


def test_a_lone_sparse_cell_stays():
    assert moves([[1, 0, 9]]) == []


def test_no_fish_slips_between_two_land_cells():
    assert moves([[1, 0], [0, 9]], wet=np.eye(2, dtype=bool)) == []
