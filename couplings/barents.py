"""The Barents Sea capelin stock, in a model made to forecast it."""

from mallotus import components as c
from mallotus.coupler import Model


def barents_sea(resolution: float | str = 80) -> Model:
    """The whole life cycle in the real sea, under herring, cod, mammals and a managed fishery.

    It starts from a typical stock in a typical year; `with_data` gives it the real ones.

    Args:
        resolution: The cell size in km. The parameters were fitted at 80.
    """
    return Model(
        c.barents_grid(resolution),
        name="barents-sea",
        step="5 d",
        start="1981-10-01",
        hydrodynamics=c.SeaCurrents(),
        temperature=c.SeaTemperature(),
        ice=c.SeaIce(),
        climate=c.ConstantAnomaly(),
        light=c.Sunlight(),
        bottom=c.Bottom(),
        copepods=c.Copepods(),
        krill=c.Krill(),
        eggs=c.Eggs(),
        larvae=c.DriftingLarvae(),
        adults=c.AdultsWithReserves(),
        growth=c.EnergyBudget(),
        behaviour=c.SeasonalMigration(),
        initial_stock=c.AverageStock(),
        herring=c.YoungHerring(),
        cod=c.AssessedCod(),
        mammals=c.Mammals(),
        fleet=c.SeasonalFleet(),
        quota=c.Escapement(),
    ).set(_SETTINGS)


_SETTINGS = {
    "copepods.coldest_growth": -2,
    "krill.ceiling": 20,
    "mammals.predation_slope": 0,
    "mammals.predation_base": 1,
    "mammals.half_saturation": 10,
    "initial_stock.centre": (35, 76),
    "initial_stock.length_spread": 1.2,
    "initial_stock.zero_group": 6e11,
    "initial_stock.zero_group_length": 5,
}
