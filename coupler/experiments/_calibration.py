"""Fitting parameters to observations with CMA-ES (Hansen and Ostermeier 2001)."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from mallotus.coupler import DataError, Model, ParameterError
from mallotus.coupler._basics import clock
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._estimates import Fitted, doubts_of, estimates_of, write_fitted
from mallotus.coupler.experiments._evaluations import Evaluator, Outcome, Readings, Score
from mallotus.coupler.experiments._experiment import Experiment, check_count, library, warn
from mallotus.coupler.experiments._observations import Observations, read_observations
from mallotus.coupler.experiments._ranges import ParameterSpace, Ranges

_FIRST_SPREAD = 0.25  # a share of a range


@attrs.frozen(eq=False, repr=False)
class Calibration(Fitted):
    """The best run of a search.

    Attributes:
        model: The model with the fitted values.
        parameters: Those values, as `Model.set` takes them.
        misfit: Its mean squared error, or its value of the objective.
        converged: Whether the search narrowed to its tolerance before its runs were spent.
        estimates: A row for each parameter: its start, its fitted value and its range.
        fit: A row for each observation, with the first and the best run's values.
        runs: A row for each run: its parameters, and its misfit or why it failed.
    """

    def __repr__(self) -> str:
        head = f"Calibration of {self.model.name}: misfit {self.misfit:.4g}"
        return f"{head} in {len(self.runs)} runs\n{self.estimates.to_string(index=False)}"


def calibrate(
    model: Model,
    fit: Ranges,
    observations: Observations | Sequence[Observations] | None = None,
    *,
    objective: Score | None = None,
    error: str = "log",
    runs: int = 400,
    tolerance: float = 0.005,
    years: int | None = None,
    days: float | None = None,
    start: clock.DateLike | None = None,
    seed: int = 0,
    threads: int = 1,
    output_every: clock.DurationLike | None = None,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Calibration:
    """Search for the parameters that fit best. The keywords not listed are as for any experiment.

    Args:
        model: Its present values are where the search starts.
        fit: The parameters' names, or a dict that gives each a range or None.
        observations: Tables with a year or date column and columns named as series.
        objective: Instead of observations, a function of a run's results to minimise.
        error: Whether differences of logarithms ("log") or of values ("plain") are squared.
        runs: The most runs to make.
        tolerance: Stop when a generation spreads over less than this share of every range.
    """
    if (observations is None) == (objective is None):
        raise ParameterError("Say what to fit to: give either observations or an objective.")
    if error not in ("log", "plain"):
        raise ParameterError(f"There is no error {error!r}. Choose log or plain.")
    if not 0 <= tolerance < 1:
        raise ParameterError(f"tolerance is {tolerance!r}. Give a share of a range, from 0 to 1.")
    plan = Plan.of(start or model.start_date, years, days, seed, output_every)
    space = ParameterSpace.of(model, fit, log_if_wide=True)
    first = space.first_point()
    strategy = _strategy(space.position(first), seed)
    check_count("runs", runs, 1 + strategy.popsize)
    target = _Target(_observed(observations, model, plan), error == "log")
    functions = {} if objective is None else {"objective": objective}
    readings = Readings(plan, threads, target.times, functions)
    settings = space.describe() | readings.describe()

    with Experiment(model, settings, engine, out, overwrite, resume, progress) as experiment:
        experiment.total = runs
        evaluate = Evaluator(experiment, space, readings)
        points, outcomes, converged = [first], evaluate([first]), False
        for generation, found, spread in _search(strategy, evaluate, target):
            points += generation
            outcomes += found
            if converged := spread < tolerance:
                break
        result = _conclude(space, target, points, outcomes, converged)
        if out is not None:
            write_fitted(result, space, result.fit, Path(out))
    for doubt in doubts_of(result, space, "ranked last"):
        warn(doubt)
    if not converged:
        warn(
            f"The search had not settled after {len(points)} runs. Resume it with more, or fit "
            "fewer parameters: the observations may not tell them apart."
        )
    return result


@attrs.frozen
class _Target:
    """The observations, sorted by series; there are none with a user's objective."""

    table: pd.DataFrame
    log: bool

    def __attrs_post_init__(self) -> None:
        if self.log and len(low := self.table[self.table["observed"] <= 0]):
            name, time, value = low.iloc[0][["series", "time", "observed"]]
            raise DataError(
                f"{name} is {value:g} on {clock.format_time(int(time))}, which has no logarithm. "
                "Leave it out, or choose the plain error."
            )

    @property
    def times(self) -> dict[str, list[int]]:
        return {str(name): rows["time"].tolist() for name, rows in self.table.groupby("series")}

    def modelled(self, outcome: Outcome) -> Any:
        if isinstance(outcome, str) or self.table.empty:
            return np.full(len(self.table), np.nan)
        return np.concatenate([outcome[name] for name in sorted(outcome)])

    def judge(self, outcome: Outcome) -> tuple[float, str]:
        """A run's misfit, which is infinite if there is a reason why it has none."""
        if isinstance(outcome, str):
            return math.inf, outcome
        if self.table.empty:
            return float(outcome["objective"][0]), ""
        modelled, observed = self.modelled(outcome), self.table["observed"].to_numpy()
        if self.log and (modelled <= 0).any():
            name = self.table["series"].iloc[modelled.argmin()]
            return math.inf, f"{name} is not above 0, as the log error needs"
        errors = np.log(modelled / observed) if self.log else modelled - observed
        return float(np.mean(errors**2)), ""


