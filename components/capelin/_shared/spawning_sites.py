"""The stretch of coast where capelin spawn."""

import math
from functools import lru_cache

import attrs
import numpy as np
import scipy

from mallotus.coupler import Grid, ParameterError, parameter
from mallotus.coupler.arrays import Array

_SITES = "the papers' maps are lost; Troms to Kola"
_FINE, _MOST_PARTS = 7e3, 16  # m, and along a cell: the parts that a ground is measured in


@attrs.frozen(kw_only=True, slots=False)
class SpawningSites:
    """The limits of that stretch."""

    site_longitudes: tuple[float, float] = parameter(
        (17, 37),
        "degree",
        "western and eastern end of the sites",
        bounds=(-180, 360),
        assumed=_SITES,
    )
    site_latitudes: tuple[float, float] = parameter(
        (68.5, 71.6),
        "degree",
        "their southern and northern limit",
        bounds=(-90, 90),
        assumed=_SITES,
    )

    def ground(self, grid: Grid, width: float, whose: str) -> Array:
        """The share of each cell that lies within a width (m) of that coast.

        `whose` names the owner of the limits in a message.
        """
        (west, east), (south, north) = self.site_longitudes, self.site_latitudes
        offshore, (lon, lat), part = _nearest_shore(grid)
        inside = (west <= lon) & (lon <= east) & (south <= lat) & (lat <= north)
        within = inside * np.clip(0.5 + (width - offshore) / part, 0, 1)
        rows, columns = grid.shape
        share = within.reshape(rows, -1, columns, len(within) // rows).mean(axis=(1, 3)) * grid.wet
        if grid.wet.all() or not share.any():
            raise ParameterError(
                f"The grid has no coast within {west:g}-{east:g} E and {south:g}-{north:g} N, so "
                f"nothing could spawn. Move {whose} site_longitudes and site_latitudes."
            )
        return np.asarray(share)


@lru_cache(maxsize=2)
def _nearest_shore(grid: Grid) -> tuple[Array, Array, float]:
    """For small parts of the cells: the way (m) to land, and its place; and a part's size (m)."""
    size = np.array([grid.dy[grid.wet].mean(), grid.dx[grid.wet].mean()])
    parts = min(math.ceil(size.max() / _FINE), _MOST_PARTS)
    sea = grid.wet.repeat(parts, axis=0).repeat(parts, axis=1)
    distance, nearest = scipy.ndimage.distance_transform_edt(sea, size / parts, return_indices=True)
    shore = (nearest + 0.5) / parts - 0.5  # in cells
    place = [
        scipy.ndimage.map_coordinates(a, shore, order=1, mode="nearest")
        for a in (grid.lon, grid.lat)
    ]
    part = float(size.mean() / parts)
    return distance - part / 2, np.array(place), part
