"""The stretch of coast where capelin spawn."""

import attrs

from mallotus.coupler import Grid, ParameterError, parameter
from mallotus.coupler.arrays import Mask

_SITES = "the papers' maps are lost; Troms to Kola"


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

    def coast(self, grid: Grid, whose: str) -> Mask:
        """The coastal cells within them; `whose` names their owner in a message."""
        (west, east), (south, north) = self.site_longitudes, self.site_latitudes
        inside = (west <= grid.lon) & (grid.lon <= east) & (south <= grid.lat) & (grid.lat <= north)
        if not (inside & grid.coastal).any():
            raise ParameterError(
                f"The grid has no coast within {west:g}-{east:g} E and {south:g}-{north:g} N, so "
                f"nothing could spawn. Move {whose} site_longitudes and site_latitudes."
            )
        return inside & grid.coastal