def _observed(
    given: Observations | Sequence[Observations] | None, model: Model, plan: Plan
) -> pd.DataFrame:
    if given is None:
        return pd.DataFrame(columns=["series", "time", "observed", "units"])
    one = isinstance(given, pd.DataFrame | str | os.PathLike)
    return read_observations([given] if one else given, model, plan)  # type: ignore[arg-type,list-item]


def _strategy(origin: list[float], seed: int) -> Any:
    check_count("seed", seed, 0)
    random = np.random.default_rng(seed)
    options = {
        "bounds": [0, 1],
        "randn": lambda *shape: random.standard_normal(shape),
        "seed": math.nan,  # leaves NumPy's global generator alone
        "verbose": -9,
    }
    idle = [0.5] * (len(origin) == 1)  # cma needs two dimensions
    return library("cma").CMAEvolutionStrategy(origin + idle, _FIRST_SPREAD, options)


def _search(
    strategy: Any, evaluate: Evaluator, target: _Target
) -> Iterator[tuple[list[list[float]], list[Outcome], float]]:
    """Each generation's points, their outcomes, and their widest spread as a share of a range."""
    experiment, space = evaluate.experiment, evaluate.space
    while experiment.done + strategy.popsize <= experiment.total:
        asked = strategy.ask()
        positions = np.array(asked)[:, : len(space.ranges)]
        points = [space.point(position) for position in positions]
        outcomes = evaluate(points)
        misfits = pd.Series([target.judge(outcome)[0] for outcome in outcomes])
        yield points, outcomes, float(np.ptp(positions, axis=0).max())
        if strategy.countiter == 0 and np.isinf(misfits).all():
            return  # nothing to learn from
        # CMA-ES uses only the order, and a failed run has a rank although it has no misfit.
        strategy.tell(asked, misfits.rank(method="first").tolist())


def _conclude(
    space: ParameterSpace,
    target: _Target,
    points: list[list[float]],
    outcomes: list[Outcome],
    converged: bool,
) -> Calibration:
    misfits, failures = zip(*map(target.judge, outcomes), strict=True)
    best = int(np.argmin(misfits))
    if all(failures[1:]):
        raise ParameterError(
            f"The first {len(points) - 1} runs of the search all failed, one with "
            f"{space.spell(points[1])}: {failures[1]}. Mend that, or narrow the ranges."
        )
    runs = pd.DataFrame(points, columns=space.names).assign(misfit=misfits, failure=failures)
    estimates = estimates_of(space, points[0], points[best])
    fit = target.table.assign(
        time=target.table["time"].to_numpy("int64").astype("datetime64[s]"),
        start=target.modelled(outcomes[0]),
        fitted=target.modelled(outcomes[best]),
    ).rename(columns={"time": "date"})
    values = space.settings(points[best])
    model = space.model.set(values, fitted="by calibrate")
    return Calibration(model, values, misfits[best], converged, estimates, fit, runs)
