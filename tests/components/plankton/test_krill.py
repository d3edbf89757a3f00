"""Krill: Reed & Balchen 1982, 4.5."""

import numpy as np
import pytest
from kits.component_rigs import start

from mallotus.components import Krill
from mallotus.components.variables import EDDY_DIFFUSIVITY
from mallotus.coupler import Grid, held


@pytest.mark.parametrize(("at_first", "grams"), [(0, 10.95), (24_990, 2500)])
def test_krill_gain_11_g_per_m2_a_year_up_to_the_ceiling(at_first, grams):
    sea = start(step="5 d", krill=Krill(initial_density=at_first))
    sea.advance(days=365)
    assert (sea.get("krill") * sea.get("krill_mass")).item() == pytest.approx(grams)


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_eddies_spread_them(share):
    grid, eddies = Grid.box((1, 41), "10 km"), held(EDDY_DIFFUSIVITY, 100, "m2 s-1")
    sea = start(grid, krill=Krill(recruitment=0, eddy_share=share), eddies=eddies)
    sea.set("krill", np.arange(41) == 20)
    sea.advance(days=10)
    variance = np.average((grid.x - grid.x[20]) ** 2, weights=sea.get("krill")[0])
    assert variance == pytest.approx(2 * 100 * share * 10 * 86400)
