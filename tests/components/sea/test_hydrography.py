import datetime as dt
from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pytest

from mallotus.components._observations.temperatures import Temperatures, read_temperatures
from mallotus.components._sea import atlas
from mallotus.components._sea.barents import barents_grid
from mallotus.components._sea.hydrography import FREEZING, KOLA_NORMAL, kola_anomaly, temperature
from mallotus.components._sea.ice_cover import ice
from mallotus.components.physics.climate import KolaAnomaly
from mallotus.coupler import DataError, Grid, Model, ParameterError

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"
BOTTOM = (np.inf, np.inf)
MARCH, SEPTEMBER = 75, 258


@pytest.fixture(scope="module")
def grid():
    return barents_grid(40)


def column(depth, corner=(25.0, 71.5)):
    """One cell, by default in ice-free Atlantic water."""
    return attrs.evolve(Grid.box((1, 1), corner=corner), depth=[[depth]])


@pytest.mark.parametrize("layer", [(0, 0), (50, 200), BOTTOM])
@pytest.mark.parametrize("anomaly", [-2, 0, 2])
def test_it_is_sea_water_everywhere_all_year(grid, layer, anomaly):
    year = np.array([temperature(grid, layer, day, anomaly) for day in range(1, 366, 15)])
    assert year.min() >= FREEZING
    assert year.max() < 16


def test_it_is_smooth_from_day_to_day_and_over_new_year(grid):
    halves = np.array([temperature(grid, (0, 0), day) for day in [*np.arange(1, 366, 0.5), 1]])
    in_half, in_whole = (np.abs(np.diff(f, axis=0)).max() for f in (halves, halves[::2]))
    assert in_half == pytest.approx(in_whole / 2, rel=0.1)  # a jump would not halve with the step
    assert np.abs(halves[-1] - halves[-2]).max() <= np.abs(np.diff(halves[:-1], axis=0)).max()


def test_a_layer_is_the_mean_of_its_depths():
    cell = column(300)
    middles = np.arange(15, 135, 10)
    by_depth = [temperature(cell, (z, z), SEPTEMBER, 1) for z in middles]
    assert np.ptp(by_depth) > 1
    assert temperature(cell, (10, 130), SEPTEMBER, 1) == pytest.approx(np.mean(by_depth), abs=0.002)


@pytest.mark.parametrize(
    ("asked", "meant"), [((50, 200), (50, 120)), (BOTTOM, (120, 120)), ((150, 200), (120, 120))]
)
def test_a_layer_is_cut_at_the_floor(asked, meant):
    expected = temperature(column(300), meant, SEPTEMBER)
    assert temperature(column(120), asked, SEPTEMBER) == pytest.approx(expected)


@pytest.mark.parametrize(("depth", "share"), [(0, 1), (400, 1), (600, 0.5), (1000, 0)])
def test_the_anomaly_fades_below_the_atlantic_layer(depth, share):
    cell, layer = column(2000, (10.0, 70.0)), (depth, depth)
    warming = temperature(cell, layer, MARCH, 1.0) - temperature(cell, layer, MARCH)
    assert warming == pytest.approx(share)


def test_the_surface_under_full_ice_is_at_freezing(grid):
    covered = ice(grid, MARCH, 1.0) == 1
    assert covered.any()
    assert temperature(grid, (0, 0), MARCH, 1.0)[covered] == pytest.approx(FREEZING)


def test_the_atlases_seam_at_20_east_does_not_show(grid):
    lon = np.arange(17.0, 24.0)
    along = grid.sample(temperature(grid, (100, 100), MARCH), lon, np.full(7, 72.0))
    assert np.abs(np.diff(along)).max() < 0.3


def test_the_kara_sea_has_no_false_warm_water(grid):
    kara = grid.wet & (grid.lon > 62) & (grid.lat < 79)
    assert temperature(grid, (50, 100), MARCH)[kara].max() < 0  # the monthly atlas has 4 degC


