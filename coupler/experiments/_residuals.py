"""A user's residuals at any position within the ranges, each worked out once."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs
import numpy as np
import pandas as pd

from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._model.model import Model
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._estimates import RUNS
from mallotus.coupler.experiments._evaluations import Bench, Outcome, digest
from mallotus.coupler.experiments._ranges import Span, settings_at, spell

Residuals = Callable[[Model], "pd.Series[float]"]

_DIGITS = 9  # positions that differ only by rounding share a run


@attrs.frozen
class ResidualTrial:
    """What a worker needs to find the residuals at a point."""

    model: Model
    spans: Sequence[Span]
    function: Residuals

    def measure(self, values: Sequence[float]) -> dict[str, Array]:
        """The residuals, and their labels as text that a journal can keep."""
        found = self.function(self.model.set(settings_at(self.model, self.spans, values)))
        if not isinstance(found, pd.Series) or found.empty:
            raise TypeError("the function must return a pandas Series with a residual or more")
        numbers = found.to_numpy(float)
        if not (finite := np.isfinite(numbers)).all():
            raise ValueError(f"the residual {found.index[~finite][0]} is not a finite number")
        levels = [stored(found.index.get_level_values(n)) for n in range(found.index.nlevels)]
        return {"residuals": numbers, "labels": np.array(json.dumps([found.index.names, levels]))}

    def describe(self) -> dict[str, Any]:
        """What a journal must agree on to be resumed."""
        return {
            "model": self.model.manifest,
            "choice of parameters": [attrs.asdict(span) for span in self.spans],
            "function": digest(self.function),
        }


def stored(labels: Iterable[object]) -> list[object]:
    """Labels as a journal keeps them: numbers and text."""
    plain = (label.item() if isinstance(label, np.number) else label for label in labels)
    return [label if isinstance(label, int | float) else str(label) for label in plain]


class Surface:
    """Residuals and their slopes, by position from 0 to 1 in each range."""

    def __init__(self, bench: Bench[ResidualTrial], start: Array, step: float) -> None:
        self._bench, self._step, self._spans = bench, step, bench.trial.spans
        self._known: dict[tuple[float, ...], Array | str] = {}
        point = self.values(start)
        (first,) = bench.run([point])
        if isinstance(first, str):
            raise ParameterError(
                f"The first run, with {spell(self._spans, point)}, failed: {first}. Mend that, or "
                "start from other values."
            )
        self._labels = str(first["labels"])
        self._known[point] = first["residuals"]
        names, levels = json.loads(self._labels)
        index = pd.MultiIndex.from_arrays(levels, names=names)
        self.index = index if len(levels) > 1 else index.get_level_values(0)

    def values(self, position: Array) -> tuple[float, ...]:
        """The parameters' values."""
        return tuple(s.at(x) for s, x in zip(self._spans, position.round(_DIGITS), strict=True))

    def at(self, position: Array) -> Array:
        """The residuals, which are NaN if the run fails."""
        (found,) = self._run([position])
        return np.full(len(self.index), np.nan) if isinstance(found, str) else found

    def slopes(self, position: Array) -> Array:
        """The Jacobian, by steps towards the middle, or away from it where that run fails."""
        position = position.round(_DIGITS)
        steps = np.diag(np.where(position > 0.5, -self._step, self._step))
        columns = []
        for span, step, found in zip(self._spans, steps, self._run(position + steps), strict=True):
            back = position - step
            turn = isinstance(found, str) and back.min() >= 0 and back.max() <= 1
            (beside,) = self._run([back]) if turn else [found]
            if isinstance(beside, str):
                raise ParameterError(
                    f"Runs fail at any step in {span.name} from "
                    f"{spell(self._spans, self.values(position))}: {beside}. Mend that, or narrow "
                    "the ranges."
                )
            columns.append((beside - self.at(position)) / (-step if turn else step).sum())
        return np.column_stack(columns)

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run: its parameters, and its mean squared residual or why it failed."""
        rows = [
            (*point, np.inf, found) if isinstance(found, str) else (*point, np.mean(found**2), "")
            for point, found in self._known.items()
        ]
        return pd.DataFrame(rows, columns=[*(s.name for s in self._spans), "misfit", "failure"])

    def _run(self, positions: Iterable[Array]) -> list[Array | str]:
        points, bench = [self.values(position) for position in positions], self._bench
        if new := [point for point in points if point not in self._known]:
            bench.total = max(bench.total, bench.done + len(new))  # steps back are not foreseen
            self._known.update(zip(new, map(self._checked, bench.run(new)), strict=True))
            if bench.journal.folder is not None:  # to watch a long fit by
                write_sheet(self.runs, bench.journal.folder / RUNS)
        return [self._known[point] for point in points]

    def _checked(self, outcome: Outcome) -> Array | str:
        if isinstance(outcome, str):
            return outcome
        if str(outcome["labels"]) != self._labels:
            return "its residuals have other labels than the first run's, or another order"
        return outcome["residuals"]
