"""A user's residuals at any position within the ranges, each worked out once."""

import json
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from mallotus.coupler import Model, ParameterError
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._estimates import RUNS
from mallotus.coupler.experiments._evaluations import Evaluator, Outcome

Residuals = Callable[[Model], "pd.Series[float]"]

_DIGITS = 9  # positions that differ only by rounding share a run


def labelled_residuals(function: Residuals, model: Model) -> dict[str, Array]:
    """A model's residuals, and their labels as text that a journal can keep."""
    found = function(model)
    if not isinstance(found, pd.Series) or found.empty:
        raise TypeError("the function must return a pandas Series with a residual or more")
    numbers = found.to_numpy(float)
    if not (finite := np.isfinite(numbers)).all():
        raise ValueError(f"the residual {found.index[~finite][0]} is not a finite number")
    levels = [stored(found.index.get_level_values(n)) for n in range(found.index.nlevels)]
    return {"residuals": numbers, "labels": np.array(json.dumps([found.index.names, levels]))}


def stored(labels: Iterable[object]) -> list[object]:
    """Labels as a journal keeps them: numbers and text."""
    plain = (label.item() if isinstance(label, np.number) else label for label in labels)
    return [label if isinstance(label, int | float) else str(label) for label in plain]


class Surface:
    """Residuals and their slopes, by position from 0 to 1 in each range."""

    def __init__(self, evaluate: Evaluator, start: Array, step: float) -> None:
        self._evaluate, self._step, self._space = evaluate, step, evaluate.space
        self._known: dict[tuple[float, ...], Array | str] = {}
        point = self.values(start)
        (first,) = evaluate([point])
        if isinstance(first, str):
            raise ParameterError(
                f"The first run, with {self._space.spell(point)}, failed: {first}. Mend that, or "
                "start from other values."
            )
        self._labels = str(first["labels"])
        self._known[point] = first["residuals"]
        names, levels = json.loads(self._labels)
        index = pd.MultiIndex.from_arrays(levels, names=names)
        self.index = index if len(levels) > 1 else index.get_level_values(0)

    def values(self, position: Array) -> tuple[float, ...]:
        """The parameters' values."""
        return tuple(self._space.point(position.round(_DIGITS)))

    def at(self, position: Array) -> Array:
        """The residuals, which are NaN if the run fails."""
        (found,) = self._run([position])
        return np.full(len(self.index), np.nan) if isinstance(found, str) else found

    def slopes(self, position: Array) -> Array:
        """The Jacobian, by steps towards the middle, or away from it where that run fails."""
        position = position.round(_DIGITS)
        steps = self._steps(position)
        columns, stepped = [], self._run(position + steps)
        for name, step, found in zip(self._space.names, steps, stepped, strict=True):
            back = position - step
            turn = isinstance(found, str) and back.min() >= 0 and back.max() <= 1
            (beside,) = self._run([back]) if turn else [found]
            if isinstance(beside, str):
                raise ParameterError(
                    f"Runs fail at any step in {name} from "
                    f"{self._space.spell(self.values(position))}: {beside}. Mend that, or narrow "
                    "the ranges."
                )
            columns.append((beside - self.at(position)) / (-step if turn else step).sum())
        return np.column_stack(columns)

    def around(self, position: Array) -> Array:
        """The positions that `slopes` runs."""
        return np.asarray(position.round(_DIGITS) + self._steps(position))

    def _steps(self, position: Array) -> Array:
        return np.diag(np.where(position.round(_DIGITS) > 0.5, -self._step, self._step))

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run: its parameters, and its mean squared residual or why it failed."""
        rows = [
            (*point, np.inf, found) if isinstance(found, str) else (*point, np.mean(found**2), "")
            for point, found in self._known.items()
        ]
        return pd.DataFrame(rows, columns=[*self._space.names, "misfit", "failure"])

    def _run(self, positions: Iterable[Array]) -> list[Array | str]:
        points = [self.values(position) for position in positions]
        if new := [point for point in points if point not in self._known]:
            self._known.update(zip(new, map(self._checked, self._evaluate(new)), strict=True))
            if (folder := self._evaluate.experiment.folder) is not None:  # to watch a long fit by
                write_sheet(self.runs, folder / RUNS)
        return [self._known[point] for point in points]

    def _checked(self, outcome: Outcome) -> Array | str:
        if isinstance(outcome, str):
            return outcome
        if str(outcome["labels"]) != self._labels:
            return "its residuals have other labels than the first run's, or another order"
        return outcome["residuals"]
