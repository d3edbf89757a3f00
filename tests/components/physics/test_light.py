import numpy as np
import pytest

from mallotus.components import Sunlight
from mallotus.components.equations import insolation
from mallotus.coupler import Grid, Model


def sky(latitude, date):
    grid = Grid.box((1, 1), "1 m", corner=(30, latitude))
    simulation = Model(grid, light=Sunlight(transmission=1)).start(date)
    return simulation.get("light").item(), simulation.get("daylight").item()


def test_the_sun_stays_down_in_the_polar_night_and_up_at_midsummer():
    assert sky(70, "2001-12-21") == (0, 0)
    assert sky(70, "2001-06-21")[1] == 1
    assert sky(66, "2001-12-21")[1] > 0
    assert sky(66, "2001-06-21")[1] < 1


def test_the_pole_at_midsummer_has_the_sun_circling_at_the_tilt_of_the_earth():
    at_aphelion = 1361 / 1.0163**2
    assert sky(89.99, "2001-06-21")[0] == pytest.approx(
        at_aphelion * np.sin(np.radians(23.44)), rel=2e-3
    )


def test_day_and_night_are_equal_at_the_equinox():
    assert sky(75, "2001-03-22")[1] == pytest.approx(0.5)


def test_the_globe_gets_a_quarter_of_the_solar_constant():
    latitude = np.arange(-89.5, 90)
    year = np.mean([insolation(latitude, day) for day in range(1, 366)], axis=0)
    assert np.average(year, weights=np.cos(np.radians(latitude))) == pytest.approx(0.25, rel=1e-3)
