"""Cod: Reed & Balchen 1982, 4.2."""

import numpy as np
import pytest
from kits.component_rigs import CELL_AREA, flows, shoal, start
from numpy.testing import assert_allclose

from mallotus.components import CodPools
from mallotus.coupler import Grid


def test_three_million_tonnes_with_a_fifth_mature_is_the_equilibrium():
    sea = start(step="10 d", cod=CodPools())
    sea.advance(days=3650)
    assert_allclose(sea.get("cod_biomass"), [2400, 600], rtol=5e-3)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_stock_off_that_equilibrium_heads_back(factor):
    sea = start(step="10 d", cod=CodPools(initial_biomass=(2.4e6 * factor, 0.6e6 * factor)))
    sea.advance(days=3650)
    assert 0 < np.log(sea.get("cod_biomass").sum() / 3000) / np.log(factor) < 0.9


@pytest.mark.parametrize(
    ("date", "kt", "reach"), [("2001-03-10", 2400, 1), ("2001-09-08", 3000, 2)]
)
def test_mature_cod_are_away_in_march_and_all_thin_out_northwards(date, kt, reach):
    grid = Grid.box((4, 2))
    density = start(grid, date, cod=CodPools(reach=(1, 2))).get("cod_density")
    assert grid.total(density) / 1e9 == pytest.approx(kt, rel=1e-4)
    assert_allclose(density / density[0, 0], np.exp((grid.lat[0] - grid.lat) / reach), rtol=0.01)


@pytest.mark.parametrize(("changes", "factor"), [({"predation_slope": 0.09}, 1), ({}, 0.19)])
def test_cod_eat_seven_thousandths_of_their_mass_a_day_times_the_factor(changes, factor):
    sea = start(date="2001-09-08", cod=CodPools(**changes), fish=shoal((0, 12, 1e10 / CELL_AREA)))
    sea.advance(days=1)
    assert -flows(sea, "capelin_biomass")["eaten by cod"] == pytest.approx(21 * factor, rel=1e-4)
