"""The figures on the page of interchangeable submodels. Takes several minutes."""

from itertools import product

import numpy as np
import xarray as xr
from _checks import finish, report, worst_closure

from mallotus import components as c
from mallotus.components.variables import CURRENT, FOOD_LEVEL
from mallotus.coupler import Grid, Model, held
from mallotus.couplings import reed_balchen_1982

CAPELIN = (c.Adults(), c.CapelinIndividuals())
# With the appetite of Huse et al. 2004, cod eat the 1982 model's stock out.
MILD_COD = c.CodIndividuals(other_food=0.4, half_saturation=0.1)


def summarise(model: Model, years: int, *roles: str) -> None:
    results = model.run(years=years, output_every="1 yr")
    means = ", ".join(
        f"{name} {results[name].mean():.0f}"
        for name in ("eaten_by_cod_kt", "eaten_by_mammals_kt", "catch_kt")
    )
    stock, gap = results.capelin_biomass_kt.values, worst_closure(results)
    report(
        " + ".join(type(model.components[role]).__name__ for role in roles),
        f"budget gap {gap:.0e}; {means}; October biomass {stock.round().astype(int)}",
        gap < 1e-9,
    )


def convergence() -> None:
    """A patch that drifts and grows for 100 days, at the same rates in both forms."""
    grid = Grid.box((30, 40), "20 km", corner=(20, 70))
    model = Model(
        grid,
        start="2001-06-01",
        adults=c.Adults(sparse_density=0, diffusivity=0),
        growth=c.LinearGrowth(),
        food=held(FOOD_LEVEL, 0.8),
        current=held(CURRENT, grid.to_faces(0.03, 0.01)),
        initial_stock=c.TypicalStock(centre=(27, 72.3), radius="50 km"),
    )

    def outcome(results: xr.Dataset) -> np.ndarray:
        last = results.isel(time=-1)
        centre = [place.weighted(last.capelin_biomass).mean() / 1000 for place in (last.x, last.y)]
        return np.array([last.capelin.sum(), last.capelin_biomass.sum(), *centre])

    continuum = outcome(model.run(days=100))
    for count in (200, 2000, 20_000, 200_000):
        swapped = model.swap(adults=c.CapelinIndividuals(count=count))
        runs = np.array([outcome(swapped.run(days=100, seed=seed)) for seed in range(3)])
        number, biomass = abs(runs[:, :2] / continuum[:2] - 1).max(axis=0)
        apart = np.hypot(*(runs[:, 2:] - continuum[2:]).T).max()
        report(
            f"{count:,} individuals less the continuum, worst of three seeds",
            f"number {number:.3%}, biomass {biomass:.2%}, centre {apart:.2f} km",
            biomass < 0.01 and apart < 1 if count >= 20_000 else None,
        )


if __name__ == "__main__":
    base = reed_balchen_1982()
    for adults, cod in product(CAPELIN, (c.CodPools(), MILD_COD)):
        summarise(base.swap(adults=adults, cod=cod), 10, "adults", "cod")
    summarise(base.swap(cod=c.CodIndividuals()), 10, "adults", "cod")
    for adults in CAPELIN:
        summarise(
            base.swap(adults=adults, behaviour=c.TemperatureRules()), 10, "adults", "behaviour"
        )
    convergence()
    finish()
