"""Cut the depths out of ETOPO5."""

import numpy as np
import xarray as xr
from _window import FERRET, OUT, source, window

relief = source(FERRET / "etopo5.cdf", "ferret-datasets").ROSE
# The stored longitudes fall up to 0.004 degrees short of the 5-minute lattice.
relief = relief.assign_coords(ETOPO05_X=np.arange(relief.sizes["ETOPO05_X"]) / 12)
depth = (-window(relief, "ETOPO05_X", "ETOPO05_Y")).round().astype(np.int16).drop_encoding()
depth.attrs = {"standard_name": "sea_floor_depth_below_geoid", "units": "m"}
depth.lon.attrs, depth.lat.attrs = {"units": "degrees_east"}, {"units": "degrees_north"}
xr.Dataset({"depth": depth}, attrs={"source": "ETOPO5, NOAA; see NOTICE"}).to_netcdf(
    OUT / "depth.nc", encoding={"depth": {"zlib": True, "complevel": 9, "shuffle": True}}
)
