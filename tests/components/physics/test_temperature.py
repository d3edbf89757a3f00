"""Temperature: Reed & Balchen 1982, 4.1."""

import numpy as np
import pytest
from kits.component_rigs import start
from numpy.testing import assert_allclose

from mallotus.components import AdvectedTemperature
from mallotus.components.variables import CURRENT
from mallotus.coupler import Grid, held

GRID = Grid.box((3, 3))
AS_PRINTED = {"south_west_warmest": 90 - 365 / 4 + 365, "freezing_point": -50}


def test_the_rim_moves_three_quarters_of_the_way_to_the_papers_corners():
    sea = start(
        GRID, "2001-05-01", sea=AdvectedTemperature(spin_up=0, heat_exchange=0, **AS_PRINTED)
    )
    sea.advance(days=1)
    wave = np.sin(np.pi * (121 - 90) / 182.5)
    west, east = 6 - 1.5 * wave, wave
    rim = [[west, (west + east) / 2, east], [(west - 1) / 2, 0, (east - 1) / 2], [-1, -1, -1]]
    assert_allclose(sea.get("temperature"), 0.75 * np.array(rim))


def test_still_water_follows_the_air_as_a_damped_and_delayed_wave():
    """The solution of dT/dt = k (air - T) from 0 degC, midway between south and north."""
    # The air's year has 365 days, so start as long after a leap day as can be.
    sea = start(GRID, "2000-01-01", sea=AdvectedTemperature(**AS_PRINTED))
    k, omega = 0.002, np.pi / 182.5

    def cycle(day):
        return -7.5 + 15 * k / np.hypot(k, omega) * np.sin(
            omega * (day - 120) - np.arctan(omega / k)
        )

    for day in (1, 91, 181, 271):
        expected = cycle(day) - cycle(1) * np.exp(-k * (1460 + day))
        assert sea.get("temperature")[1, 1] == pytest.approx(expected, abs=0.03)
        sea.advance(days=90)


def test_a_current_carries_warmth_and_water_cools_no_further_than_freezing():
    cold = AdvectedTemperature(spin_up=0, rim_weight=0, heat_exchange=0, freezing_point=-1.8)
    current = held(CURRENT, GRID.to_faces(21, 0), "km d-1")
    sea = start(GRID, transport="upwind", sea=cold, current=current)
    sea.set("temperature", [4, -1, -3])
    sea.advance(days=1)
    assert_allclose(sea.get("temperature"), [[4, 1.5, -1.8]] * 3)


@pytest.mark.parametrize("parts", [2, 4])
def test_the_rim_is_as_wide_and_as_warm_in_smaller_cells(parts):
    def warmed(parts):
        wet = np.indices((6 * parts, 6 * parts))[0] >= 2 * parts
        grid = Grid.box(wet.shape, 42e3 / parts, wet=wet)
        sea = start(grid, sea=AdvectedTemperature(spin_up=0, heat_exchange=0))
        sea.advance(days=1)
        return sea.get("temperature").reshape(6, parts, 6, parts).mean(axis=(1, 3))

    assert_allclose(warmed(parts), warmed(1), atol=1e-12)