def test_spitsbergen_bank_is_colder_than_the_trough_to_its_east(grid):
    bank, trough = grid.sample(temperature(grid, (50, 50), MARCH), [21, 30], [75.2, 75.2])
    assert bank < 0 < 1 < trough


def test_atlantic_water_is_saltier_than_the_pechora_sea(grid):
    salinity = atlas.on_grid(atlas.load("hydrography").salinity.sel(level=[20]), grid)[0]
    atlantic, pechora = grid.sample(salinity, [18, 55], [72.5, 69.7])
    assert atlantic == pytest.approx(35, abs=0.2)
    assert 28 < pechora < 34


@pytest.mark.skipif(not DATA.exists(), reason="needs the real data in ../shared/data")
def test_it_is_within_a_degree_of_the_stations():
    grid = barents_grid(20)
    kola = read_temperatures(DATA / "stock" / "kola_temperature.csv")
    errors = []
    stations = pd.read_csv(DATA / "stations" / "stations.csv", parse_dates=["date"])
    for date, rows in stations.groupby("date"):
        field = temperature(grid, (50, 200), date.day_of_year, kola_anomaly(kola, date))
        found = grid.sample(field, rows.lon_degE.values, rows.lat_degN.values)
        errors.extend(found - rows.temp_50_200m_degC)
    assert np.isfinite(errors).mean() > 0.99  # a few fjords are land on this grid
    assert np.sqrt(np.nanmean(np.square(errors))) < 1


def test_a_grid_needs_depths():
    with pytest.raises(DataError, match=r"'box' has no depths.*Use barents_grid"):
        temperature(Grid.box((2, 2)), (0, 0), 1)


def test_a_grid_in_another_sea_is_refused():
    with pytest.raises(DataError, match=r"covers 21 W to 88 E and 65 to 84\.5 N.*lie outside"):
        temperature(column(50, (3.0, 56.0)), (0, 0), 1)


@pytest.mark.parametrize("layer", [(200, 50), (-50, 0), (0, np.nan)])
def test_a_wrong_layer_is_refused(layer):
    with pytest.raises(ParameterError, match="Give its top and then its bottom"):
        temperature(column(300), layer, 1)


@pytest.fixture
def series():
    """December is 1 degC warm, January 3 and February 1 cold."""
    months = (1999, 12, 1), (2000, 1, 3), (2000, 2, -1)
    return Temperatures("kola.csv", tuple((y, m, KOLA_NORMAL[m - 1] + a) for y, m, a in months))


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        (dt.date(1999, 12, 1), 1),
        (dt.datetime(1999, 12, 31, 23, 59, 59), 2),
        (dt.date(2000, 1, 1), 2),
        (dt.datetime(2000, 1, 16, 12), 3),
        (dt.date(2000, 2, 1), 1),
        (dt.datetime(2000, 2, 29, 23), -1),
    ],
)
def test_the_kola_anomaly_is_linear_between_mid_months(series, date, expected):
    assert kola_anomaly(series, date) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("date", [dt.date(1999, 11, 30), dt.date(2000, 3, 1)])
def test_a_date_outside_the_kola_series_is_refused(series, date):
    with pytest.raises(
        DataError, match=rf"kola\.csv .* {date:%Y-%m}; it covers 1999-12 to 2000-02"
    ):
        kola_anomaly(series, date)


def test_a_gap_in_the_kola_series_stops_only_a_run_that_meets_it():
    rows = ((2000, 1, KOLA_NORMAL[0] + 1), (2000, 3, KOLA_NORMAL[2] - 1))
    model = Model(
        Grid.box((1, 1)), climate=KolaAnomaly(temperatures=Temperatures("kola.csv", rows))
    )
    for day, anomaly in (("2000-01-30", 1), ("2000-03-01", -1)):
        assert model.start(day, until=day).get("temperature_anomaly") == pytest.approx(anomaly)
    with pytest.raises(DataError, match="no temperature of 2000-02"):
        model.start("2000-01-01", until="2000-03-31")
