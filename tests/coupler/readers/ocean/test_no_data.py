"""Land, rock and flags are no data, however a file marks them; and what is doubtful is told."""

import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings, strategies as st
from kits.ocean_samples import (
    EAST,
    NORTH,
    REAL,
    needs_real_files,
    polar_points,
    projected,
    regular,
    roms,
    save,
    temperature,
)
from numpy.testing import assert_allclose

from mallotus.coupler import DataError, MallotusError, MallotusWarning
from mallotus.coupler.io import OceanFiles, grid_from_file, sample_ocean

pytestmark = pytest.mark.filterwarnings("error::mallotus.coupler.MallotusWarning")
START, SEA, LAND = "2001-03-01", 25, 12  # the last two are longitudes; land lies west of 15 E
BITS = {"flag_masks": np.int8([1, 2, 4, 8]), "flag_meanings": "water land lake sea_ice"}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "sea.nc"


def assert_coast(file, key="temperature", at_sea=None):
    found = sample_ocean(file, [LAND, 14.6, SEA], 72, START)[key]
    expected = temperature(np.array([15, SEA]), 72) if at_sea is None else [at_sea] * 2
    assert_allclose(found, [np.nan, *expected], atol=2e-3)


def masked(name, land, water, **attributes):
    sea = regular()
    values = np.where(sea.lon < 15, land, water) + np.zeros((len(sea.lat), 1), int)
    return sea.assign({name: (("lat", "lon"), values, attributes)})


@pytest.mark.parametrize(
    ("name", "land", "water", "attributes"),
    [
        ("mask", 2, 1 + 8, BITS),
        ("mask", 1 + 4, 1, BITS),
        ("mask", 1, 2, {"flag_masks": [1, 2], "flag_meanings": "land ice"}),
        ("mask", 1, 0, {"flag_values": [0, 1], "flag_meanings": "open_ocean land"}),
        ("mask", 0, 2, {"flag_values": [0, 1, 2], "flag_meanings": "land open_sea sea_ice"}),
        ("mask", 2, 9, {"flag_meanings": "1=open-sea; 2=land; 9=open-sea with ice"}),
        ("mask", 1, 0, {"long_name": "Mask: 0 = sea ; 1 = land"}),
        ("mask", 1, 0, {"comment": "land=1, ocean=0"}),
        ("mask", 1, 0, {"option_1": "land"}),
        ("land_mask", 1, 0, {}),
        ("land_mask", 1, np.nan, {}),
        ("x", 1, 0, {"standard_name": "land_binary_mask"}),
        ("mask_rho", 0, 1, {"standard_name": "land_binary_mask"}),
        ("mask", 2, 9, BITS | {"flag_masks": "1b, 2b, 4b, 8b"}),
        ("KMT", 0, 37, {}),
    ],
)
def test_masks_of_every_sense(file, name, land, water, attributes):
    assert_coast(save(masked(name, land, water, **attributes), file))


def test_a_mask_that_would_hide_every_value_is_turned(file):
    sea = masked("mask", 1, 0)
    with pytest.warns(MallotusWarning, match="is read the other way round") as told:
        assert_coast(save(sea.assign(thetao=sea.thetao.where(sea.mask == 0)), file))
    assert len(told) == 1


def test_a_mask_by_level_hides_what_is_under_the_floor(file, tmp_path):
    sea = regular()[["thetao"]]
    wet = (sea.depth <= 50) & (sea.lat > 0) & (sea.lon >= 15)
    mesh = xr.Dataset({"tmask": (("t", "z", "lat", "lon"), wet.values[None].astype("i1"))})
    mesh["time"] = "t", [0.0], {"units": "seconds since 0000-01-01"}
    files = [save(sea, file), save(mesh, tmp_path / "mesh_mask.nc")]
    assert_coast(files)
    found = sample_ocean(files, SEA, 72, START, [100, np.inf]).temperature
    assert_allclose(found, [np.nan, temperature(SEA, 72, 50)])


def test_cells_that_fall_dry_are_land_meanwhile(file):
    sea, (_, _, lon, lat, _) = roms(), polar_points()
    sea["wetdry_mask_rho"] = xr.ones_like(sea.zeta) * sea.mask_rho
    sea["wetdry_mask_rho"][1, :, :6] = 0
    found = sample_ocean(save(sea, file), lon[5, 4], lat[5, 4], [START, "2001-03-02"])
    assert_allclose(found.eastward_velocity, [EAST, np.nan], atol=1e-3)
    assert np.isnan(found.temperature).values.tolist() == [False, True]


