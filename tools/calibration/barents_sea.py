"""Fit barents-sea to the data, and cross-validate its hindcast by blocks of years.

It takes two hours on two cores. Finished runs are kept in --out, and are not repeated.
"""

import argparse
import functools
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from _misfit import FoodWeb, residuals

from mallotus.components import read_observations
from mallotus.coupler import MallotusError
from mallotus.coupler.experiments import Engine, least_squares
from mallotus.coupler.experiments._ranges import ParameterSpace
from mallotus.couplings import barents_sea, hindcast, with_data

# Where the fit starts, and its ranges. This start was chosen in view of all the years, so the
# cross-validation starts in the middle of each range instead.
FITTED = {
    "growth.ration": (0.094, "0.05:0.3:log"),
    "growth.ration_exponent": (0.68, "0.4:0.9"),
    "growth.warm_year_effect": (0.08, "-0.1:0.3"),
    "adults.half_saturation": (2.5, "0.5:30:log"),
    "adults.natural_mortality": (0.03, "0.003:0.5:log"),
    "adults.run_mortality": (2.2, "0.3:6:log"),
    "cod.ration": (0.003, "0.001:0.015:log"),
    "cod.half_saturation": (0.65, "0.1:5:log"),
    "larvae.first_feeding": (0.6, "0.2:1:log"),
    "larvae.capacity": (2.25e12, "3e11:1e13:log"),
    "larvae.warm_year_effect": (1.2, "-0.5:2.5"),
    "herring.clearance": (0.01, "0.001:0.05:log"),
    "herring.age_one_share": (1.2, "0:2"),
}
RANGES = {name: span for name, (_, span) in FITTED.items()}
STEPS = 30  # more than any search needs to settle


def fit(model, misfit, engine, out, blocks=()):
    """All parameters to all years, and anew without each block."""
    return least_squares(
        model,
        RANGES,
        misfit,
        loss="soft_l1",
        prior=0.3,
        tolerance=0.003,
        iterations=STEPS,
        secant=True,
        blocks=blocks,
        block_iterations=STEPS,
        afresh=True,
        engine=engine,
        out=out,
        resume=True,
    )


def cross_validate(model, misfit, blocks, tables, engine, out):
    """Hindcast each block with values that were fitted without it."""
    space = ParameterSpace.of(model, RANGES, log_if_wide=True)
    middle = space.settings(space.point(np.full(len(RANGES), 0.5)))
    found = fit(model.set(middle), misfit, engine, out / "folds", blocks)
    print(f"From the middle of the ranges:\n{found}", flush=True)
    parts = []
    for fold in found.folds:
        first, last = fold.block[0], fold.block[-1]
        blind, kept = barents_sea().set(fold.parameters), out / f"hindcast-{first}"
        made = hindcast(tables, first, last, model=blind, engine=engine, out=kept, resume=True)
        parts.append(made.table)
        print(f"{first}-{last}: {score(made.table)}", flush=True)
    pd.concat(parts).to_csv(out / "cross_validated.csv")
    print(f"Cross-validated: {score(pd.concat(parts))}", flush=True)


def score(table):
    error = np.log(table.forecast_kt / table.observed_kt)
    inside = table.observed_kt.between(table.low_kt, table.high_kt)
    span = np.exp(np.log(table.high_kt / table.low_kt).mean())
    return (
        f"RMS error {np.sqrt((error**2).mean()):.3f} and mean error {error.mean():+.3f} in log "
        f"biomass; {inside.sum()} of {len(inside)} surveys inside the 90% interval, which spans a "
        f"factor of {span:.1f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the five tables and the spawners")
    parser.add_argument("--food-web", type=Path, help="by default, food_web beside that folder")
    parser.add_argument("--from", dest="first", type=int, default=1982)
    parser.add_argument("--to", dest="last", type=int, default=2007)
    parser.add_argument("--blocks", type=int, default=4, help="0 for no cross-validation")
    parser.add_argument("--out", type=Path, default=Path("runs/calibration"))
    given = parser.parse_args()

    tables = read_observations(given.data)
    tables.require("survey", "catches", "cod", "herring", "temperatures")
    tables = tables.carried_to(given.last)
    food_web = FoodWeb.read(given.data, given.food_web or given.data.resolve().parent / "food_web")
    years, model = range(given.first, given.last + 1), with_data(barents_sea(), tables)
    misfit = functools.partial(residuals, tables=tables, food_web=food_web, years=years)

    with Engine() as engine:
        if given.blocks:
            blocks = [block.tolist() for block in np.array_split(years, given.blocks)]
            cross_validate(model, misfit, blocks, tables, engine, given.out)
        start = model.set({name: at for name, (at, _) in FITTED.items()})
        print(fit(start, misfit, engine, given.out / "fit"))


if __name__ == "__main__":
    try:
        main()
    except (MallotusError, FileNotFoundError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
