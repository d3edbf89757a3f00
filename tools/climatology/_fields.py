"""Filling gaps, fitting seasons and saving: the steps that the derived fields share."""

import numpy as np
import pyproj
import xarray as xr
from _window import EAST, NORTH, OUT, SOUTH, WEST
from scipy import sparse
from scipy.interpolate import RegularGridInterpolator
from scipy.sparse.linalg import spsolve

from mallotus.components._sea.atlas import MID_MONTHS, seasons
from mallotus.components._shared.home_sea import CRS

# Distances and smoothing are worked out on a map of square pixels that holds the whole window.
PIXEL = 5.0  # km
_X, _Y = np.arange(-2400, 2600, PIXEL), np.arange(-3000, -100, PIXEL)
_PROJECTION = pyproj.Proj(CRS)


def fill(field: xr.DataArray) -> xr.DataArray:
    """Fill the gaps of (..., lat, lon) fields with the same gaps, by Laplace's equation."""
    rows, columns = field.shape[-2:]
    aspect = float(field.lat.diff("lat")[0] / field.lon.diff("lon")[0])
    zonal = (aspect / np.cos(np.radians(field.lat.values))) ** 2
    laplacian = (
        sparse.kron(sparse.diags(zonal), _second_difference(columns))
        + sparse.kron(_second_difference(rows), sparse.eye(columns))
    ).tocsr()
    values = field.values.reshape(-1, rows * columns).T.astype(float)
    gap = np.isnan(values).any(axis=1)
    known = -laplacian[gap][:, ~gap] @ values[~gap]
    values[gap] = spsolve(laplacian[gap][:, gap], known).reshape(known.shape)
    return field.copy(data=values.T.reshape(field.shape))


def harmonics(monthly: xr.DataArray, count: int) -> xr.DataArray:
    """The mean, then the cosine and sine of each harmonic, of twelve months on the first axis."""
    inverse = np.linalg.pinv([seasons(day, 1 + 2 * count) for day in MID_MONTHS])
    return xr.dot(xr.DataArray(inverse, dims=("term", monthly.dims[0])), monthly)


def to_map(field: xr.DataArray, method: str = "linear") -> np.ndarray:
    """A (lat, lon) field on the map; beyond its edges it keeps the values there."""
    lon, lat = _PROJECTION(*np.meshgrid(1000 * _X, 1000 * _Y), inverse=True)
    axes = field.lat.values.astype(float), field.lon.values.astype(float)
    places = tuple(np.clip(at, *axis[[0, -1]]) for at, axis in zip((lat, lon), axes, strict=True))
    return RegularGridInterpolator(axes, field.values.astype(float), method)(places)


def from_map(pixels: np.ndarray, lat_step: float, lon_step: float) -> xr.DataArray:
    """A map's values on a lattice that covers the window."""
    lat = np.arange(SOUTH, NORTH + lat_step * 0.99, lat_step)
    lon = np.arange(WEST, EAST + lon_step * 0.99, lon_step)
    x, y = _PROJECTION(*np.meshgrid(lon, lat))
    values = RegularGridInterpolator((_Y, _X), pixels)((y / 1000, x / 1000))
    return xr.DataArray(values, {"lat": lat, "lon": lon})


def save(name: str, origin: str, **fields: tuple[xr.DataArray, str, str, float]) -> None:
    """Write fields, each given with its meaning, its units and the precision to pack it to."""
    data, encoding = xr.Dataset(attrs={"source": f"{origin}; see NOTICE"}), {}
    for key, (field, meaning, units, precision) in fields.items():
        data[key] = field.drop_encoding().drop_attrs().assign_attrs(long_name=meaning, units=units)
        packing = {"dtype": "int16", "scale_factor": precision, "_FillValue": -32768}
        encoding[key] = {**packing, "zlib": True, "complevel": 9, "shuffle": True}
    for axis, units in {"lon": "degrees_east", "lat": "degrees_north", "level": "m"}.items():
        if axis in data.coords:
            data[axis].attrs = {"units": units}
    data.to_netcdf(OUT / name, encoding=encoding)


def _second_difference(size: int) -> sparse.spmatrix:
    step = sparse.eye(size - 1, size, 1) - sparse.eye(size - 1, size)
    return step.T @ step
