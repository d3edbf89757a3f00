"""Every kind of file gives back the analytic sea that was written into it."""

from datetime import datetime

import cftime
import numpy as np
import pandas as pd
import pyproj
import pytest
import xarray as xr
from kits import ocean_samples as samples
from kits.ocean_samples import EAST, NORTH, REAL, projected, regular, roms, save, temperature
from numpy.testing import assert_allclose

from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler.io import sample_ocean

LON, LAT = (values[[3, 6, 11], [4, 8, 13]] for values in samples.polar_points(0.3, 0.6)[2:4])
NOON = "2001-03-01 12:00"


def check(files, lon=LON, lat=LAT, **options):
    found = sample_ocean(files, lon, lat, NOON, 70, **options)
    assert_allclose(found.temperature, temperature(lon, lat, 70, 0.5), atol=5e-4)
    assert_allclose(found.eastward_velocity, EAST, atol=2e-4)
    assert_allclose(found.northward_velocity, NORTH, atol=2e-4)


def other_units():
    sea = regular()
    sea["thetao"] = (sea.thetao + 273.15).assign_attrs(units="Kelvin")
    for name in ("uo", "vo"):
        sea[name] = (sea[name] * 100).assign_attrs(units="centimeter/s")
    return sea


def heights():
    sea = regular(depths=(300.0, 100, 50, 0))
    return sea.assign_coords(depth=("depth", -sea.depth.values, {"units": "m", "positive": "up"}))


def hycom():
    sea = regular().rename(thetao="water_temp", uo="water_u", vo="water_v")
    sea["water_temp_bottom"] = sea.water_temp.isel(depth=-1, drop=True)
    sea["tau"] = "time", [0.0, 3, 6], {"units": "hours since analysis"}
    for name in ("water_temp", "water_u", "water_v"):
        sea[name].encoding = {"dtype": "i2", "scale_factor": 3e-4, "_FillValue": -30000}
    return sea


def topaz():
    sea = projected().drop_vars(["lon", "lat"]).rename(u="vxo", v="vyo")
    for axis in "XY":
        sea[axis] = (sea[axis] / 1e5).assign_attrs(sea[axis].attrs, units="100  km")
    return sea


def already_turned():
    sea = projected()
    sea["u_eastward"] = xr.full_like(sea.u, EAST).drop_attrs(deep=False).assign_attrs(samples.SPEED)
    sea["v_northward"] = xr.full_like(sea.u_eastward, NORTH)
    return sea


def mom():
    """Velocities on corners of their own, and nominal axes beside the true positions."""
    centres = projected()[["temperature"]].rename(X="xh", Y="yh", lon="geolon", lat="geolat")
    corners = projected(shift_x=0.5, shift_y=0.5)[["u", "v"]]
    sea = centres.merge(corners.rename(X="xq", Y="yq", lon="geolon_c", lat="geolat_c"))
    for axis, way in {"xh": "east", "xq": "east", "yh": "north", "yq": "north"}.items():
        sea[axis] = axis, np.arange(sea.sizes[axis]), {"units": f"degrees_{way}"}
    sea.time.attrs["calendar"] = "NOLEAP"
    return sea.rename(depth="z_l")


def rotated_pole():
    mapping = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": 18.0,
        "grid_north_pole_longitude": -160.0,
    }
    axis = np.linspace(-3, 3, 25)
    to_earth = pyproj.Transformer.from_crs(pyproj.CRS.from_cf(mapping), 4326, always_xy=True)
    lon, lat = to_earth.transform(*np.meshgrid(axis, axis))
    sea = regular(lon=axis, lat=axis).rename(lon="rlon", lat="rlat")
    sea.rlon.attrs = {"standard_name": "grid_longitude", "units": "degrees"}
    sea.rlat.attrs = {"standard_name": "grid_latitude", "units": "degrees"}
    sea.thetao.values += temperature(lon, lat) - temperature(*np.meshgrid(axis, axis))
    sea.uo.attrs["long_name"], sea.vo.attrs["long_name"] = "Eastward flow", "Northward flow"
    return sea.assign(pole=((), 0, mapping))


def croco():
    sea = roms().rename(ocean_time="time")
    sea.attrs = {"VertCoordType": "NEW", "hc": 30.0, "Cs_r": sea.Cs_r.values}
    for name, dim in (("u", "eta"), ("v", "xi")):
        sea[name] = sea[name].rename({f"{dim}_{name}": f"{dim}_rho"})
    return sea.drop_vars(["Vtransform", "hc", "Cs_r"])


