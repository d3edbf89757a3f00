import numpy as np
import pyproj
import pytest
import xarray as xr
from scipy import ndimage
from scipy.interpolate import RegularGridInterpolator

from mallotus.components import Eggs, barents_grid
from mallotus.components._sea.barents import DATA, depth_at
from mallotus.components.variables import SPAWNING_FEMALES, TEMPERATURE
from mallotus.coupler import Model, ParameterError, component, held, sends

EARTH = pyproj.Geod(ellps="WGS84")


@pytest.fixture(scope="module", params=[10, 20, 33, 80])
def grid(request):
    return barents_grid(request.param)


def test_cell_sizes_are_true_distances(grid):
    _, _, apart = EARTH.inv(grid.lon[:, :-1], grid.lat[:, :-1], grid.lon[:, 1:], grid.lat[:, 1:])
    np.testing.assert_allclose((grid.dx[:, :-1] + grid.dx[:, 1:]) / 2, apart, rtol=1e-4)
    assert grid.area.max() > 1.05 * grid.area.min()


def test_north_is_true_north(grid):
    bearing, back, _ = EARTH.inv(grid.lon[:-2], grid.lat[:-2], grid.lon[2:], grid.lat[2:])
    east, north = grid.to_compass(0, 1)[:, 1:-1]
    np.testing.assert_allclose(
        np.degrees(np.arctan2(east, north)), (bearing + back % 360 - 180) / 2, atol=0.5
    )
    np.testing.assert_allclose(grid.from_compass(0, 1), grid.north)
    np.testing.assert_allclose(grid.to_compass(*grid.from_compass(3, 4))[0], 3)


def test_there_is_one_sea_and_no_pond(grid):
    assert ndimage.label(grid.wet)[1] == 1
    assert (grid.depth[grid.wet] > 0).all()


def test_it_reaches_from_lofoten_to_franz_josef_land_and_from_svalbard_to_novaya_zemlya(grid):
    lon, lat = [12.5, 55, 8, 70], [68.3, 82, 79, 77.3]
    assert np.isfinite(grid.sample(grid.depth, lon, lat)).all()
    assert np.isnan(grid.sample(grid.depth, [25, 100], [68, 70])).all()  # Lapland; off the grid


def test_the_banks_and_troughs_are_where_charts_have_them(grid):
    bank, trough, abyss = grid.sample(grid.depth, [21, 20, 8], [75.4, 73.4, 72])
    assert bank < 100 < 400 < trough < 520 < 2000 < abyss


def test_the_spawning_coast_runs_from_troms_to_kola(grid):
    @component
    class NoFish:
        females = sends(SPAWNING_FEMALES, "m-2")

    model = Model(grid, eggs=Eggs(), fish=NoFish(), water=held(TEMPERATURE, 4))
    share = model.start().get("spawning_ground")
    assert grid.lon[share > 0].min() < 19 < 35 < grid.lon[share > 0].max()
    assert (share[grid.lat > 72] == 0).all()


@pytest.mark.parametrize(
    ("resolution", "message"),
    [
        (5, "from 10 to 80 km"),
        ("20000", "from 10 to 80 km"),
        ("2 kg", "not a length"),
        (-1, "positive"),
    ],
)
def test_a_bad_resolution_is_refused(resolution, message):
    with pytest.raises(ParameterError, match=message):
        barents_grid(resolution)


def test_depths_are_interpolated_to_the_same_bits_as_by_scipy():
    relief, random = xr.load_dataset(DATA / "depth.nc"), np.random.default_rng(0)
    nodes = relief.lat.values, relief.lon.values
    lat, lon = (np.append(x, random.uniform(x[0], x[-1], 300)) for x in nodes)
    lon, lat = np.meshgrid(lon, lat)
    expected = RegularGridInterpolator(nodes, relief.depth.values.astype(float))((lat, lon))
    np.testing.assert_array_equal(depth_at(lon, lat), expected)
    with pytest.raises(ValueError, match=r"reach from 65 to 84\.5 degrees only"):
        depth_at(np.array([30.0]), np.array([60.0]))
