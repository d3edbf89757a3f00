"""Search and prey size: Reed & Balchen 1982, 3.3 b and 3.4 b."""

import numpy as np
import pytest

from mallotus.components import Adults
from mallotus.components.capelin._shared import feeding


def test_a_larva_of_10_mm_searches_two_thirds_pi_millilitres_a_second():
    rate = feeding.search_rate(np.array(10.0), Adults().search_speed)
    assert rate / 86_400 == pytest.approx(2.0944e-6, rel=1e-4)


def test_prey_must_fit_the_mouth_and_be_worth_catching():
    fish = Adults()
    mouths = fish.gape * np.array([111.0, 112, 112])  # 0.1 g is a sphere of 5.58 mm
    edible = feeding.edible(np.array([0.1]), fish.prey_density, mouths, np.array([0, 0.1, 0.11]))
    assert edible.ravel().tolist() == [False, True, False]
