"""Fit barents-sea to a data folder's surveys, and cross-validate its hindcast by blocks of years.

It takes about half an hour on two cores. Finished runs are kept in --out, and are not repeated.
"""

import argparse
import functools
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from _misfit import residuals

from mallotus.components import read_observations
from mallotus.coupler import MallotusError
from mallotus.coupler.experiments import Engine, least_squares
from mallotus.couplings import HindcastErrors, barents_sea, hindcast, with_data

# Where the search starts, and its range. It must start from a stock that bears the catches of the
# 1970s: one that is fished out in the free run shows no slope to climb.
FITTED = {
    "growth.ration": (0.17, "0.08:0.3:log"),
    "growth.ration_exponent": (0.65, "0.4:0.9"),
    "adults.half_saturation": (25, "5:80:log"),
    "adults.natural_mortality": (0.12, "0.03:1:log"),
    "adults.starvation": (0.8, "0.1:10:log"),
    "cod.ration": (0.01, "0.003:0.04:log"),
    "larvae.first_feeding": (0.06, "0.01:0.5:log"),
    "larvae.capacity": (3.5e12, "5e11:2e13:log"),
    "herring.clearance": (0.016, "0.002:0.1:log"),
    "herring.crowding": (3, "0.3:30:log"),
}


def fit(tables, years, blocks, engine, out):
    """The fit to all years, with one more for each block left out."""
    model = with_data(barents_sea(), tables).set({name: at for name, (at, _) in FITTED.items()})
    misfit = functools.partial(
        residuals,
        survey=tables.survey,
        first=years[0],
        last=years[-1],
        persistence=HindcastErrors().persistence,
    )
    return least_squares(
        model,
        {name: span for name, (_, span) in FITTED.items()},
        misfit,
        prior=0.5,
        iterations=6,
        tolerance=0.01,
        blocks=[block.tolist() for block in np.array_split(years, blocks)] if blocks else (),
        block_iterations=2,
        engine=engine,
        out=out,
        resume=True,
    )


def cross_validate(tables, folds, engine):
    """Each block's hindcast, through the filter, with the parameters fitted without it."""
    parts = []
    for fold in folds:
        model = barents_sea().set(fold.parameters)
        parts.append(hindcast(tables, fold.block[0], fold.block[-1], model=model, engine=engine))
    return pd.concat(part.table for part in parts)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="a folder with all five tables")
    parser.add_argument("--from", dest="first", type=int, default=1982)
    parser.add_argument("--to", dest="last", type=int, default=2007)
    parser.add_argument("--blocks", type=int, default=4, help="0 for no cross-validation")
    parser.add_argument("--out", type=Path, default=Path("runs/calibration"))
    given = parser.parse_args()

    tables = read_observations(given.data)
    tables.require("survey", "catches", "cod", "herring", "temperatures")
    tables = tables.carried_to(given.last)
    with Engine() as engine:
        found = fit(tables, range(given.first, given.last + 1), given.blocks, engine, given.out)
        print(found, flush=True)
        if found.folds:
            table = cross_validate(tables, found.folds, engine)
            table.to_csv(given.out / "cross_validated.csv")
            error = np.log(table.forecast_kt / table.observed_kt)
            inside = table.observed_kt.between(table.low_kt, table.high_kt)
            print(
                f"Cross-validated: RMS error {np.sqrt((error**2).mean()):.3f} and mean error "
                f"{error.mean():+.3f} in log biomass; {inside.sum()} of {len(inside)} surveys "
                "inside the 90% interval"
            )


if __name__ == "__main__":
    try:
        main()
    except MallotusError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
