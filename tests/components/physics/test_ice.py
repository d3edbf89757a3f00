"""The ice edge: Reed & Balchen 1982, 4.1."""

import numpy as np
import pytest
from kits.component_rigs import start

from mallotus.components import IceArc
from mallotus.coupler import Grid


@pytest.mark.parametrize(
    ("date", "radius"), [("2001-03-31", 450), ("2001-06-29", 800), ("2001-09-28", 1150)]
)
def test_open_water_is_a_quarter_circle_round_the_first_cell(date, radius):
    water = 1 - start(Grid.box((30, 30), "42 km"), date, ice=IceArc()).get("ice")
    area = np.trapezoid(np.trapezoid(water, dx=42), dx=42)
    assert area == pytest.approx(np.pi * radius**2 / 4, rel=3e-3)


def test_the_arc_stays_in_place_in_smaller_cells():
    coarse, fine = (
        grid.total(1 - start(grid, "2001-03-31", ice=IceArc()).get("ice"))
        for grid in (Grid.box((15, 15), "42 km"), Grid.box((60, 60), "10.5 km"))
    )
    assert fine == pytest.approx(coarse, rel=3e-3)
