import numpy as np
import pytest
from scipy.special import expit

from mallotus.components.capelin._shared.moves import MOVES
from mallotus.components.capelin.evolving import genome, network
from mallotus.coupler import Grid

OPEN = Grid.box((3, 3), "20 km")
STAY, EAST, NORTH, WEST, SOUTH, NORTH_EAST = range(6)


def two_nodes():
    """One fires at input 0 less input 3, and the other at twice input 1."""
    inward, outward = np.zeros((6, 2)), np.zeros((2, 9))
    inward[0, 0], inward[3, 0], inward[1, 1] = 1, -1, 2
    outward[0, [EAST, NORTH, NORTH_EAST]] = 1, -1, 0.6
    outward[1, [EAST, NORTH, NORTH_EAST, SOUTH]] = -1, 1, 0.6, 0.1
    return np.concatenate([np.zeros(genome.TRAITS), inward.ravel(), outward.ravel()])[None]


def move(inputs, grid=OPEN, cell=4):
    inputs = np.array(inputs, float)[:, None]
    return network.choose(grid, two_nodes(), np.array([0]), np.array([cell]), inputs, 1)[0]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ((0, 0, 0, 0, 0, 0), STAY),
        ((1.900, 0, 0, 0, 0, 0), STAY),  # 1 / (1 + exp(-1.900)) = 0.86989
        ((1.902, 0, 0, 0, 0, 0), EAST),  # 0.87012
        ((3, 0, 0, 2, 0, 0), STAY),
        ((1, 0, 0, -1, 0, 0), EAST),
        ((0, 1, 9, 0, 9, 9), NORTH),
        ((50, 1, 0, 0, 0, 0), NORTH_EAST),  # a node fires or not: 0.6 + 0.6 beats 1 - 1
    ],
)
def test_cases_worked_out_by_hand(inputs, expected):
    assert move(inputs) == expected


def test_the_best_open_move_is_taken_by_land_and_at_the_edge():
    wet = np.ones((3, 3), bool)
    wet[2, 1] = False  # bars north, and the corner that north-east would cut
    assert move((0, 1, 0, 0, 0, 0), Grid.box((3, 3), wet=wet)) == SOUTH
    assert move((2, 0, 0, 0, 0, 0), cell=5) == STAY


def test_moves_reach_the_cells_and_cover_the_distances_they_name():
    assert network.reach(OPEN)[4].tolist() == (4 + MOVES @ (3, 1)).tolist()
    assert network.distance(OPEN)[4] == pytest.approx([0] + 4 * [20e3] + 4 * [20e3 * 2**0.5])


def test_inputs_are_divided_by_their_typical_sizes():
    sensed = np.array([[0.02], [-3], [0.05], [0.01], [6], [0]])
    assert network.Senses(0.01, 3, 0.05).inputs(*sensed)[:, 0] == pytest.approx([2, -1, 1, 1, 2, 0])


def test_about_a_tenth_of_the_hidden_nodes_fire_at_random_weights():
    random = np.random.default_rng(1)
    pool, inputs = genome.at_random(random, 5000, (60, 60)), random.normal(size=(6, 5000))
    weights = pool[:, genome.TRAITS : genome.TRAITS + genome.INPUTS * genome.HIDDEN]
    levels = np.einsum("in,nih->nh", inputs, weights.reshape(len(pool), genome.INPUTS, -1))
    assert np.mean(expit(levels) > network.THRESHOLD) == pytest.approx(0.1, abs=0.015)