def sigma():
    sea = regular(depths=(20.1, 100.5, 180.9)).rename(depth="k")
    terms = "sigma: k eta: height depth: floor"
    sea["k"] = "k", [-0.1, -0.5, -0.9]
    sea.k.attrs = {"standard_name": "ocean_sigma_coordinate", "formula_terms": terms}
    flat = xr.ones_like(sea.thetao.isel(k=0, drop=True))
    flat.attrs = {}
    return sea.assign(height=flat, floor=200 * flat.isel(time=0, drop=True))


def song_and_haidvogel():
    s, a, b = np.array([-0.1, -0.5, -0.9]), 3.0, 0.4
    curve = (1 - b) * np.sinh(a * s) / np.sinh(a)
    curve += b * (np.tanh(a * (s + 0.5)) / (2 * np.tanh(0.5 * a)) - 0.5)
    sea = sigma().assign(a=a, b=b, hc=20.0)
    sea.thetao.values = regular(depths=1 - ((1 + s) + 20 * s + 180 * curve)).thetao.values
    terms = "s: k eta: height depth: floor a: a b: b depth_c: hc"
    sea.k.attrs = {"standard_name": "ocean_s_coordinate", "formula_terms": terms}
    return sea


KINDS = {
    "regular": regular,
    "descending": lambda: regular(lon=range(30, 9, -1), lat=range(76, 67, -1)),
    "transposed": lambda: projected().transpose("X", "time", "Y", "depth"),
    "projected": projected,
    "falling map axes": lambda: projected().isel(X=slice(None, None, -1), Y=slice(None, None, -1)),
    "curvilinear": lambda: projected().drop_vars(["X", "Y", "map"]).rename(X="i", Y="j"),
    "one member": lambda: projected().expand_dims("ensemble_member"),
    "roms 1": lambda: roms(transform=1),
    "roms 2": roms,
    "roms cut to one shape": lambda: roms(same_shape=True),
    "roms without angle": lambda: roms().drop_vars("angle"),
} | {
    make.__name__: make
    for make in (
        *(other_units, heights, hycom, topaz, already_turned, mom),
        *(rotated_pole, croco, sigma, song_and_haidvogel),
    )
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_file(kind, tmp_path):
    check(save(KINDS[kind](), tmp_path / "sea.nc"))


@pytest.mark.parametrize("version", [2, 3])
def test_zarr(version, tmp_path):
    pytest.importorskip("zarr")
    check(save(hycom(), tmp_path / "sea.zarr", zarr_format=version, consolidated=version == 2))


def test_nemo_has_a_file_and_a_grid_for_each_variable_and_zeros_on_land(tmp_path):
    files = []
    for name, shift in {"temperature": {}, "u": {"shift_x": 0.5}, "v": {"shift_y": 0.5}}.items():
        part = projected(**shift)[[name]].drop_vars(["X", "Y"])
        part[name][..., :2] = 0
        part = part.rename(lon="nav_lon", lat="nav_lat", time="time_counter", depth="deptht")
        files.append(save(part, tmp_path / f"grid_{name}.nc"))
    check(files)
    lon, lat = (values[5, 1] for values in samples.polar_points(shift_x=0.6)[2:4])
    assert abs(sample_ocean(files, lon, lat, NOON).temperature - temperature(lon, lat)) < 0.1


def test_roms_with_its_grid_in_another_file(tmp_path):
    sea, static = roms(), ["h", "mask_rho", "angle", "lon_rho", "lat_rho"]
    check([save(sea.drop_vars(static), tmp_path / "a.nc"), save(sea[static], tmp_path / "g.nc")])


@pytest.mark.parametrize(
    ("axis", "inside", "outside"),
    [
        (range(360), [-0.5, 359.5, 0.2, 180], []),
        (range(-180, 181), [179.5, -179.5, 200], []),
        (range(20, 380), [19.5, 20.5], []),
        ([*range(350, 360), *range(10)], [-0.5, 5], [180, 11]),
        ([*range(-180, -170), *range(170, 180)], [179.5, 185], [0, 168]),
    ],
)
def test_seams(axis, inside, outside, tmp_path):
    file = save(regular(lon=axis), tmp_path / "sea.nc")
    check(file, np.array(inside), 71.5)
    assert sample_ocean(file, outside, 71.5, NOON).temperature.isnull().all()


def test_land_is_nan_and_never_mixed_in(tmp_path):
    file = save(roms(), tmp_path / "sea.nc")
    lon, lat = samples.polar_points()[2:4]
    on_land = sample_ocean(file, [lon[5, 1], -100], [lat[5, 1], 0], NOON)
    assert on_land.to_array().isnull().all()
    shore = sample_ocean(file, lon[5, 1:3].mean(), lat[5, 1:3].mean(), NOON, 70)
    assert_allclose(shore.temperature, temperature(lon[5, 2], lat[5, 2], 70, 0.5), atol=1e-3)
    assert_allclose([shore.eastward_velocity, shore.northward_velocity], [EAST, NORTH], atol=5e-3)


def test_each_point_has_its_own_time_and_depth(tmp_path):
    sea = regular()
    sea.thetao[:, -1] = np.nan
    times = [datetime(2001, 3, 3), np.datetime64("2001-03-01T06"), "2001-03-02", "2001-03-02"]
    found = sample_ocean(save(sea, tmp_path / "a.nc"), 20, 70, times, [10, 80, np.inf, 250])
    expected = temperature(20, 70, np.array([10, 80, 100, np.nan]), np.array([2, 0.25, 1, 1]))
    assert_allclose(found.temperature, expected)


@pytest.mark.parametrize("calendar", ["noleap", "all_leap", "360_day", "julian", "standard"])
def test_dates_keep_their_names_in_any_calendar(calendar, tmp_path):
    sea, units = regular(days=np.arange(8.0)), "hours since 1900-01-01"
    hours = cftime.date2num(cftime.datetime(2001, 2, 25, 12, calendar=calendar), units)
    sea["time"] = "time", hours + 24.0 * np.arange(8), {"units": units, "calendar": calendar}
    found = sample_ocean(save(sea, tmp_path / "a.nc"), 20, 70, ["2001-02-28 12:00", NOON])
    first_of_march = {"all_leap": 5, "360_day": 6}.get(calendar, 4)
    assert_allclose(found.temperature, temperature(20, 70, 0, np.array([3, first_of_march])))


def test_files_in_any_order_and_the_later_of_two_forecasts(tmp_path):
    old, new = regular(days=(-1.0, 0, 1)), regular(days=(0.0, 1))
    old.thetao[1:] += 5
    check([save(new, tmp_path / "a.nc"), save(old, tmp_path / "b.nc")])
    check([save(new.isel(time=day), tmp_path / f"{1 - day}.nc") for day in (1, 0)])


def test_the_users_own_names(tmp_path):
    file = save(projected().rename(temperature="a", u="b", v="c"), tmp_path / "sea.nc")
    check(file, names={"temperature": "a"})
    check(file, names={"temperature": "a", "eastward_velocity": "b", "northward_velocity": "c"})
    bare = projected().rename(u="b", v="c")
    del bare.b.attrs["standard_name"], bare.c.attrs["standard_name"]
    check(save(bare, tmp_path / "bare.nc"), names={"x_velocity": "b", "y_velocity": "c"})


@pytest.mark.filterwarnings("ignore:.* has ice on water over 5 degC")
def test_ice_in_percent_that_is_missing_in_open_water(tmp_path):
    sea = regular()
    sea["thetao"] = sea.thetao.where(sea.lon > 12)
    cover = xr.full_like(sea.thetao.isel(depth=0, drop=True), 80).where(sea.lat > 72)
    sea["siconc"] = cover.assign_attrs(units="%")
    found = sample_ocean(save(sea, tmp_path / "a.nc"), [20, 20, 20, 11], [74, 72.5, 70, 70], NOON)
    assert_allclose(found.ice, [0.8, 0.4, 0, np.nan])


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ((20, 70, NOON, -5), "below the surface"),
        ((20, 170, NOON), "latitudes from -90 to 90"),
        (([1, 2], [1, 2, 3], NOON), "matching shapes"),
        ((20, 70, "soon"), "not a date"),
    ],
)
def test_bad_places(place, message, tmp_path):
    with pytest.raises(ParameterError, match=message):
        sample_ocean(save(regular(), tmp_path / "sea.nc"), *place)


@samples.needs_real_files
def test_real_files():
    for name, rows in pd.read_csv(REAL / "expected.csv").groupby("file"):
        sets = [[REAL / name]]
        if name == "Nordic_subset.nc":
            sets.append([REAL / f"Nordic_subset_day{day}.nc" for day in (3, 1, 2)])
        for files in sets:
            found = sample_ocean(files, rows.lon, rows.lat, rows.time, rows.depth_m)
            assert_allclose(found.eastward_velocity, rows.eastward_m_per_s, atol=1e-3)
            assert_allclose(found.northward_velocity, rows.northward_m_per_s, atol=1e-3)
            assert_allclose(found.get("temperature", np.nan), rows.temperature_degC, atol=1e-3)
