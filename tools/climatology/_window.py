"""What the scripts that derive the built-in climatology share. `make climatology` runs them."""

import sys
from pathlib import Path

import numpy as np
import xarray as xr

OUT = Path(__file__).resolve().parents[2] / "components" / "_sea" / "data"
FERRET = Path("/usr/share/ferret-vis/data")
WEST, EAST, SOUTH, NORTH = -21, 88, 65, 84.5  # the grid at any resolution lies within


def source(path: Path, package: str) -> xr.Dataset:
    """Open one of the source files."""
    if not path.exists():
        sys.exit(f"{path} is missing. Install Debian's package {package}.")
    return xr.open_dataset(path, decode_times=False)


def window(field: xr.DataArray, lon: str, lat: str, margin: float = 0) -> xr.DataArray:
    """The part round the Barents Sea, with longitudes that run through any seam in the source."""
    field = field.rename({lon: "lon", lat: "lat"})
    field = field.assign_coords(lon=np.round((field.lon.values + 180) % 360 - 180, 6))
    return field.sortby(["lon", "lat"]).sel(
        lon=slice(WEST - margin, EAST + margin), lat=slice(SOUTH - margin, NORTH + margin)
    )
