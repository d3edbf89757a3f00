"""Derive the distance to the ice edge through the year from the ice mask of NCAR's SST atlas."""

from pathlib import Path

import numpy as np
import xarray as xr
from _fields import PIXEL, fill, from_map, harmonics, save, to_map
from _window import OUT, source, window
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

ICE = -1.79  # degC; the atlas marks ice by -1.8
# The atlas leaves the Pechora and White Seas open, though they freeze every winter. So water this
# shallow (m) and this cold (degC) counts as ice too. Both are assumed.
SHALLOW, COLD = 100, 0.5
SMOOTHING = 60  # km; rounds off the corners of the atlas's 2-degree boxes
OVER_LAND = 4  # times the distance by sea, so that Novaya Zemlya shelters the Kara Sea; assumed
FAR = 700  # km; further from the edge, the distance would only distort the harmonics
ESTUARIES = (60, 73)  # east and south of here the atlas keeps the Ob and Yenisey open all winter


def paths(cost: np.ndarray) -> sparse.csr_array:
    """The cost of the step from each pixel to its neighbours, given a cost a km in each."""
    index = np.arange(cost.size, dtype=np.int32).reshape(cost.shape)
    steps = [(0, 1), (1, -1), (1, 0), (1, 1)]
    start = np.tile(index[:-1, 1:-1].ravel(), len(steps))
    end = np.concatenate([index[:-1, 1:-1].ravel() + up * cost.shape[1] + on for up, on in steps])
    length = PIXEL * np.repeat(np.hypot(*np.transpose(steps)), len(start) // len(steps))
    weight = length * (cost.flat[start] + cost.flat[end]) / 2
    return sparse.csr_array((weight, (start, end)), shape=(cost.size, cost.size))


def inside_edge(mask: xr.DataArray, steps: sparse.csr_array) -> xr.DataArray:
    """The distance into the ice, km; negative in open water."""
    ice = to_map(mask) > 0.5
    edge = np.flatnonzero(ndimage.binary_dilation(ice) & ~ice)
    inward = dijkstra(steps, directed=False, indices=edge, min_only=True, limit=FAR)
    distance = np.where(
        ice, inward.reshape(ice.shape), -PIXEL * ndimage.distance_transform_edt(~ice)
    )
    return from_map(ndimage.gaussian_filter(distance.clip(-FAR, FAR), SMOOTHING / PIXEL), 0.25, 1)


atlas = source(Path("/usr/share/ncarg/data/cdf/sstdata_netcdf.nc"), "libncarg-data")
sst = atlas.sst.assign_coords(latitude=atlas.lat.values, longitude=atlas.lon.values)
sst = window(sst[..., :-1], "longitude", "latitude", margin=2)  # 360 E repeats 0 E
# The atlas has values on land too, interpolated between distant seas.
relief = xr.load_dataset(OUT / "depth.nc").depth
depth = relief.sel(lat=sst.lat, lon=sst.lon, method="nearest")
trusted = (depth.values > 0) & ((sst.lat > ESTUARIES[1]) | (sst.lon < ESTUARIES[0]))
frozen = (sst < ICE) | ((sst < COLD) & (depth.values < SHALLOW))
masks = fill(frozen.where(trusted))
steps = paths(np.where(to_map(relief) > 0, 1.0, OVER_LAND))
edge = harmonics(xr.concat([inside_edge(mask, steps) for mask in masks], "month"), 3)
save(
    "ice.nc",
    "STR SST climatology for 1950-1979, NCAR ds289.0",
    inside=(edge.astype(np.float64), "distance into the ice: mean and harmonics", "km", 0.5),
)
