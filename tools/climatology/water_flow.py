"""Solve for the steady currents. It needs the depths and the temperatures, so it runs last."""

import xarray as xr
from _window import OUT

from mallotus.components._sea.circulation import solved

streams, afloat, wet = solved()
about = "streamfunctions of the top 200 m and of the surface"
fields = {
    "streams": (
        ("layer", "corner_y", "corner_x"),
        streams,
        {"units": "m2 s-1", "long_name": about},
    ),
    "afloat": (("corner_y", "corner_x"), afloat.astype("i1")),
    "wet": (("y", "x"), wet.astype("i1")),
}
xr.Dataset(fields, attrs={"source": "Mallotus, from ETOPO5; see NOTICE"}).to_netcdf(
    OUT / "currents.nc", encoding={name: {"zlib": True, "shuffle": True} for name in fields}
)
