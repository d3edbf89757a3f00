"""Depths, places and dates as the models and the tools after them write them."""

import numpy as np
import pytest
import xarray as xr
from kits.ocean_samples import EAST, polar_points, projected, regular, roms, save, temperature
from numpy.testing import assert_allclose

from mallotus.coupler import DataError, MallotusWarning
from mallotus.coupler.io import OceanFiles, sample_ocean

pytestmark = pytest.mark.filterwarnings("error::mallotus.coupler.MallotusWarning")
START = "2001-03-01"
LON, LAT = (values[5, 8] for values in polar_points()[2:4])  # 230 m deep
BOUNDS = [[0.0, 31], [31, 61], [61, 92]]  # March, April and May


@pytest.fixture
def file(tmp_path):
    return tmp_path / "sea.nc"


def in_attributes(sea, **more):
    facts = {"hc": 30.0, "Cs_r": sea.Cs_r.values, **more}
    return sea.drop_vars(["hc", "Cs_r", "Vtransform"]).assign_attrs(facts)


def joined(sea):
    return xr.concat([sea.isel(ocean_time=[n]) for n in (0, 1)], "ocean_time", data_vars="all")


def as_ucla(sea):
    time = "ocean_time", [0.0, 86400], {"units": "second", "long_name": "Time since 2001/03/01"}
    return (
        in_attributes(sea, VertCoordType="SM09").drop_vars("s_rho").assign_coords(ocean_time=time)
    )


FAMILY = {
    "UCLA": lambda: as_ucla(roms()),
    "old CROCO": lambda: in_attributes(roms(1), VertCoordType="OLD"),
    "Vtransform as an attribute": lambda: in_attributes(roms(), Vtransform=2),
    "numbered levels": lambda: in_attributes(roms(), Vtransform=2).assign_coords(
        s_rho=range(1, 11)
    ),
    "cut levels": lambda: in_attributes(roms(), Vtransform=2).isel(s_rho=[2, 5, 6, 9]),
    "other names": lambda: roms().rename(s_rho="sc_r", Cs_r="Cs_rho", h="bathymetry"),
    "other dimensions": lambda: roms().rename(s_rho="sigma", lon_rho="lon", lat_rho="lat"),
    "no stretching": lambda: roms().drop_vars("Cs_r").assign(Vstretching=4, theta_s=0, theta_b=0),
    "joined by xarray": lambda: joined(roms()),
}


@pytest.mark.parametrize("kind", FAMILY)
def test_the_roms_family(file, kind):
    found = sample_ocean(save(FAMILY[kind](), file), LON, LAT, START, [30, 100])
    assert_allclose(found.temperature, temperature(LON, LAT, np.array([30, 100])), atol=1e-6)
    assert_allclose(found.eastward_velocity, EAST, atol=1e-3)


def test_one_level_cut_out_keeps_its_depth(file):
    top = sample_ocean(save(roms().isel(s_rho=-1), file), LON, LAT, START, [0, 100]).temperature
    assert_allclose(top, [roms().temp[0, -1, 5, 8], np.nan])
    with pytest.warns(MallotusWarning, match="is at s = -0.95, and stands for all the water above"):
        OceanFiles(save(roms().isel(s_rho=0), file))


@pytest.mark.parametrize(
    ("sea", "message"),
    [
        (lambda: as_ucla(roms()).isel(s_rho=slice(3)), "Cut them as the levels were cut"),
        (lambda: in_attributes(roms(), VertCoordType="XX"), "need the variable 'Vtransform'"),
        (lambda: roms(3), "has the Vtransform 3"),
        (lambda: regular().stack(node=("lat", "lon")).reset_index("node"), "unstructured mesh"),
    ],
)
def test_what_cannot_be_placed_is_refused(file, sea, message):
    with pytest.raises(DataError, match=message):
        OceanFiles(save(sea(), file))


def test_nominal_axes_hold_only_outside_the_arctic(file, tmp_path):
    sea = regular(lat=range(50, 77))[["thetao"]]
    sea.lat.attrs["long_name"] = "h point nominal latitude"
    assert sample_ocean(save(sea, file), 20, 55, START).temperature == temperature(20, 55)
    with pytest.raises(DataError, match=r"nominal latitude.* Add the model's static or grid file"):
        sample_ocean(file, 20, 72, START)
    lat, lon = xr.broadcast(sea.lat - 3, sea.lon)
    static = xr.Dataset({"geolon": lon, "geolat": lat}).expand_dims(time=sea.time[:1].values)
    static.time.attrs = sea.time.attrs
    found = sample_ocean([file, save(static, tmp_path / "static.nc")], 20, 72, START)
    assert found.temperature == pytest.approx(temperature(20, 75))


@pytest.mark.parametrize("offset", [4000, 4000e3], ids=["km", "m"])
def test_a_false_easting_is_in_the_units_of_x_unless_it_cannot_be(file, offset):
    sea = projected().drop_vars(["lon", "lat"])
    sea = sea.assign_coords(X=sea.X / 1000 + 4000, Y=sea.Y / 1000)
    sea.X.attrs["units"] = sea.Y.attrs["units"] = "km"
    sea["map"].attrs["false_easting"] = offset
    found = sample_ocean(save(sea, file), LON, LAT, START).temperature
    assert found == pytest.approx(temperature(LON, LAT))


def monthly(times, method="time: mean", bounds=None, units="days since 2001-03-01"):
    sea = regular()[["thetao"]].assign_coords(time=("time", times, {"units": units}))
    sea["thetao"].attrs["cell_methods"] = method
    if bounds:
        sea["bounds"], sea.time.attrs["bounds"] = (("time", "two"), bounds), "bounds"
    return sea


def assert_at_mid_month(file):
    dates = [START, "2001-03-16 12:00", "2001-04-16", "2001-05-16 12:00", "2001-06-01"]
    found = sample_ocean(file, 20, 72, dates).temperature
    assert_allclose(found, temperature(20, 72, day=np.array([0, 0, 1, 2, 2])))
    with pytest.raises(DataError, match="cover 2001-03-01 to 2001-06-01"):
        sample_ocean(file, 20, 72, "2001-06-02")


@pytest.mark.parametrize("times", [[0.0, 31, 61], [15.5, 46, 76.5], [31.0, 61, 92]])
def test_a_mean_is_of_the_middle_of_its_bounds(file, times):
    assert_at_mid_month(save(monthly(times, bounds=BOUNDS), file))


def test_months_as_a_unit(file):
    assert_at_mid_month(save(monthly([14.5, 15.5, 16.5], units="months since 2000-01-01"), file))


def test_monthly_values_without_bounds_are_told_and_read_as_the_message_says(file):
    with pytest.warns(MallotusWarning, match="cell_methods='time: mean'"):
        found = sample_ocean(save(monthly([0.0, 31, 61], ""), file), 20, 72, "2001-04-01")
    assert found.temperature == temperature(20, 72, day=1)
    with pytest.warns(MallotusWarning, match="the month that begins at its date"):
        assert_at_mid_month(OceanFiles(save(monthly([0.0, 31, 61]), file)))


@pytest.mark.parametrize(("method", "shift"), [("time: point", 0), ("time: mean", 5000)])
def test_bounds_of_an_instant_or_in_other_units_move_nothing(file, method, shift):
    sea = monthly([3.0, 34, 64], method, (np.array(BOUNDS) + shift).tolist())
    found = sample_ocean(save(sea, file), 20, 72, "2001-04-04").temperature
    assert found == temperature(20, 72, day=1)
