"""Capelin whose life history and movement evolve (Huse 1998), in the real Barents Sea."""

from functools import cache

from mallotus import components as c
from mallotus.coupler import Grid, Model, ParameterError, suggest

_ROWS, _COLUMNS = slice(6, 66), slice(22, 82)  # from Troms to Svalbard and Novaya Zemlya
_PRESETS: dict[str, dict[str, object]] = {
    "printed": {},
    "fitted": {
        "capelin.larval_mortality": 0.03,
        "capelin.places_by_siblings": True,
        "zooplankton.production": 5e12,
    },
}


def huse_1998(preset: str = "printed", *, stochastic: bool = False) -> Model:
    """Capelin that evolve where to swim, and when, where and at what size to spawn.

    Args:
        preset: `"printed"`, the paper's constants, or `"fitted"`, which comes near its biomass but
            has too little selection for its evolution.
        stochastic: Whether recruitment and cod vary from year to year.
    """
    if preset not in _PRESETS:
        raise ParameterError(f"huse-1998 has no preset {preset!r}. {suggest(preset, _PRESETS)}")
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
    ).set(_PRESETS[preset], fitted="towards the paper's 5-6 Mt")
    if preset == "printed":
        model = model.set({"years.cod_cv": 0.2}, assumed="at 0.4 this stock often dies out")
    if stochastic:
        return model.set({"years.stochastic": True}, source="Huse 1998, the stochastic run")
    return model


@cache
def _lattice() -> Grid:
    """60 x 60 cells of the 20 km grid, without the waters that its edges cut off."""
    return c.barents_grid(20).window(_ROWS, _COLUMNS, name="Central Barents Sea")
