"""Made-up tables, and a stock whose next survey can be worked out by hand."""

import numpy as np

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.coupler import (
    Grid,
    Model,
    Variable,
    component,
    parameter,
    reads,
    shows,
    stock,
    yearly,
)

YEARS = range(1990, 1995)
LENGTHS, WEIGHTS = {0: 10.25, 1: 15.25}, {0: 4, 1: 16}  # cm and g, immature and maturing
BILLIONS = {(0, 1): 200, (0, 2): 60, (1, 2): 20, (0, 3): 5, (1, 3): 15}  # by maturity and age
BIOMASS = sum(WEIGHTS[maturity] * number for (maturity, _), number in BILLIONS.items())  # kt


def write_tables(folder, factors=None, years=YEARS, drivers_end=2020):
    """The same survey every year, but for factors by year or by (year, maturity, age)."""
    factors, driven = factors or {}, range(years[0] - 1, drivers_end + 1)
    tables = {
        "capelin_survey": ["year,age,length_cm,number_billions,mean_weight_g"]
        + [
            f"{y},{age},{LENGTHS[m]},{n * factors.get((y, m, age), factors.get(y, 1))},{WEIGHTS[m]}"
            for y in years
            for (m, age), n in BILLIONS.items()
        ],
        "capelin_catch": ["year,catch_kt", *(f"{y},10" for y in driven)],
        "cod_at_age": [
            "year,age,number_millions,weight_kg,proportion_mature,fishing_mortality,m",
            *(
                f"{y},{a},{900 / a**2},{a / 3},{a / 15},0.4,0.2"
                for y in driven
                for a in range(3, 16)
            ),
        ],
        "herring_at_age": [
            "year,age,number_millions,weight_kg,m",
            *(f"{y},{a},{9000 / a},{a / 40},0.5" for y in driven for a in range(2, 13)),
        ],
        "kola_temperature": [
            "year,month,temperature_degC",
            *(f"{y},{month},4" for y in driven for month in range(1, 13)),
        ],
    }
    folder.mkdir(exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return folder


@component
class Steady:
    """The surveyed fish of the start, which never age and change by one factor a year."""

    factor: float = parameter(1, "1", "a year's change", assumed=True)
    initial = reads(v.INITIAL_NUMBERS, "1")
    fish = stock(Variable("capelin", "1", position=None), "1", classes=(v.MATURITIES, v.AGES))

    def start(self, now):
        large = v.SURVEY_LENGTHS.centres > 14
        now[self.fish] = np.array([~large, large]) @ now[self.initial].T

    @yearly("04-01")
    def change(self, now):
        now.add(self.fish, (self.factor - 1) * now[self.fish], flow="changed")

    @shows(v.CAPELIN_NUMBER_AT_AGE, "1")
    def numbers(self, now):
        return now[self.fish][..., None] / len(v.LENGTHS) * np.ones(len(v.LENGTHS))

    @shows(v.CAPELIN_BIOMASS_AT_AGE, "kt")
    def biomass(self, now):
        return now[self.numbers] * [[[WEIGHTS[0]]], [[WEIGHTS[1]]]] / 1e9


def steady(adults=None, name="steady"):
    parts = {"adults": adults or Steady(), "initial_stock": c.TypicalStock()}
    return Model(Grid.box((1, 1)), name=name, step="365 d", **parts)
