"""Derive temperature and salinity from the atlases, and the relief that steers the front."""

import numpy as np
import xarray as xr
from _fields import PIXEL, fill, from_map, harmonics, save, to_map
from _window import FERRET, OUT, source, window
from scipy import ndimage

DEEPEST = 3000  # m
FREEZING = -1.9  # degC; the monthly atlas goes down to -3
TRUSTED_TO = 54  # degrees east; the false warm water beyond 60 E is smeared this far west
SEASONS_FADE = (200, 500)  # m; below, the monthly atlas is mostly noise
SHELF = 500  # m, the depth of the shelf break
LOCAL, REGIONAL = 15, 150  # km: the scale of a front, and that at which the atlas is smoothed


def fill_down(field: xr.DataArray) -> xr.DataArray:
    """Fill each level's step from the one above, so that a cold basin stays cold to its floor."""
    levels = [fill(field[0])]
    for level in field[1:]:
        levels.append(levels[-1] + fill(level - levels[-1]))
    return field.copy(data=np.stack(levels))


def annual(name: str) -> xr.DataArray:
    """One of Levitus's annual means, without gaps."""
    field = source(FERRET / "levitus_climatology.cdf", "ferret-datasets")[name]
    field = window(field, "XAXLEVITR", "YAXLEVITR", margin=1).rename(ZAXLEVITR="level")
    return fill_down(field.sel(level=slice(0, DEEPEST)))


def seasonal_cycle(like: xr.DataArray) -> xr.DataArray:
    """The yearly and half-yearly waves of the monthly atlas, on the annual one's lattice."""
    field = source(FERRET / "ocean_atlas_subset.nc", "ferret-datasets").TEMP
    field = window(field, "XAX_SUBSET", "YAX_SUBSET", margin=3).rename(ZAXLEVIT19="level")
    field = field.sel(level=slice(0, SEASONS_FADE[1])).clip(min=FREEZING)
    waves = harmonics(field.where(field.lon <= TRUSTED_TO), 2)[1:]
    waves = fill_down(waves.transpose("level", "term", ...))
    waves = waves.interp(lat=like.lat, lon=like.lon).reindex(level=like.level, fill_value=0)
    return waves * like.level.copy(data=np.interp(like.level, SEASONS_FADE, (1, 0)))


def topography() -> tuple[xr.DataArray, xr.DataArray]:
    """How much deeper the shelf is than its surroundings, and the distance to the shelf break."""
    depth = to_map(xr.load_dataset(OUT / "depth.nc").depth)
    shelf = np.clip(depth, 0, SHELF)
    local, regional = (ndimage.gaussian_filter(shelf, km / PIXEL) for km in (LOCAL, REGIONAL))
    basins, _ = ndimage.label(ndimage.gaussian_filter(depth, LOCAL / PIXEL) > SHELF)
    ocean = np.isin(basins, basins[depth > 4 * SHELF]) & (basins > 0)  # not holes in the shelf
    inshore = ndimage.distance_transform_edt(~ocean) - ndimage.distance_transform_edt(ocean)
    return from_map(local - regional, 0.1, 0.25), from_map(PIXEL * inshore, 0.1, 0.25)


mean = annual("TEMP")
cycle = xr.concat([mean.expand_dims("term"), seasonal_cycle(mean)], "term")
save(
    "hydrography.nc",
    "Levitus's annual and the World Ocean Atlas's monthly climatology, NOAA",
    temperature=(cycle.transpose("level", ...), "temperature: mean and harmonics", "degC", 0.01),
    salinity=(annual("SALT"), "annual mean salinity", "1e-3", 0.01),
)
relief, inshore = topography()
save(
    "topography.nc",
    "ETOPO5, NOAA",
    relief=(relief, "depth of the shelf less that of its surroundings", "m", 1.0),
    inshore=(inshore, "distance from the shelf break, negative over the deep ocean", "km", 1.0),
)
