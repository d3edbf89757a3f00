"""Whether a model's answers are its own, or belong to its step or its grid."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from importlib.util import find_spec

import attrs
import pandas as pd

from mallotus.coupler import Model, ParameterError, Snapshot, suggest
from mallotus.coupler._basics import clock
from mallotus.coupler._runs import starting
from mallotus.coupler._runs.plan import Plan
from mallotus.coupler._runs.recording import Recorder
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.coupler.experiments._changes import Years, changes
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._experiment import Experiment, check_count, warn
from mallotus.coupler.experiments._failures import Failure
from mallotus.coupler.experiments._halving import half_the_cell, half_the_step

CONVERGENCE = "convergence.csv"
_AS_IT_IS = "as-it-is"
_HALVINGS = {"step": half_the_step, "cell": half_the_cell}


@attrs.frozen(eq=False)
class Convergence:
    """How far results move at half the step and at half the cell.

    Attributes:
        table: A row for each halving and each annual column, stock and flow: `convergence.csv`.
        notes: Sentences on what was compared, what was not, and what halving leaves as it is.
        failures: For "step" or "cell", what its run raised, if it did.
    """

    table: pd.DataFrame = attrs.field(repr=False)
    notes: tuple[str, ...]
    failures: Mapping[str, str]


def converge(
    model: Model,
    *,
    halve: str | Iterable[str] = ("step", "cell"),
    skip: int = 0,
    years: int | None = None,
    days: float | None = None,
    start: clock.DateLike | None = None,
    seed: int = 0,
    threads: int = 1,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Convergence:
    """Run a model as it is, at half the step and at half the cell, and tell how far results move.

    Without Dask the runs are made in this process. The keywords not listed are as for any
    experiment.

    Args:
        model: What to run.
        halve: "step", "cell" or both.
        skip: How many years of spin-up to leave out of the comparison.
    """
    plan = Plan.of(start or model.start_date, years, days, seed, None)
    check_count("threads", threads, 1)
    compared, span = _years_compared(model, plan, skip)
    halved, notes = _halved(model, [halve] if isinstance(halve, str) else list(halve))
    # The finer grid takes longest, so it must not be the one that waits for a worker.
    models = {_AS_IT_IS: model, **dict(sorted(halved.items()))}
    settings = {"kind": "convergence", "period or seed": [plan.start, plan.end, int(seed)]}
    workers = min(len(models), os.cpu_count() or 1) if find_spec("distributed") else 0
    with (
        nullcontext(engine) if engine else Engine(workers) as running,
        Experiment(model, settings, running, out, overwrite, resume, progress) as experiment,
    ):
        if experiment.folder is not None:  # it would pass for this study's, were that to be stopped
            (experiment.folder / CONVERGENCE).unlink(missing_ok=True)
        failures = {}
        for name, outcome in experiment.run(_run, (plan, threads), models):
            if not isinstance(outcome, Failure):
                experiment[name] = outcome
            elif name == _AS_IT_IS:
                raise ParameterError(f"{model.name} fails as it is: {outcome.message}")
            else:  # not kept, so that resuming tries it again
                failures[name] = outcome.message
        runs = {name: Years.of(experiment[name].facts) for name in models if name not in failures}
        runs |= {name: Years({}, {}, {}, f"failed: {text}") for name, text in failures.items()}
        table = pd.concat([_table(runs, axis, compared) for axis in halved], ignore_index=True)
        if experiment.folder is not None:
            write_sheet(table, experiment.folder / CONVERGENCE)
    troubles = list(_troubles(runs, *models))
    for trouble in troubles:
        warn(trouble)
    return Convergence(table, (span, *notes, *troubles), failures)


def _years_compared(model: Model, plan: Plan, skip: int) -> tuple[list[int], str]:
    """The ledger years to compare, and a sentence on them."""
    check_count("skip", skip, 0)
    ends = _year_ends(model, plan)
    years, remark = list(ends), ""
    if plan.end < clock.add_months(plan.start, 12):
        remark = " The run is shorter than a year, so its end stands for the end of one."
    elif ends[years[-1]] != model.assembly.year_starts.latest(plan.end):
        remark = f" The unfinished year {years.pop()} is left out."
    if skip >= len(years):
        raise ParameterError(
            f"Skipping {skip} of {len(years)} years leaves none to compare. Run longer, or skip "
            "fewer."
        )
    first, last = years[skip], years[-1]
    span = f"is the year {last}" if first == last else f"are the years {first}-{last}"
    return years[skip:], f"Compared {span}, named as in the annual table.{remark}"


def _year_ends(model: Model, plan: Plan) -> dict[int, int]:
    """When each ledger year of a run ends; the last may be cut short."""
    ends, time = {}, plan.start
    while time < plan.end:
        time = model.assembly.year_starts.after(time)
        ends[clock.to_date(time).year] = min(time, plan.end)
    return ends


def _halved(model: Model, axes: list[str]) -> tuple[dict[str, Model], list[str]]:
    """The halved models that there are, and notes on them and on those that there are not."""
    for axis in axes:
        if axis not in _HALVINGS:
            raise ParameterError(f"Cannot halve {axis!r}. {suggest(str(axis), _HALVINGS)}")
    models, notes = {}, []
    for axis in dict.fromkeys(axes):
        try:
            models[axis], more = _HALVINGS[axis](model)
        except ParameterError as error:
            more = [f"The {axis} is not halved. {error}"]
        notes += more
    if not models:
        raise ParameterError(" ".join(notes) or "Say what to halve: 'step', 'cell' or both.")
    return models, notes


def _run(shared: tuple[Plan, int], model: Model) -> Snapshot:
    """A run's annual rows and budgets, read as it steps, so that no map is ever kept."""
    plan, threads = shared
    scheduler = starting.start(model.assembly, plan.start, plan.end, plan.seed, threads)
    recorder, rows = Recorder(scheduler), []
    for year, end in _year_ends(model, plan).items():
        while scheduler.time < end and not scheduler.ended:
            scheduler.step(plan.end - scheduler.time)
        if scheduler.time == end:
            rows.append((year, recorder.annual_row()))
    variables = (end.port.variable for end in model.assembly.wiring.writers.values())
    facts = {
        "units": {column.name: column.units for each in variables for column in each.columns},
        "rows": rows,
        "budgets": [attrs.asdict(budget) for budget in scheduler.budgets()],
        "ended": scheduler.ended and f"{clock.format_time(scheduler.time)}: {scheduler.ended}",
    }
    return Snapshot(facts, {})


def _table(runs: Mapping[str, Years], axis: str, years: list[int]) -> pd.DataFrame:
    table = changes(runs[_AS_IT_IS], runs[axis], years)
    table.insert(0, "halved", axis)
    troubles = list(_troubles(runs, _AS_IT_IS, axis))  # the file may be read without the notes
    return table.assign(note=[" ".join([*troubles, note]).strip() for note in table["note"]])


def _troubles(runs: Mapping[str, Years], *names: str) -> Iterator[str]:
    for name in names:
        if trouble := runs[name].trouble:
            which = "as it is" if name == _AS_IT_IS else f"at half the {name}"
            yield f"The run {which} {trouble.rstrip('.')}."
