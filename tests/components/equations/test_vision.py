import math

import numpy as np
import pytest

from mallotus.components.equations import light_at_depth, visual_range

EYE = {"contrast": 0.5, "sensitivity": 4e4, "half_saturation": 2}


def test_light_falls_with_depth_and_ice():
    assert light_at_depth(100, 20, 0.1) == pytest.approx(100 * math.exp(-2))
    assert light_at_depth(100, 0, 0.1, [0.5, 1], through_ice=0.1) == pytest.approx([55, 10])


def test_the_range_solves_its_equation_from_dusk_to_noon_and_copepod_to_whale():
    light, area = np.geomspace(1e-12, 1e3, 40)[:, None], np.geomspace(1e-8, 100, 30)
    r = visual_range(light, area, beam_attenuation=0.3, **EYE)
    np.testing.assert_allclose(r**2 * np.exp(0.3 * r), 2e4 * area * light / (2 + light), rtol=1e-9)


def test_the_range_in_clear_water_and_in_the_dark():
    assert visual_range(2, 4e-4, beam_attenuation=0, **EYE) == pytest.approx(2)
    assert visual_range(0, 4e-4, beam_attenuation=0.3, **EYE) == 0
