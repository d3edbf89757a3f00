"""OceanFiles as a value, its probe, and the files that it refuses."""

import json
import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from kits.ocean_samples import projected, regular, roms, save, temperature
from numpy.testing import assert_allclose

from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._basics.clock import to_date, to_time
from mallotus.coupler._basics.errors import DataError, ParameterError
from mallotus.coupler._readers.ocean import source
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler.io import OceanFiles

START = "2001-03-01"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "sea.nc"


def test_it_is_a_plain_value(tmp_path):
    paths = [save(regular(days=[day]), tmp_path / f"{day}.nc") for day in (0.0, 1.0)]
    ocean = OceanFiles(paths)
    copy = pickle.loads(pickle.dumps(ocean))
    assert len({ocean, copy, OceanFiles(paths[::-1])}) == 1
    assert ocean != OceanFiles(paths, {"temperature": "thetao"})
    assert set(json.loads(json.dumps(plain(ocean)))) == {"paths", "sizes", "names"}
    assert_allclose(copy.probe(20, 70).read("temperature", START), temperature(20, 70))
    assert ocean.quantities == ("temperature", "eastward_velocity", "northward_velocity")
    assert repr(ocean).endswith("2001-03-01 to 2001-03-02")


def test_layers_are_cut_at_the_deepest_wet_level(file):
    sea = regular(depths=(10.0, 50, 100, 300))
    sea["thetao"] = sea.thetao.where((sea.lon < 20) | (sea.depth < 200))
    lon = np.array([[15.0, 25.0]])
    probe = OceanFiles(save(sea, file)).probe(lon, 70)
    mean_depths = {
        (0, 0): 10,
        (20, 80): 50,
        (200, 200): [200, 100],
        (50, 200): [125, 75],
        (0, 20): 12.5,  # uniform above the first level
        (np.inf, np.inf): [300, 100],
    }
    for layer, depth in mean_depths.items():
        found = probe.read("temperature", "2001-03-02 06:00", layer)
        assert_allclose(found, temperature(lon, 70, np.array(depth), 1.25))
    with pytest.raises(ParameterError, match="top, bottom"):
        probe.read("temperature", START, (50, 0))
    with pytest.raises(DataError, match="no 'ice', only temperature"):
        probe.read("ice", START)


def test_it_tells_how_deep_the_files_go(tmp_path):
    seas = {7: regular(depths=(0.0, 7)), np.inf: roms(), 0: roms().isel(s_rho=[-1])}
    for depth, sea in seas.items():
        assert OceanFiles(save(sea, tmp_path / f"{depth}.nc")).deepest("temperature") == depth


def test_only_the_window_and_levels_needed_are_read_and_only_once(file, monkeypatch):
    probe = OceanFiles(save(regular(lon=range(360)), file)).probe([-0.5, 0.5], 70.5)
    sizes, packed = [], Variable.packed

    def counting(*arguments):
        sizes.append((values := packed(*arguments)).size)
        return values

    monkeypatch.setattr(Variable, "packed", counting)
    for hour in range(10):
        probe.read("temperature", f"{START} 0{hour}:30", (0, 50))
    assert sum(sizes) == 2 * 2 * 2 * 3  # times, levels, rows, columns


def test_memory_does_not_grow_with_the_dates_read(file):
    ocean = OceanFiles(save(regular(days=np.arange(40.0)), file))
    probe, held = ocean.probe(np.linspace(11, 29, 5000), 70), []
    tracemalloc.start()
    for day in range(39):
        probe.read("temperature", to_date(to_time(START) + 86400 * (day + 0.5)), (0, 300))
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] < 2 * held[2]


def test_dates_outside_and_holes_are_refused(file):
    ocean = OceanFiles(save(regular(days=(0.0, 1, 2, 4, 5, 20, 21)), file))
    ocean.check_period(START, "2001-03-06")
    with pytest.raises(DataError, match=r"cover 2001-03-01 to 2001-03-22 .*sea.nc.*not 2001-02-28"):
        ocean.check_period("2001-02-28", "2001-03-02")
    with pytest.raises(DataError, match=r"no temperature between 2001-03-06 .* and 2001-03-21"):
        ocean.check_period(START, "2001-03-07")
    with pytest.raises(DataError, match="cover 2001-03-01 to 2001-03-22"):
        ocean.probe(20, 70).read("temperature", "2001-03-22 00:00:01")


def test_a_change_from_hourly_to_daily_is_no_hole(file):
    days = np.r_[np.arange(24) / 24, 1, 2, 3]
    found = OceanFiles(save(regular(days=days), file)).probe(20, 70)
    assert_allclose(found.read("temperature", "2001-03-02 12:00"), temperature(20, 70, 0, 1.5))


@pytest.mark.parametrize("unlimited", [[], ["time"]])
@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA"])
def test_a_classic_file_one_value_short(form, unlimited, file):
    sea = regular()
    sea = sea.coords.to_dataset().assign(sea.data_vars)
    OceanFiles(save(sea, file, format=form, engine="netcdf4", unlimited_dims=unlimited))
    whole = file.read_bytes()
    file.write_bytes(whole[:-8])
    with pytest.raises(DataError, match=r"sea.nc is truncated.* values of '\w+'"):
        OceanFiles(file)
    file.write_bytes(whole[:100])
    with pytest.raises(DataError, match=r"sea.nc is truncated or damaged in its header"):
        OceanFiles(file)


