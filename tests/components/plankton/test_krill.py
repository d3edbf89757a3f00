"""Krill: Reed & Balchen 1982, 4.5."""

import pytest
from kits.component_rigs import start

from mallotus.components import Krill


@pytest.mark.parametrize(("at_first", "grams"), [(0, 10.95), (24_990, 2500)])
def test_krill_gain_11_g_per_m2_a_year_up_to_the_ceiling(at_first, grams):
    sea = start(step="5 d", krill=Krill(initial_density=at_first))
    sea.advance(days=365)
    assert (sea.get("krill") * sea.get("krill_mass")).item() == pytest.approx(grams)
