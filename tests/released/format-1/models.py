"""A user's program of the first release: the models and experiments that the files here are of.

It must keep working unchanged, as the files must keep opening.
"""

import pandas as pd

from mallotus import components as c
from mallotus.coupler import Column, Grid, Model, Variable, component, parameter, reads, stock
from mallotus.coupler.experiments import (
    Engine,
    Measured,
    Totals,
    calibrate,
    ensemble,
    sensitivity,
    update,
)
from mallotus.couplings import huse_1998, reed_balchen_1982

RUN = {"start": "1981-09-25", "days": 12, "output_every": "10 d", "seed": 1}
EVOLVED_DAYS = 6  # before the snapshot, and again after it
FROGS = Variable(
    "frogs",
    "1",
    position=None,
    substance="individuals",
    columns=(Column("frog_count", "1", "frogs", of_value=float),),
)


@component
class Frogs:
    """Frogs that arrive steadily."""

    arrival: float = parameter(2, "d-1", bounds=(0, 100), assumed=True)

    shelter = reads(Variable("shelter", "1", position=None), "1", default=1)
    frogs = stock(FROGS, "1")

    def step(self, now):
        now.add(self.frogs, self.arrival * now[self.shelter] * now.days, flow="arrived")


model = Model(Grid.box((1, 1)), name="pond", step="73 d", frogs=Frogs())


def capelin():
    sea = Grid.box((2, 2), "400 km", wet=[[True, False], [True, True]], corner=(19, 69.6))
    return reed_balchen_1982().replace(sea).set({"temperature.spin_up": 0})


def evolving():
    small = {"capelin.founders": 6, "capelin.hidden_nodes": 2}
    return huse_1998().replace(c.barents_grid(80)).set(small)


def experiment(name, **options):
    options = {"engine": Engine(0), "years": 1, **options}
    arrival = {"frogs.arrival": (1, 4)}
    if name == "ensemble":
        vary = {"frogs": [Frogs()], "frogs.arrival": [1, 3]}
        return ensemble(model, vary, **options)
    if name == "sensitivity":
        return sensitivity(model, arrival, "frog_count", samples=2, **options)
    if name == "calibration":
        counted = pd.DataFrame({"year": [2001], "frog_count": [3 * 365]})
        return calibrate(model, arrival, counted, runs=7, **options)
    counted = Measured("frogs", {"2001-10-01": 900}, cv=0.1)
    return update(model, [counted], [Totals("frogs", noise=0.3)], members=2, **options)
