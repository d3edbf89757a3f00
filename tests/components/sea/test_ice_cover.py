from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mallotus.components._sea.barents import barents_grid
from mallotus.components._sea.ice_cover import ice
from mallotus.coupler import DataError, Grid, ParameterError

EXTENTS = Path(__file__).resolve().parents[4] / "shared" / "data" / "stock" / "ice_extent.csv"


@pytest.fixture(scope="module")
def grid():
    return barents_grid(40)


def test_cover_is_a_share_that_changes_smoothly_round_the_year(grid):
    halves = np.array([ice(grid, day) for day in [*np.arange(1, 366, 0.5), 1]])
    assert (halves.min(), halves.max()) == (0, 1)
    in_half, in_whole = (np.abs(np.diff(f, axis=0)).max() for f in (halves, halves[::2]))
    assert in_half == pytest.approx(in_whole / 2, rel=0.1)  # a jump would not halve with the step


@pytest.mark.parametrize("day", [75, 258])
def test_warmth_moves_the_ice_back(grid, day):
    cold, normal, warm = (ice(grid, day, anomaly) for anomaly in (-1, 0, 1))
    assert (cold >= normal).all()
    assert (normal >= warm).all()
    assert grid.total(cold) > grid.total(normal) > grid.total(warm)


@pytest.mark.parametrize(
    ("lon", "lat", "in_march", "in_september"),
    [
        pytest.param(26, 71.5, False, False, id="North Cape"),
        pytest.param(9, 77, False, False, id="West Spitsbergen Current"),
        pytest.param(22, 75.7, True, False, id="Spitsbergen Bank"),
        pytest.param(55, 69.3, True, False, id="Pechora Sea"),
        pytest.param(61, 73, True, False, id="Kara Sea"),
        pytest.param(30, 83, True, True, id="Nansen Basin"),
    ],
)
def test_the_ice_lies_where_it_is_known_to(grid, lon, lat, in_march, in_september):
    found = [grid.sample(ice(grid, day), lon, lat).item() > 0.15 for day in (75, 258)]
    assert found == [in_march, in_september]


@pytest.mark.skipif(not EXTENTS.exists(), reason="needs the real data in ../shared/data")
def test_monthly_extent_is_near_the_satellites(grid):
    observed = pd.read_csv(EXTENTS).query("1979 <= year <= 2008").groupby("month").extent_km2.mean()
    novaya_zemlya = np.interp(grid.lat, [70, 72, 74, 76, 77], [60, 55, 56, 62, 67])
    region = (grid.lon > 17) & (grid.lon < novaya_zemlya) & (grid.lat < 80.5)
    extents = [grid.total(region & (ice(grid, 16 + 30.4 * m) > 0.15)) / 1e6 for m in range(12)]
    assert extents == pytest.approx(observed.values, abs=200_000)


def test_a_grid_in_another_sea_is_refused():
    with pytest.raises(DataError, match="4 sea cells of the grid 'box' lie outside"):
        ice(Grid.box((2, 2), corner=(170.0, 70.0)), 1)


def test_a_missing_anomaly_is_refused(grid):
    with pytest.raises(ParameterError, match=r"anomaly nan degC\. Give a finite number"):
        ice(grid, 1, np.nan)
