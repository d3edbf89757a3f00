"""The continuum model of Reed and Balchen (1982), in its box of a sea."""

import numpy as np

from mallotus import components as c
from mallotus.coupler import Grid, Model

# The paper's map is lost. This one keeps what its text tells: 42 km cells, spawning sites in cells
# (3, 1) and (4, 5), and Novaya Zemlya in the east. The map is 25 x 25 cells, with north up.
_SOUTH_COAST = "2233333332222111111111111"  # rows of land in each column
_NOVAYA_ZEMLYA = "0000012233333333222222222"  # columns of land in each row, from the east


def box_sea() -> Grid:
    """The 1982 model's Barents Sea."""
    row, column = np.indices((len(_NOVAYA_ZEMLYA), len(_SOUTH_COAST)))
    mainland = row < np.array(list(_SOUTH_COAST), dtype=int)
    island = column[:, ::-1] < np.array(list(_NOVAYA_ZEMLYA), dtype=int)[:, None]
    return Grid.box(row.shape, "42 km", wet=~(mainland | island), corner=(19, 69.6), name="box sea")


def reed_balchen_1982() -> Model:
    """The whole capelin life cycle as a continuum, under cod, mammals and a fishery."""
    return Model(
        box_sea(),
        name="reed-balchen-1982",
        step="1 d",
        start="1981-10-01",
        hydrodynamics=c.BoxCurrents(),
        ice=c.IceArc(),
        temperature=c.AdvectedTemperature(),
        copepods=c.Copepods(),
        krill=c.Krill(),
        eggs=c.Eggs(),
        larvae=c.Larvae(),
        adults=c.Adults(),
        behaviour=c.ComfortBehaviour(),
        growth=c.LinearGrowth(),
        initial_stock=c.TypicalStock(),
        cod=c.CodPools(),
        mammals=c.Mammals(),
        fleet=c.Fleet(),
        quota=c.ShareOfStock(),
    )
