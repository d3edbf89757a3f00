"""The sea that the built-in stocks are sized for."""

from mallotus.coupler import Step

CRS = "+proj=stere +lat_0=90 +lat_ts=75 +lon_0=30 +ellps=WGS84 +units=m"
_M2_IN_KM2 = 1e6


def note_if_away(now: Step) -> None:
    """Say so if a stock of the Barents Sea is put on the map of another."""
    if now.grid.crs not in (None, CRS):
        now.note(
            f"The built-in capelin and their predators have the numbers and the grounds of the "
            f"whole Barents Sea, unless you set others. Here they are all put in the "
            f"{float(now.grid.total(1)) / _M2_IN_KM2:,.0f} km2 of {now.grid.name!r}."
        )
