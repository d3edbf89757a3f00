import math

import numpy as np
import pytest

from mallotus.components.capelin.optimal.processes.groups import (
    equilibrium_group,
    group_fitness,
    optimal_group,
)

SIZES = np.arange(1.0, 201)


def test_fitness_by_hand():
    fitness = group_fitness(5, risk=0.5, food=6, need=1, sharing=0.25, duration=2)
    assert fitness == pytest.approx(2 * math.exp(-0.2))


def test_a_parabola_peaks_halfway_to_its_equilibrium():
    fitness = -((SIZES[:, None] - [20, 30.2]) ** 2)
    assert optimal_group(SIZES, fitness).tolist() == [20, 30]
    assert equilibrium_group(SIZES, fitness) == pytest.approx([39, 59.4], abs=0.01)


def test_with_full_sharing_the_best_size_is_the_risk():
    fitness = group_fitness(SIZES[:, None], risk=np.array([3, 5]), food=1, need=0, sharing=1)
    assert optimal_group(SIZES, fitness).tolist() == [3, 5]  # the peak of exp(-risk / n) / n
    joined = equilibrium_group(SIZES, fitness)
    assert (joined > [3, 5]).all()
    assert np.exp(-np.array([3, 5]) / joined) / joined == pytest.approx(fitness[0], rel=1e-3)


@pytest.mark.parametrize(("risk", "sharing", "size"), [(0, 0.1, 1), (0, 0, 1), (1, 0, math.inf)])
def test_fish_stay_alone_with_no_risk_and_always_join_with_no_sharing(risk, sharing, size):
    fitness = group_fitness(SIZES, risk=risk, food=2, need=1, sharing=sharing)
    assert equilibrium_group(SIZES, fitness) == size
