"""Catch advice after the real surveys: closed in the collapses, open between them, and quick.

It needs the real data, and takes a few minutes. Name years to check only those.
"""

import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd
from _barents import FOOD_WEB, STOCK, TABLES, real, rms
from _checks import finish, report
from scipy.special import ndtr

from mallotus.coupler.experiments import Engine, Failure
from mallotus.couplings import advise, barents_sea, read_advice, with_data
from mallotus.couplings._studies.advice.search import tables_for
from mallotus.couplings._studies.advice.winter import MONTHS, Member, Winter

CLOSED = [*range(1986, 1990), *range(1993, 1997), *range(2003, 2007)]
OPEN = [1990, 1991, 1999, 2000, 2001]
TIMED = 2000


def directly(winter: Winter, task: tuple[float, float, float]) -> float:
    """The spawning stock of one pair of errors under one catch, with no surface."""
    capelin, cod, catch = task
    simulation = winter.begin(Member(capelin, cod, 0))
    simulation.advance(winter.first(winter.opening))
    return winter.follow(simulation, range(MONTHS - 1, MONTHS), catch)[0, 0]


def direct_risk(year: int, catch: float, limit: float, engine: Engine) -> float:
    """The risk by quadrature over the cod's error, with the capelin's solved for at each node."""
    winter = Winter.after(year, with_data(barents_sea(), tables_for(STOCK, year)))
    cods, weights = np.polynomial.hermite_e.hermegauss(5)
    capelins = np.linspace(-4.5, 1.5, 9)
    tasks = [(capelin, cod, catch) for cod in cods for capelin in capelins]
    found = dict(engine.map(directly, winter, tasks))
    if failed := [outcome for outcome in found.values() if isinstance(outcome, Failure)]:
        sys.exit(failed[0].trace)
    spawning = np.array([found[n] for n in range(len(tasks))], float).reshape(len(cods), -1)
    critical = [np.interp(limit, row, capelins) for row in spawning]
    return float(ndtr(critical) @ weights / weights.sum())


def winters() -> None:
    """Survival against the assessment's, and what cod eat against their stomachs."""
    model, survey = real(), TABLES.survey
    found = {year: Winter.after(year - 1, model).unfished() for year in range(1984, 2008)}
    ours = pd.DataFrame(found, ["survival", "eaten"]).T
    spawning = pd.read_csv(STOCK / "capelin_spawning_stock.csv", index_col="year").ssb_1apr_kt
    maturing = spawning.index.map(lambda y: survey.biomass(y - 1) - survey.biomass(y - 1, below=14))
    theirs = (spawning + spawning.index.map(TABLES.catches.landings)) / maturing
    survival = ours.survival[theirs.index]
    figure = f"{survival.median():.3f} ({survival.min():.2f}-{survival.max():.2f})"
    met = abs(survival.median() - theirs.median()) <= 0.08
    report("Median winter survival", f"{figure}, assessed {theirs.median():.3f}", met)
    report("  RMS log difference", f"{rms(np.log(survival / theirs)):.2f}")
    large = maturing > 500
    figure = f"{survival[large].mean():.2f}, assessed {theirs[large].mean():.2f}"
    report("  mean where over 500 kt are maturing", figure)
    more = [Winter.after(TIMED, model.set({"cod.abundance": n})).unfished()[0] for n in (1, 2, 3)]
    figure = ", ".join(f"{share:.2f}" for share in more)
    report(f"  after {TIMED} with 1, 2 and 3 times the cod", figure, more[2] < 0.75 * more[0])
    stomachs = pd.read_csv(FOOD_WEB / "cod_winter_consumption.csv", index_col="year").iloc[:, 0]
    factor = np.exp(np.log(ours.eaten / stomachs).mean())
    figure = f"{ours.eaten.mean():.0f} kt against {stomachs.mean():.0f}; by year x {factor:.2f}"
    report("Eaten by cod in January-March", figure, 1 / 1.5 < factor < 1.5)
    correlation = np.log(ours.eaten).corr(np.log(stomachs))
    report("  log correlation", f"{correlation:.2f}", correlation >= 0.6)


def main() -> None:
    """Time the command, check its surface, then advise after each survey."""
    winters()
    with tempfile.TemporaryDirectory() as out:
        command = ["advise", "--data", str(STOCK), "--year", str(TIMED), "--out", out]
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "mallotus.cli", *command], check=True, stdout=subprocess.DEVNULL
        )
        seconds, timed = time.perf_counter() - began, read_advice(out)
    report("The command, with its report", f"{seconds:.0f} s", seconds < 60)

    with Engine() as engine:
        bare = advise(STOCK, TIMED, model_error=0, engine=engine)
        risk = direct_risk(TIMED, bare.catch_kt, bare.limit_kt, engine)
        figure = f"{bare.risk:.2%} from the surface, {risk:.2%} from direct runs"
        what = f"Risk of {bare.catch_kt} kt after {TIMED}, with no model error"
        report(what, figure, abs(risk - bare.risk) < 0.005)
        others = [advise(STOCK, TIMED, seed=seed, engine=engine).catch_kt for seed in (1, 2)]
        report("Three seeds", f"{timed.catch_kt}, {others[0]} and {others[1]} kt")

        for year in [*map(int, sys.argv[1:])] or range(1986, 2008):
            advice = advise(STOCK, year, engine=engine)
            figure = (
                f"{advice.catch_kt} kt; {advice.maturing_biomass_kt:.0f} kt maturing, of which "
                f"{advice.unfished_spawning_biomass_kt['50%']:.0f} kt would spawn unfished, "
                f"with a risk of {advice.unfished_risk:.1%}"
            )
            met = (advice.catch_kt > 0) == (year in OPEN) if year in CLOSED + OPEN else None
            report(f"After the survey of {year}", figure, met)
    finish()


if __name__ == "__main__":
    main()
