"""The current has no divergence: Reed & Balchen 1982, 4.1."""

import numpy as np
from kits.component_rigs import start

from mallotus.components import BoxCurrents
from mallotus.coupler import Grid


def test_water_comes_in_from_the_south_west_and_neither_piles_up_nor_crosses_land():
    wet = np.ones((12, 12), bool)
    wet[0] = wet[1, 2:5] = wet[5:7, 5:7] = wet[4:, -1] = False
    grid = Grid.box(wet.shape, wet=wet)
    currents = BoxCurrents(inflow_speed=0.05, inflow_edge=0.4)
    current = start(grid, current=currents).get("current")
    u, v = current[0, :-1], current[1, :, :-1]
    assert abs(np.diff(u, axis=1) + np.diff(v, axis=0)).max() < 1e-14
    assert not current[grid.face_length == 0].any()
    assert (u[1:4, 0] > 0.04).all()
