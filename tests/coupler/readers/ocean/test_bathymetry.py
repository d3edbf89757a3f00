"""Grids for other seas."""

import numpy as np
import pyproj
import pytest
import xarray as xr
from kits import ocean_samples as samples
from kits.ocean_samples import regular, roms, save
from numpy.testing import assert_allclose

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._basics.grid import EARTH_RADIUS
from mallotus.coupler.io import OceanFiles, grid_from_file


def slope(lat):
    return 100 + 10 * np.abs(lat)


def relief(west, south, name="elevation", sign=-1, width=20):
    lon, lat = np.arange(west, west + width + 0.1, 0.5), np.arange(south, south + 8.1, 0.5)
    values = sign * slope(lat)[:, None] + np.zeros(len(lon))
    coordinates = {"lon": (lon + 180) % 360 - 180, "lat": lat}
    return xr.Dataset({name: (("lat", "lon"), values, {"units": "m"})}, coordinates)


def check_true_geometry(grid):
    earth = pyproj.Geod(a=EARTH_RADIUS, b=EARTH_RADIUS)
    bearing, _, distance = earth.inv(
        grid.lon[:, :-1], grid.lat[:, :-1], grid.lon[:, 1:], grid.lat[:, 1:]
    )
    assert_allclose(grid.dx[:, :-1], distance, rtol=2e-3)
    assert_allclose(np.cos(np.radians(90 - bearing - grid.angle[:, :-1])), 1, atol=1e-4)


@pytest.mark.parametrize(
    "sea",
    [(0, 54), (170, 52), (-60, -60, "deptho", 1), (-10, -4, "bathymetry", -1)],
    ids=["north", "date line", "south", "equator"],
)
def test_an_open_sea_is_wet_to_every_edge(sea, tmp_path):
    grid = grid_from_file(save(relief(*sea), tmp_path / "sea.nc"), 40)
    assert grid.name == "sea"
    assert grid.wet.all()
    assert_allclose(grid.depth, slope(grid.lat), atol=1.5)
    check_true_geometry(grid)
    band = np.ptp(np.sin(np.radians([sea[1], sea[1] + 8])))
    assert 0.7 < grid.area.sum() / (EARTH_RADIUS**2 * np.radians(20) * band) < 1.05


def test_a_tilted_roms_grid_keeps_its_area_and_its_coast(tmp_path):
    file = save(roms(), tmp_path / "sea.nc")
    grid = grid_from_file(file, "10 km", name="shelf")
    check_true_geometry(grid)
    assert grid.area.sum() > 0.9 * 15 * 13 * 20e3**2
    assert grid.wet.mean() == pytest.approx(13.5 / 15, abs=0.04)
    found = OceanFiles(file).probe(grid.lon, grid.lat).read("temperature", "2001-03-01")
    assert np.isfinite(found[grid.wet]).all()


@pytest.mark.parametrize("pole", [90, -90])
def test_a_polar_cap(pole, tmp_path):
    cap = relief(-180, 82 if pole > 0 else -90, width=359.5)
    grid = grid_from_file(save(cap, tmp_path / "cap.nc"), 80)
    assert grid.wet.all()
    assert grid.area.sum() > 0.8 * 2 * (EARTH_RADIUS * np.radians(8)) ** 2  # the inscribed square


def test_without_a_bathymetry_the_wet_levels_tell_the_depth(tmp_path):
    sea = regular()
    sea["thetao"] = sea.thetao.where((sea.lat > 72) | (sea.depth < 200))
    grid = grid_from_file(save(sea, tmp_path / "sea.nc"), 40)
    assert_allclose(grid.depth[grid.lat < 71.5], 200)
    assert_allclose(grid.depth[grid.lat > 73.5], 400)


@pytest.mark.parametrize(
    ("sea", "resolution", "message"),
    [
        (relief(0, 54, "salt"), 20, "no variable of depth.* salt"),
        (relief(0, 54, sign=1), 20, "'elevation' gives a greatest depth of -"),
        (relief(0, 0, width=300), 20, "'elevation' covers too much of the globe"),
        (relief(0, 54), 900, "finer resolution"),
    ],
)
def test_files_that_give_no_grid(sea, resolution, message, tmp_path):
    with pytest.raises(DataError, match=f"sea.nc.*{message}"):
        grid_from_file(save(sea, tmp_path / "sea.nc"), resolution)


@samples.needs_real_files
def test_a_real_model_covers_the_grid_made_from_it():
    file = samples.REAL / "Arctic20_1to5Feb_2016.nc"
    grid = grid_from_file(file, 40)
    found = OceanFiles(file).probe(grid.lon, grid.lat).read("temperature", "2016-02-02")
    assert np.isfinite(found[grid.wet]).mean() > 0.99
    assert grid.area.sum() > 0.95 * 90 * 50 * 20e3**2
