"""Capelin whose life history and movement evolve (Huse 1998), in the real Barents Sea."""

from functools import cache

from mallotus import components as c
from mallotus.coupler import Grid, Model

_ROWS, _COLUMNS = slice(6, 66), slice(22, 82)  # from Troms to Svalbard and Novaya Zemlya


def huse_1998(*, stochastic: bool = False) -> Model:
    """Capelin that evolve where to swim, and when, where and at what size to spawn.

    Args:
        stochastic: Whether recruitment and cod vary from year to year.
    """
    model = Model(
        _lattice(),
        name="huse-1998",
        step="3 d",
        hydrodynamics=c.SeaCurrents(),
        temperature=c.SeaTemperature(),
        bottom=c.Bottom(),
        training=c.BenignStart(),
        years=c.YearlyDraws(),
        zooplankton=c.SeasonalZooplankton(),
        risk=c.PredationRisk(),
        capelin=c.EvolvingCapelin(),
    )
    if stochastic:
        return model.set({"years.stochastic": True}, source="Huse 1998, the stochastic run")
    return model


@cache
def _lattice() -> Grid:
    """60 x 60 cells of the 20 km grid, without the waters that its edges cut off."""
    return c.barents_grid(20).window(_ROWS, _COLUMNS, name="Central Barents Sea")
