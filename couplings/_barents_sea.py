"""The Barents Sea capelin stock, in a model made to forecast it."""

from mallotus import components as c
from mallotus.coupler import Model


def barents_sea(*, resolution: float | str = 80) -> Model:
    """The whole life cycle in the real sea, under herring, cod, mammals and a managed fishery.

    It starts from a typical stock, in years made up by seed; `with_data` gives it the real ones.

    Args:
        resolution: The cell size in km. The parameters were fitted at 80.
    """
    model = Model(
        c.barents_grid(resolution),
        name="barents-sea",
        step="5 d",
        start="1981-10-01",
        hydrodynamics=c.SeaCurrents(),
        temperature=c.SeaTemperature(),
        ice=c.SeaIce(),
        climate=c.VaryingAnomaly(),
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
    )
    for reason, values in _ASSUMED.items():
        model = model.set(values, assumed=reason)
    return model


# Where the parts made for the 1982 box need other values in the real sea.
_ASSUMED: dict[str, dict[str, object]] = {
    "Arctic water has copepods of its own": {"copepods.coldest_growth": -2},
    "spawners this near the coast are a week from the beds": {"eggs.ground_width": 80e3},
    "about two years of recruits": {"krill.ceiling": 20},
    "a saturating appetite, in place of the line of 1982": {
        "mammals.predation_slope": 0,
        "mammals.predation_base": 1,
        "mammals.half_saturation": 10,
    },
    "as in the year classes of 1983-2006": {"herring.year_class_spread": 1.2},
    "as in the surveys": {"initial_stock.centre": (35, 76), "initial_stock.length_spread": 1.2},
    "about what the model recruits in a year without herring": {
        "initial_stock.zero_group": 1e12,
        "initial_stock.zero_group_length": 5,
    },
}