@pytest.mark.parametrize(
    ("mark", "attributes"),
    [
        (-32767, {}),
        (-2500, {"valid_range": np.int16([-2000, 2000])}),
        (2500, {"valid_max": np.int16(2000)}),
        (2500, {"valid_min": -2.0, "valid_max": 2.0}),
        (2500, {"flag_values": np.int16([2500]), "flag_meanings": "land"}),
        (2500, {"missing_value": "2500"}),
    ],
)
def test_values_that_the_attributes_rule_out(file, mark, attributes):
    sea = regular()
    for name in ("uo", "vo"):
        packed = (1000 * sea[name]).round().where(sea.lon >= 15, mark).astype("i2")
        sea[name] = packed.assign_attrs(units="m/s", scale_factor=1e-3, **attributes)
    assert_coast(save(sea, file), "northward_velocity", NORTH)


def test_a_range_left_from_other_units_or_from_packing_hides_nothing(file):
    sea = regular()
    sea["uo"].attrs["valid_min"] = np.int16(1)
    sea["thetao"].attrs["valid_range"] = [270.0, 310.0]
    with pytest.warns(MallotusWarning, match="'thetao' .* outside its valid range"):
        found = sample_ocean(save(sea, file), SEA, 72, START)
    assert_allclose([found.temperature, found.eastward_velocity], [temperature(SEA, 72), EAST])


def on_a_shelf(names):
    sea = regular()[names]
    return sea.where((sea.lon >= 15) & (sea.depth <= 50), 0)


@pytest.mark.parametrize("names", [["uo", "vo"], ["thetao", "uo", "vo"]])
@pytest.mark.parametrize("nemo", [True, False])
def test_zeros_on_land_and_under_the_floor(file, names, nemo):
    sea = on_a_shelf(names).rename({"lon": "nav_lon", "lat": "nav_lat"} if nemo else {})
    probe = OceanFiles(save(sea, file)).probe([LAND, SEA], 72)
    for layer in ((0, 200), (np.inf, np.inf)):
        assert_allclose(probe.read("eastward_velocity", START, layer), [np.nan, EAST])
    if "thetao" in names:
        assert_coast(file)
        assert grid_from_file(file, 40).depth.max() == pytest.approx(75)


def test_a_wall_or_a_sea_at_rest_is_still_water(file):
    sea = on_a_shelf(["uo", "vo"]).rename(lon="nav_lon", lat="nav_lat")
    sea["vo"][..., 15] = 0
    sea["uo"][1] = sea["vo"][1] = 0
    found = sample_ocean(save(sea, file), SEA, 72, [START, "2001-03-02"])
    assert_allclose([found.eastward_velocity, found.northward_velocity], [[EAST, 0], [0, 0]])


def test_a_temperature_that_passes_through_zero_is_kept(file):
    sea = regular()
    sea["thetao"] = (0 * sea.thetao + (72 - sea.lat) / 2).assign_attrs(units="degC")
    assert sample_ocean(save(sea, file), SEA, 72, START).temperature == 0


def with_ice(cover, warmth=-1.7, units="1"):
    sea = regular(depths=[0.0])[["thetao"]]
    ice = (0 * sea.thetao + np.array(cover)[..., None, None, None]).assign_attrs(units=units)
    return sea.assign(thetao=xr.full_like(sea.thetao, warmth), siconc=ice)


def test_a_share_that_is_called_per_cent(file):
    with pytest.warns(MallotusWarning, match="is called per cent, but never passes 1"):
        found = sample_ocean(save(with_ice([0, 0.95, 1], 0.5, "%"), file), SEA, 72, "2001-03-02")
    assert found.ice == pytest.approx(0.95)
    found = sample_ocean(save(with_ice([0, 0.95, 60], 0.5, "%"), file), SEA, 72, "2001-03-02")
    assert found.ice == pytest.approx(0.0095)


def scaled(factor):
    return regular().assign(
        {n: (regular()[n] * factor).assign_attrs(units="m/s") for n in ("uo", "vo")}
    )


