"""What all experiments share: where their tasks run, where they are kept, and their checks."""

import importlib
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from numbers import Integral
from typing import Any, TypeVar

from mallotus.coupler import MallotusWarning, Model, ParameterError
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._failures import Failure
from mallotus.coupler.experiments._journal import Journal

_Result = TypeVar("_Result")


class Experiment(Journal):
    """Runs named tasks, and keeps a `Snapshot` under each name, so that none is run twice.

    Use it in a `with` block. Every experiment takes the last five arguments, and passes them here.

    Args:
        model: The model studied. The work of another is not resumed.
        settings: All else that tells this experiment from another, as JSON values.
        engine: Where the tasks run; by default on local processes.
        out: A folder for the finished tasks and the results; without one they stay in memory.
        overwrite: Whether an experiment already in that folder may be replaced.
        resume: Whether to keep the tasks finished there, and run only the rest.
        progress: Called with `done` and `total`: how many tasks have ended, and how many there
            are. Set `total` beforehand if they come in several batches.
    """

    def __init__(
        self,
        model: Model,
        settings: Mapping[str, Any],
        engine: Engine | None = None,
        out: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        resume: bool = False,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        plan = {"model": model.manifest, **settings}
        super().__init__(out, plan, overwrite=overwrite, resume=resume)
        self._engine, self._progress = engine, progress
        self.done = self.total = 0

    def run(
        self,
        function: Callable[[Any, Any], _Result],
        shared: Any,
        tasks: Mapping[str, Any],
        *,
        prepare: Callable[[Any], Any] | None = None,
    ) -> Iterator[tuple[str, _Result | Failure]]:
        """Call `function(shared, task)` for each name not yet kept; yield names and outcomes.

        Keep an outcome with `experiment[name] = snapshot`, or resuming will run its task again.
        `prepare` is applied to each task as it is sent, so that large ones need not all be held.
        """
        waiting = [name for name in tasks if name not in self]
        self.total = max(self.total, self.done + len(tasks))
        self._count(len(tasks) - len(waiting))
        if not waiting:
            return
        if self._engine is None:
            self._engine = self._held.enter_context(Engine())
        sent = (prepare(tasks[name]) if prepare else tasks[name] for name in waiting)
        for number, outcome in self._engine.map(function, shared, sent):
            yield waiting[number], outcome
            self._count(1)

    def _count(self, more: int) -> None:
        self.done += more
        if self._progress is not None:
            self._progress(self.done, self.total)


def library(name: str) -> Any:
    """A module of the extra `experiments`."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"This experiment needs {name.partition('.')[0]}. Install it with: "
            "pip install 'mallotus[experiments]'",
            name=error.name,
        ) from None


def check_count(name: str, value: object, least: int) -> None:
    """Refuse what is not a whole number, or too small a one."""
    if not isinstance(value, Integral) or int(value) < least:
        raise ParameterError(f"{name} is {value!r}. Give a whole number, from {least}.")


def warn(message: str) -> None:
    """Tell of a result that needs care."""
    warnings.warn(message, MallotusWarning, stacklevel=3)