@pytest.mark.parametrize("kept", [0, 5000])
def test_a_truncated_netcdf4_file(kept, file):
    file.write_bytes(save(regular(), file).read_bytes()[:kept])
    with pytest.raises(DataError, match=r"sea.nc can be read .* truncated"):
        OceanFiles(file)


def test_lost_and_damaged_zarr_chunks(tmp_path):
    pytest.importorskip("zarr")
    chunks = {"thetao": {"chunks": (1, 4, 9, 21)}}
    store = save(regular(), tmp_path / "sea.zarr", zarr_format=2, encoding=chunks)
    (store / "thetao" / "1.0.0.0").unlink()
    (store / "thetao" / "2.0.0.0").write_bytes(b"not a chunk at all, but long enough")
    probe = OceanFiles(store).probe(20, 70)
    with pytest.raises(DataError, match=r"sea.zarr.*'thetao' has no values at 2001-03-02"):
        probe.read("temperature", "2001-03-02")
    with pytest.raises(DataError, match=r"sea.zarr.*'thetao' cannot be read"):
        probe.read("temperature", "2001-03-03")


def test_zarr_names_its_extra(tmp_path, monkeypatch):
    (tmp_path / "zarr.json").touch()
    monkeypatch.setattr(source, "find_spec", lambda name: None)
    with pytest.raises(DataError, match=r"pip install 'mallotus\[zarr\]'"):
        OceanFiles(tmp_path)


def changed(name, add=0, sea=None, **attributes):
    sea = regular() if sea is None else sea
    return sea.assign({name: (sea[name].dims, sea[name].values + add, attributes)})


FAULTS = {
    "'thetao' has no units": lambda: changed("thetao"),
    "'thetao' has the units 'm'": lambda: changed("thetao", units="m"),
    "'thetao' holds 279.* 'degC'": lambda: changed("thetao", 273.15, units="degC"),
    "'thetao' holds 6.* 'K'": lambda: changed("thetao", units="K"),
    "'uo' has the units 'degC'": lambda: changed("uo", units="degC"),
    "'uo' holds 30.3": lambda: changed("uo", 30, units="m/s"),
    "'time' cannot be read as dates": lambda: changed("time", units="days"),
    "'time' lacks values": lambda: changed("time", np.nan, units="days since 2001-01-01"),
    "'depth' has the units 'dbar'": lambda: changed("depth", units="dbar"),
    "'thetao' has no time": lambda: regular().isel(time=0, drop=True),
    "'thetao' has no longitude": lambda: regular().drop_vars("lon"),
    "'thetao' has a dimension 'member'": lambda: regular().expand_dims(member=2),
    "'temp' is on terrain-following .* 'Cs_r'": lambda: roms().drop_vars("Cs_r"),
    "'u' has 12 points along xi_u": lambda: roms().isel(xi_u=slice(12)),
    "'map' is not a complete grid mapping": lambda: changed(
        "map", sea=projected().drop_vars(["lon", "lat"]), grid_mapping_name="polar_stereographic"
    ),
    "is one half of a current": lambda: regular().drop_vars("vo"),
    "one follows the grid and one the compass": lambda: changed(
        "uo", units="m/s", long_name="eastward", sea=projected().rename(u="uo")
    ),
    "holds no temperature.* so": lambda: regular()[["thetao"]].rename(thetao="so"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_names_file_and_variable(message, file):
    with pytest.raises(DataError, match=message) as caught:
        OceanFiles(save(FAULTS[message](), file))
    assert str(file) in str(caught.value)


def test_faults_between_files(file, tmp_path):
    save(regular(), file)
    short = save(regular(days=[3.0]).drop_vars("thetao"), tmp_path / "short.nc")
    with pytest.raises(DataError, match=r"short.nc lacks the variable 'thetao'"):
        OceanFiles([file, short])
    with pytest.raises(DataError, match="same dates on different grids"):
        OceanFiles([file, save(regular(lon=range(40, 61)), tmp_path / "east.nc")])
    with pytest.raises(DataError, match=r"'theta0', named for temperature.*sea.nc.*'thetao'\?"):
        OceanFiles(file, {"temperature": "theta0"})
    with pytest.raises(ParameterError, match="Did you mean 'temperature'"):
        OceanFiles(file, {"temprature": "thetao"})


def test_only_local_files(tmp_path):
    for given, message in {
        f"file://{tmp_path}/sea.nc": "Only local files",
        tmp_path / "none.nc": "does not exist",
        tmp_path: "neither a file nor a Zarr store",
        (): "No ocean files",
    }.items():
        with pytest.raises(DataError, match=message):
            OceanFiles(given)


def test_the_readers_are_imported_late():
    code = "import sys, mallotus.coupler.io; print([m for m in sys.modules if '.io._ocean' in m])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