DOUBTS = {
    "has ice on water over 5 degC": lambda: with_ice(0.9, 9),
    "hardly any ice where the sea is freezing": lambda: with_ice(0.004),
    "reach 6 m/s": lambda: scaled(20),
    "reach 0.003 m/s": lambda: scaled(0.01),
    "holds -9 degC": lambda: regular()[["thetao"]].where(regular().lon >= 15, -9),
    "no sea at all": lambda: masked("mask", 0, 0)[["thetao", "mask"]],
    "does not say which is land": lambda: masked("mask", 0, 1, long_name="land mask"),
    "is at 100 m, and stands for": lambda: regular(depths=[100.0, 300])[["thetao"]],
    "exactly 0, which is taken for still": lambda: on_a_shelf(["uo", "vo"]).isel(depth=[0]),
}


@pytest.mark.parametrize("told", DOUBTS)
def test_an_implausible_sea_is_told(file, told):
    with pytest.warns(MallotusWarning, match=told):
        (doubt,) = OceanFiles(save(DOUBTS[told](), file)).doubts
    assert str(file) in doubt


@needs_real_files
@pytest.mark.parametrize(
    ("name", "place", "key", "value"),
    [
        ("dbofs*", (-74.98944, 38.49548, "2022-06-20 18:00"), "temperature", 20.145),
        ("tos*", (29.21855, 73.09275, "2000-01-15 12:00"), "temperature", 1.8656),
        ("nemo*", (30.11452, 72.80232, "2015-02-16"), "temperature", 4.599),
        ("gridded*", (-125.2, 47.6, "2023-03-02 12:00"), "eastward_velocity", 0.309),
        ("oisst*", (50, 81, "1981-12-31"), "ice", 0.95),
        ("woa18*", (-178.625, -13.625, "1986-01-10"), "temperature", 29.199),
    ],
)
def test_public_files(name, place, key, value):
    files = (REAL.parent / "more_ocean").glob(name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The ice of .*oisst.* is called per cent")
        assert sample_ocean(files, *place)[key] == pytest.approx(value, abs=1e-3)


_ATTRIBUTES = (
    "units standard_name long_name coordinates bounds calendar positive formula_terms grid_mapping "
    "scale_factor add_offset missing_value valid_range valid_min flag_values flag_masks "
    "flag_meanings cell_methods false_easting _Unsigned"
)
_VALUES = ["", "x", "time", "h", "months since 1-1-31", "land sea", 0, -1, 1e300, np.nan, [1, 2, 3]]
_HARM = st.one_of(
    st.tuples(st.sampled_from(_ATTRIBUTES.split()), st.sampled_from(_VALUES)),
    st.tuples(st.just("fill"), st.sampled_from([0, -1, 1e300, np.nan, "a"])),
    st.tuples(st.sampled_from(["drop", "one", "none", "scalar", "dated", "turn"]), st.none()),
)


def harmed(sea, pick, harm, value):
    name = sorted(sea.variables)[pick % len(sea.variables)]
    old = sea[name].variable
    cuts = {"one": slice(1), "none": slice(0), "scalar": 0}
    if harm == "drop":
        return sea.drop_vars(name)
    if harm in cuts:
        return sea.isel({dim: cuts[harm] for dim in old.dims[:1] if sea.sizes[dim]})
    if harm == "fill":
        new = xr.Variable(old.dims, np.full(old.shape, value), old.attrs)
    elif harm in ("dated", "turn"):
        new = old.set_dims({"t": 2, **old.sizes}) if harm == "dated" else old.T
    else:
        new = xr.Variable(old.dims, old.values, old.attrs | {harm: value})
    return sea.drop_vars(name).assign({name: new})


@pytest.mark.exhaustive
@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 3), st.lists(st.tuples(st.integers(0, 15), _HARM), min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused_in_our_own_words(tmp_path_factory, kind, damage):
    bare = projected().drop_vars(["lon", "lat"])
    sea = [masked("mask", 2, 1, **BITS), roms(), projected(), bare][kind]
    for pick, harm in damage:
        sea = harmed(sea, pick, *harm)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MallotusWarning)
        warnings.simplefilter("ignore", xr.SerializationWarning)
        try:
            path = save(sea, tmp_path_factory.getbasetemp() / "damaged.nc")
        except (ValueError, TypeError, AttributeError):
            return  # xarray cannot write it either
        try:
            found = sample_ocean(path, 20, 72, START, [0, 60, np.inf])
        except MallotusError as error:
            assert isinstance(error, DataError)  # noqa: PT017
            return
    assert not (np.abs(found.to_array()) > 50).any()
