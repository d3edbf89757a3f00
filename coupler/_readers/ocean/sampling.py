"""The values of ocean model files at given places and times."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from mallotus.coupler._basics.clock import to_time
from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._readers.ocean.files import Files, OceanFiles
from mallotus.coupler._readers.ocean.quantities import KINDS
from mallotus.coupler.arrays import Array


def sample_ocean(
    files: Files | OceanFiles,
    lon: ArrayLike,
    lat: ArrayLike,
    time: Any,
    depth: ArrayLike = 0,
    *,
    names: Mapping[str, str] | None = None,
) -> xr.Dataset:
    """Whichever of temperature, currents and ice the files hold; NaN where they have no sea.

    Args:
        files: NetCDF files or Zarr stores, in any order.
        lon: Degrees east. It is broadcast with `lat`, `time` and `depth`.
        lat: Degrees north.
        time: Dates, as text, `datetime` or `datetime64`. Outside the files' dates is an error.
        depth: Metres below the surface; `inf` is the bottom.
        names: The files' own variable names, as for `OceanFiles`.
    """
    if isinstance(files, OceanFiles):
        ocean = OceanFiles(files.paths, names) if names else files
    else:
        ocean = OceanFiles(files, names)
    seconds = _seconds(time)
    try:
        lon, lat, depth, seconds = np.broadcast_arrays(
            *(np.asarray(values, dtype=np.float64) for values in (lon, lat, depth, seconds))
        )
    except ValueError as error:
        raise ParameterError(
            f"lon, lat, depth and time must be numbers and dates of matching shapes: {error}"
        ) from None
    if not (depth >= 0).all():
        raise ParameterError("Give depth in metres below the surface: 0 or more.")
    dims = ["point"] if lon.ndim == 1 else [f"point_{axis}" for axis in range(lon.ndim)]
    found = ocean.probe(lon, lat).sample(seconds, depth)
    return xr.Dataset(
        {key: (dims, values, {"units": KINDS[key].units}) for key, values in found.items()},
        coords={
            "lon": (dims, lon.copy(), {"units": "degrees_east"}),
            "lat": (dims, lat.copy(), {"units": "degrees_north"}),
            "depth": (dims, depth.copy(), {"units": "m", "positive": "down"}),
            "time": (dims, seconds.astype(np.int64).astype("datetime64[s]")),
        },
    )


def _seconds(time: Any) -> Array:
    dates = np.asarray(time)
    if dates.dtype.kind == "M":
        dates = dates.astype("datetime64[s]")
    # Through text, which dates of every library and calendar can be written as.
    texts, back = np.unique(dates.astype(str), return_inverse=True)
    seconds = np.array([to_time(str(text)) for text in texts], dtype=np.float64)
    return np.asarray(seconds[back]).reshape(dates.shape)
