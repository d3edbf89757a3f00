"""Small ocean files of each kind, all holding the same analytic sea."""

from pathlib import Path

import numpy as np
import pyproj
import pytest
import xarray as xr

REAL = Path(__file__).parents[3] / "shared" / "data" / "ocean"
needs_real_files = pytest.mark.skipif(not REAL.is_dir(), reason="../shared/data/ocean is absent")

EAST, NORTH = 0.3, -0.1  # m/s, everywhere
DAYS = {"units": "days since 2001-03-01"}
POLAR = "+proj=stere +lat_0=90 +lat_ts=60 +lon_0=70 +R=6371000"
POLAR_CF = {
    "grid_mapping_name": "polar_stereographic",
    "straight_vertical_longitude_from_pole": 70.0,
    "latitude_of_projection_origin": 90.0,
    "standard_parallel": 60.0,
    "earth_radius": 6371000.0,
}
SPEED = {"units": "m s-1"}


def temperature(lon, lat, depth=0.0, day=0.0):
    return 6 + 2 * np.sin(np.radians(lon)) - 0.2 * (lat - 70) - 0.01 * depth + 0.1 * day


def save(dataset, path, **options):
    if path.suffix == ".zarr":
        dataset.to_zarr(path, **options)
    else:
        dataset.to_netcdf(path, **options)
    return path


def _fields(dims, lon, lat, depths, days, turn, names):
    depth, day = np.array(depths)[:, None, None], np.array(days)[:, None, None, None]
    warmth = temperature(lon, lat, depth, day)
    current = (EAST + 1j * NORTH) * np.exp(-1j * turn) * np.ones(warmth.shape)
    parts = (warmth, {"units": "degC"}), (current.real, SPEED), (current.imag, SPEED)
    return {n: (dims, v.copy(), dict(a)) for n, (v, a) in zip(names, parts, strict=True)}


def regular(lon=range(10, 31), lat=range(68, 77), depths=(0.0, 50, 100, 300), days=(0.0, 1, 2)):
    """As GLORYS."""
    lon, lat = np.array(lon, float), np.array(lat, float)
    dims = "time", "depth", "lat", "lon"
    return xr.Dataset(
        _fields(dims, *np.meshgrid(lon, lat), depths, days, 0, ("thetao", "uo", "vo")),
        {
            "time": ("time", list(days), DAYS),
            "depth": ("depth", list(depths), {"units": "m", "positive": "down"}),
            "lat": ("lat", lat, {"units": "degrees_north"}),
            "lon": ("lon", lon, {"units": "degrees_east"}),
        },
    )


def polar_points(shift_x=0.0, shift_y=0.0):
    """16 x 14 points round 20 E, 72 N. On this map the x axis points 70 - lon from east."""
    x, y = -1570e3 + 20e3 * (np.arange(16) + shift_x), -1330e3 + 20e3 * (np.arange(14) + shift_y)
    lon, lat = pyproj.Proj(POLAR)(*np.meshgrid(x, y), inverse=True)
    return x, y, lon, lat, np.radians(70 - lon)


def projected(days=(0.0, 1, 2), **shift):
    """As NorKyst, Barents-2.5 and TOPAZ, with currents along the map's axes."""
    x, y, lon, lat, turn = polar_points(**shift)
    base = regular(days=days)
    dims = "time", "depth", "Y", "X"
    fields = _fields(dims, lon, lat, base.depth.values, days, turn, ("temperature", "u", "v"))
    fields["u"][2]["standard_name"] = "x_sea_water_velocity"
    fields["v"][2]["standard_name"] = "y_sea_water_velocity"
    return xr.Dataset(
        {**fields, "map": ((), 0, dict(POLAR_CF))},
        {
            "time": base.time,
            "depth": base.depth,
            "X": ("X", x, {"units": "m", "standard_name": "projection_x_coordinate"}),
            "Y": ("Y", y, {"units": "m", "standard_name": "projection_y_coordinate"}),
            "lon": (("Y", "X"), lon, {"units": "degrees_east"}),
            "lat": (("Y", "X"), lat, {"units": "degrees_north"}),
        },
    )


def roms(transform=2, same_shape=False, zeta=1.5):
    """Native ROMS over a slope, whose first two columns are land that holds believable values."""
    _, _, lon, lat, turn = polar_points()
    h, hc = 150.0 + 10 * np.arange(16) + np.zeros((14, 1)), 30.0
    s = (np.arange(10) - 9.5) / 10
    curve = -(s**2)
    s3, c3 = s[:, None, None], curve[:, None, None]
    if transform == 1:
        rest = hc * s3 + (h - hc) * c3
        z = rest + zeta * (1 + rest / h)
    else:
        z = zeta + (zeta + h) * (hc * s3 + h * c3) / (hc + h)
    warmth = temperature(lon, lat, zeta - z, np.arange(2.0)[:, None, None, None])
    u, v = (
        (EAST + 1j * NORTH) * np.exp(-1j * polar_points(*shift)[4]) * np.ones(warmth.shape)
        for shift in ((0.5, 0), (0, 0.5))
    )
    mask = np.ones(h.shape)
    mask[:, :2], warmth[..., :2], u[..., :2], v[..., :2] = 0, 3.5, 1, 1
    end = None if same_shape else -1
    rho, outer = ("eta_rho", "xi_rho"), ("ocean_time", "s_rho")
    return xr.Dataset(
        {
            "temp": ((*outer, *rho), warmth, {"units": "Celsius"}),
            "u": ((*outer, "eta_u", "xi_u"), u.real[..., :end], {"units": "meter second-1"}),
            "v": ((*outer, "eta_v", "xi_v"), v.imag[..., :end, :], {"units": "meter second-1"}),
            "zeta": (("ocean_time", *rho), np.full((2, *h.shape), zeta)),
            "h": (rho, h),
            "mask_rho": (rho, mask),
            "angle": (rho, turn, {"units": "radians"}),
            "lon_rho": (rho, lon),
            "lat_rho": (rho, lat),
            "Cs_r": ("s_rho", curve),
            "hc": hc,
            "Vtransform": transform,
        },
        {"ocean_time": ("ocean_time", [0.0, 1], DAYS), "s_rho": s},
    )
