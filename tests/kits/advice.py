"""A stock so simple that its winter has a closed form, and a data folder for it."""

import numpy as np

from kits.component_rigs import CELL, CELL_AREA
from mallotus.components import (
    ConstantAnomaly,
    FixedQuota,
    SeasonalFleet,
    TypicalStock,
    variables as v,
)
from mallotus.coupler import Model, carried, claims, component, parameter, reads, shows, stock


@component
class Spawners:
    """The surveyed fish, all maturing. A share spawns in each step of March."""

    share: float = parameter(0, "1", assumed=True)

    initial = reads(v.INITIAL_NUMBERS, "1")
    number = stock(v.CAPELIN, "m-2", classes=(v.MATURITIES, v.LENGTHS))
    biomass = carried(v.CAPELIN_BIOMASS, "g m-2", by=number)

    def start(self, now):
        number = np.zeros(now[self.number].shape)
        number[v.MATURE, 15] = now[self.initial][1:].sum() / CELL_AREA
        now[self.number], now[self.biomass] = number, 20 * number

    def step(self, now):
        if now.date.month == 3:
            now.remove(self.number, self.share, flow=v.SPAWNED)

    @shows(v.CAPELIN_BIOMASS_AT_AGE, "g")
    def census(self, now):
        return now[self.biomass][:, None, :, 0, 0] * CELL_AREA / len(v.AGES)


@component
class Cod:
    """Eats at a steady rate of mortality from October to December."""

    mortality: float = parameter(0.5, "1", "in all", assumed=True)
    abundance: float = parameter(1, "1", assumed=True)

    prey = claims(v.CAPELIN_BIOMASS, "g m-2", flow=v.EATEN_BY_COD)

    def claim(self, now):
        days = max(min(now.days, 366 - now.day_of_year), 0) if now.date.month >= 10 else 0
        share = -np.expm1(-self.mortality * self.abundance * days / 92)
        now.claim(self.prey, share * now.available(self.prey))


model = Model(
    CELL,
    name="<b>toy",
    step="31 d",
    initial_stock=TypicalStock(),
    climate=ConstantAnomaly(),
    adults=Spawners(),
    cod=Cod(),
    fleet=SeasonalFleet(),
    quota=FixedQuota(),
)


def write_data(folder, maturing=None, catches=None):
    """Surveys of a maturing stock in kt, and landings, each by year."""
    folder.mkdir()
    rows = [f"{y},3,15.25,{kt / 20},20" for y, kt in (maturing or {2001: 2000, 2002: 300}).items()]
    head = "year,age,length (cm),number (billions),weight (g)"
    (folder / "capelin_survey.csv").write_text("\n".join([head, *rows]))
    if catches:
        rows = [f"{year},{kt}" for year, kt in catches.items()]
        (folder / "capelin_catch.csv").write_text("\n".join(["year,catch (kt)", *rows]))
    return folder
