"""Seals and whales: Reed & Balchen 1982, 4.3."""

import pytest
from kits.component_rigs import CELL_AREA, shoal, start
from numpy.testing import assert_allclose

from mallotus.components import Mammals
from mallotus.components.variables import ICE
from mallotus.coupler import Grid, held


@pytest.mark.parametrize(("date", "kt"), [("04-30", 3), ("07-31", 3 + 17.5), ("11-01", 3)])
def test_seals_eat_3_kt_a_day_and_whales_up_to_18_all_in_open_water(date, kt):
    sea = start(
        Grid.box((1, 3), "42 km"),
        f"2001-{date}",
        mammals=Mammals(predation_slope=0.09),
        ice=held(ICE, [0, 0.5, 1]),
        fish=shoal((0, 12, 1e10 / CELL_AREA)),  # 100 kt a cell, where the factor is 1
    )
    sea.advance(days=1)
    eaten = 100 - sea.get("capelin_biomass", "kt m-2") * CELL_AREA
    assert_allclose(eaten, [[2 / 3 * kt, kt / 3, 0]], rtol=1e-3, atol=1e-9)


@pytest.mark.parametrize(("half", "fullness"), [(0, 1), (50, 1 / 2), (150, 1 / 4)])
def test_with_a_half_saturation_they_eat_less_of_thin_capelin(half, fullness):
    mammals = Mammals(predation_slope=0, predation_base=1, half_saturation=half)
    sea = start(date="2001-02-01", mammals=mammals, fish=shoal((0, 12, 5)))
    sea.advance(days=1)
    assert (50 - sea.get("capelin_biomass").item()) * CELL_AREA == pytest.approx(3e9 * fullness)
