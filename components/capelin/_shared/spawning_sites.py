"""The stretch of coast where capelin spawn."""

from typing import Any

from mallotus.coupler import Grid, ParameterError, parameter
from mallotus.coupler.arrays import Mask

_SITES = "the papers' maps are lost; Troms to Kola"


def longitudes() -> Any:
    """Declare the ends of the stretch as a parameter."""
    about = "western and eastern end of the sites"
    return parameter((17, 37), "degree", about, bounds=(-180, 360), assumed=_SITES)


def latitudes() -> Any:
    """Declare its limits in latitude."""
    about = "their southern and northern limit"
    return parameter((68.5, 71.6), "degree", about, bounds=(-90, 90), assumed=_SITES)


def coast_within(
    grid: Grid, longitudes: tuple[float, float], latitudes: tuple[float, float], whose: str
) -> Mask:
    """The coastal cells within those limits; `whose` names their owner in a message."""
    (west, east), (south, north) = longitudes, latitudes
    inside = (west <= grid.lon) & (grid.lon <= east) & (south <= grid.lat) & (grid.lat <= north)
    if not (inside & grid.coastal).any():
        raise ParameterError(
            f"The grid has no coast within {west:g}-{east:g} E and {south:g}-{north:g} N, so "
            f"nothing could spawn. Move {whose} site_longitudes and site_latitudes."
        )
    return inside & grid.coastal
