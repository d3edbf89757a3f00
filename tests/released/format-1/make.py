"""How the files here were made, by the first release. Never run it with a later one."""

import json
import os
import shutil
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[1]))  # the tests' made-up tables and toy stocks

import advice_kit  # noqa: E402
import hindcast_kit  # noqa: E402
import models  # noqa: E402

from mallotus.components import EvolvedPopulation  # noqa: E402
from mallotus.coupler.experiments import Engine  # noqa: E402
from mallotus.coupler.io import budget_table, write_snapshot  # noqa: E402
from mallotus.couplings import advise, hindcast  # noqa: E402

BY_HAND = ("make.py", "models.py", "parameters.toml", "bmi.toml")


def unfinished_run():
    """Stop a run by Ctrl-C after its first new year; give the budgets of the whole run."""

    def stop(date, share):
        if share > 0.6:
            signal.raise_signal(signal.SIGINT)

    with suppress(KeyboardInterrupt):
        models.capelin().run(**models.RUN, out=HERE / "run", progress=stop)
    return budget_table(models.capelin().run(**models.RUN)).to_numpy().tolist()


def individuals():
    """Store a snapshot and its population; give what the stocks hold then, and later."""
    simulation = models.evolving().start(seed=2)
    simulation.advance(days=models.EVOLVED_DAYS)
    write_snapshot(simulation.save(), HERE / "individuals.zip")
    EvolvedPopulation.of(simulation).save(HERE / "population.nc")
    held = {"saved": {budget.stock: budget.closing for budget in simulation.budgets}}
    simulation.advance(days=models.EVOLVED_DAYS)
    return held | {"later": {budget.stock: budget.closing for budget in simulation.budgets}}


def studies():
    for name in ("ensemble", "sensitivity", "calibration", "updating"):
        models.experiment(name, out=HERE / name)
    options = {"engine": Engine(0), "members": 4}
    data = hindcast_kit.write_tables(Path("surveys"), years=range(1990, 1993))
    hindcast(data, 1991, 1992, model=hindcast_kit.steady(), out=HERE / "hindcast", **options)
    data = advice_kit.write_data(Path("winter"))
    advise(data, 2001, model=advice_kit.model, out=HERE / "advice", **options)
    for name in ("hindcast", "advice"):  # the other four hold journals enough
        shutil.rmtree(HERE / name / "members")
        (HERE / name / "experiment.json").unlink()


if __name__ == "__main__":
    for path in HERE.iterdir():
        if path.name not in BY_HAND:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        expected = {"run": unfinished_run(), "individuals": individuals()}
        studies()
        os.chdir(HERE)
    (HERE / "expected.json").write_text(json.dumps(expected) + "\n")
    for lock in HERE.rglob(".lock"):
        lock.unlink()
