"""Fitting parameters by least squares, and cross-validating the fit by blocks."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mallotus.coupler import Model, ParameterError, suggest
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._estimates import Fitted, doubts_of, estimates_of, write_fitted
from mallotus.coupler.experiments._evaluations import Evaluator, digest
from mallotus.coupler.experiments._experiment import Experiment, check_count, warn
from mallotus.coupler.experiments._ranges import ParameterSpace, Ranges
from mallotus.coupler.experiments._residuals import Residuals, Surface, labelled_residuals, stored
from mallotus.coupler.experiments._trust_region import LOSSES, Descent

_FOLDS = "folds.csv"
_HOW = "by least squares"


@attrs.frozen(eq=False)
class Fold:
    """A fit without one block of labels, and its residuals in that block."""

    block: list[object]
    model: Model = attrs.field(repr=False)
    parameters: dict[str, Any]
    held_out: "pd.Series[float]" = attrs.field(repr=False)
    converged: bool


@attrs.frozen(eq=False, repr=False)
class LeastSquares(Fitted):
    """The end of a search.

    Attributes:
        model: The model with the fitted values.
        parameters: Those values, as `Model.set` takes them.
        misfit: Its mean squared residual, without loss or prior.
        converged: Whether the search met its tolerance within its iterations.
        estimates: A row for each parameter: its start, fitted value, standard error and range.
        fit: Under each label the residual at the `start`, when `fitted`, and when `held_out`.
        runs: A row for each run: its parameters, and its misfit or why it failed.
        folds: One for each block.
    """

    folds: list[Fold]

    def __repr__(self) -> str:
        head = f"Fit of {self.model.name}: misfit {self.misfit:.4g} in {len(self.runs)} runs"
        if self.folds:
            head += f"; {(self.fit['held_out'] ** 2).mean():.4g} held out"
        return f"{head}\n{self.estimates.to_string(index=False)}"


def least_squares(
    model: Model,
    fit: Ranges,
    residuals: Residuals,
    *,
    loss: str = "linear",
    loss_scale: float = 1.0,
    prior: float = 0.0,
    iterations: int = 15,
    step: float = 0.01,
    tolerance: float = 0.001,
    secant: bool = False,
    blocks: Iterable[Iterable[object]] = (),
    level: str = "year",
    block_iterations: int = 3,
    afresh: bool = False,
    engine: Engine | None = None,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> LeastSquares:
    """Descend to the least sum of squares. The keywords not listed are as for any experiment.

    Args:
        model: Its present values are where the search starts.
        fit: The parameters' names, or a dict that gives each a range or None.
        residuals: Runs a model, and returns a Series with the same labels each time.
        loss: "linear" squares; "soft_l1", "huber", "cauchy" and "arctan" discount outliers.
        loss_scale: The size of residual at which those begin to discount.
        prior: An end of a range costs as much as one more residual of this size; its middle, 0.
        iterations: The most steps. Each takes a run for each parameter, and one or a few more.
        step: Of the finite differences, as a share of each range.
        tolerance: Stop when a step is under this share of a range, or gains under it of the cost.
        secant: Whether to measure the slopes at the start alone, and mend them by each step's run.
        blocks: Groups of labels. The fit is repeated without each, to cross-validate it.
        level: The level of the index that holds those labels, if it has several.
        block_iterations: The most steps for each block.
        afresh: Whether those begin at the start, and not at the full fit, which has seen the block.
    """
    _check(residuals, loss, loss_scale, prior, step, tolerance)
    check_count("iterations", iterations, 1)
    check_count("block_iterations", block_iterations, 1)
    groups = _groups(blocks)
    space = ParameterSpace.of(model, fit, log_if_wide=True)
    start = np.array(space.position(space.first_point()))
    settings = space.describe() | {"function": digest(residuals)}

    with Experiment(model, settings, engine, out, overwrite, resume, progress) as experiment:
        steps = iterations + 1 + len(groups) * (block_iterations - 1)
        runs = len(start) + steps if secant else steps * (len(start) + 1)
        experiment.total = runs + len(groups)
        evaluate = Evaluator(experiment, space, partial(labelled_residuals, residuals))
        surface = Surface(evaluate, start, step)
        masks = _masks(surface.index, groups, level)
        everything = np.ones(len(surface.index), bool)
        descent = Descent(surface, everything, loss, loss_scale, prior, tolerance, secant)
        best, converged = descent.descend(start, iterations)
        table = pd.DataFrame(
            {"start": surface.at(start), "fitted": surface.at(best)}, surface.index
        )
        estimates = _estimates(space, descent, start, best)
        folds, rows = [], []
        for block, mask in zip(groups, masks, strict=True):
            blind = attrs.evolve(descent, kept=~mask)
            end, settled = blind.descend(start if afresh else best, block_iterations)
            values = space.settings(surface.values(end))
            held_out = pd.Series(surface.at(end), surface.index, name="held_out")[mask]
            table.loc[mask, "held_out"] = held_out.to_numpy()
            folds.append(Fold(block, model.set(values, fitted=_HOW), values, held_out, settled))
            misfit = (held_out**2).mean()
            rows.append((" ".join(map(str, block)), *surface.values(end), misfit, settled))
        values = space.settings(surface.values(best))
        misfit = float((table["fitted"] ** 2).mean())
        fitted, made = model.set(values, fitted=_HOW), surface.runs
        result = LeastSquares(fitted, values, misfit, converged, estimates, table, made, folds)
        if out is not None:
            _write(result, space, rows, Path(out))
    for doubt in _doubts(result, space):
        warn(doubt)
    return result


def _check(
    residuals: object, loss: str, loss_scale: float, prior: float, step: float, tolerance: float
) -> None:
    if not callable(residuals):
        raise ParameterError("residuals must be a function that takes a model and gives a Series.")
    if loss not in LOSSES:
        raise ParameterError(f"There is no loss {loss!r}. {suggest(str(loss), LOSSES)}")
    for name, value, low, high in (
        ("loss_scale", loss_scale, 1e-12, 1e12),
        ("prior", prior, 0, 1e12),
        ("step", step, 1e-6, 0.5),
        ("tolerance", tolerance, 1e-12, 1),
    ):
        if not (isinstance(value, Real) and low <= value <= high):
            raise ParameterError(f"{name} is {value!r}. Give a number from {low:g} to {high:g}.")


def _groups(blocks: Any) -> list[list[object]]:
    groups = list(blocks) if isinstance(blocks, Iterable) else [blocks]
    if any(isinstance(group, str) or not isinstance(group, Iterable) for group in groups):
        raise ParameterError(
            f"blocks is {blocks!r}. Give groups of labels, as in [[1982, 1983], [1984, 1985]]."
        )
    return [stored(group) for group in groups]


def _masks(
    index: "pd.Index[Any]", groups: list[list[object]], level: str
) -> list[NDArray[np.bool_]]:
    """Which residuals each block holds."""
    if groups and index.nlevels > 1:
        if level not in index.names:
            raise ParameterError(
                f"The residuals have no level {level!r}. {suggest(level, map(str, index.names))}"
            )
        index = index.get_level_values(level)
    masks = [index.isin(group) for group in groups]
    for group, mask in zip(groups, masks, strict=True):
        if mask.all() or not mask.any():
            raise ParameterError(
                f"The block {group} holds {'every' if mask.any() else 'no'} residual. Give some "
                f"of their labels, such as {stored(index)[0]!r}."
            )
    if masks and (shared := np.sum(masks, axis=0) > 1).any():
        raise ParameterError(f"{index[shared.argmax()]} is in two blocks. Keep it in one.")
    return masks


def _estimates(space: ParameterSpace, descent: Descent, start: Array, best: Array) -> pd.DataFrame:
    values = descent.surface.values(best)
    stretch = [
        value * math.log(each.high / each.low) if each.log else each.high - each.low
        for each, value in zip(space.ranges, values, strict=True)
    ]
    table = estimates_of(space, descent.surface.values(start), values)
    table.insert(4, "standard_error", descent.standard_errors(start, best) * stretch)
    return table


def _doubts(result: LeastSquares, space: ParameterSpace) -> Iterator[str]:
    runs, estimates = result.runs, result.estimates
    yield from doubts_of(result, space, "stepped back from")
    if len(loose := estimates["parameter"][np.isinf(estimates["standard_error"])]):
        yield f"The residuals do not determine {', '.join(loose)}. Fit fewer, or give a prior."
    if not result.converged:
        yield f"The search had not settled after {len(runs)} runs. Resume it with more iterations."
    if unsettled := sum(not fold.converged for fold in result.folds):
        yield (
            f"{unsettled} of {len(result.folds)} folds had not settled, so they may flatter the "
            "fit that they started from. Resume with more block_iterations."
        )


def _write(result: LeastSquares, space: ParameterSpace, folds: list[Any], folder: Path) -> None:
    write_fitted(result, space, result.fit.reset_index(allow_duplicates=True), folder)
    if folds:
        columns = ["block", *space.names, "held_out_misfit", "converged"]
        write_sheet(pd.DataFrame(folds, columns=columns), folder / _FOLDS)
    else:
        (folder / _FOLDS).unlink(missing_ok=True)  # an earlier fit's
