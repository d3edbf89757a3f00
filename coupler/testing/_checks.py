"""The checks of one component, each made once, and only if those that it rests on have passed."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import (
    ContractError,
    MallotusError,
    MallotusWarning,
    ParameterError,
)
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._model.model import Model
from mallotus.coupler.testing._bench import Bench, Inputs, can_be_saved, small_sea
from mallotus.coupler.testing._declarations import content, declaration_faults, pickling_faults
from mallotus.coupler.testing._refinement import Refinement
from mallotus.coupler.testing._trials import Trials

CHECKS = (
    "declarations",
    "audited_run",
    "repeats_exactly",
    "rates_are_per_day",
    "delays_are_in_days",
    "runs_without_optional_inputs",
    "nothing_is_in_cells",
    "is_unchanged_by_a_run",
    "pickles",
)
_RUNS = CHECKS[1:7]
_WITHOUT_OPTIONAL = 30  # d
_UNSAVED = (
    "cannot be saved, so its runs cannot be resumed, and the checks of its rates that go back to "
    "a saved state were left out."
)


class LeftOutError(Exception):
    """A check that cannot or need not be made, with the reason."""


def instance(component: Any) -> Any:
    """A component, or one made of a class with its defaults."""
    name = contract_of(component).name
    try:
        return component() if isinstance(component, type) else component
    except TypeError as error:
        raise ContractError(f"{name} cannot be made ({error}). Pass an instance.") from None


class Checks:
    """See `check_component` for the arguments. Each of `CHECKS` is a method that gives faults."""

    def __init__(
        self,
        component: Any,
        inputs: Inputs | None,
        grid: Grid | None,
        start: clock.DateLike,
        days: float,
        step: clock.DurationLike,
        genomes: ArrayLike | None,
        lattice: str | None,
    ) -> None:
        self.name = contract_of(component).name
        if not days > 0:
            raise ParameterError(f"days is {days!r}. Give a positive number.")
        if lattice is not None and not (isinstance(lattice, str) and lattice.strip()):
            raise ParameterError(
                f"lattice is {lattice!r}. Say in words why {self.name} is defined on one."
            )
        self._tested, self._days, self._lattice = instance(component), days, lattice
        self._step = clock.format_duration(clock.to_seconds(step, "step"))
        self._start = clock.to_date(clock.to_time(start))
        self._given = grid or small_sea(), inputs or {}, genomes
        bench = Bench(self._tested, *self._given)
        self._has_optional = len(bench.roles(optional=False)) < len(bench.roles(optional=True))
        self._before = content(self._tested)
        self._found: dict[str, list[str]] = {}
        self._has_stopped = False
        self._doubts = [] if can_be_saved(self._tested) else [_UNSAVED]

    def faults(self, check: str) -> list[str]:
        """What one check finds.

        Raises:
            LeftOutError: If it does not apply, or rests on one that failed.
        """
        if check not in self._found:
            self._found[check] = list(getattr(self, check)())
        return self._found[check]

    def warn(self) -> None:
        """Tell, once, what the checks so far could not see or could not judge."""
        while self._doubts:
            warnings.warn(f"{self.name} {self._doubts.pop(0)}", MallotusWarning, 3)

    # The checks

    def declarations(self) -> Iterable[str]:
        return declaration_faults(self._tested)

    def audited_run(self) -> Iterable[str]:
        return self._guarded(lambda: self._trials.reference(), f"In steps of {self._step}")

    def repeats_exactly(self) -> Iterable[str]:
        return self._in_trials(Trials.repeats, after="audited_run")

    def rates_are_per_day(self) -> Iterable[str]:
        return self._in_trials(Trials.halving, after="repeats_exactly")

    def delays_are_in_days(self) -> Iterable[str]:
        self._off_lattice()
        self._after("rates_are_per_day")
        return self._in_trials(Trials.counting, after="rates_are_per_day")

    def runs_without_optional_inputs(self) -> Iterable[str]:
        def run() -> list[str]:
            self._model(optional=False).start().advance(days=min(self._days, _WITHOUT_OPTIONAL))
            return []

        if not self._has_optional:
            return []
        self._after(*_RUNS[:4])
        return self._guarded(run, "Without its optional inputs")

    def nothing_is_in_cells(self) -> Iterable[str]:
        def refined() -> list[str]:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", MallotusWarning)  # the first run has given them
                runs = Refinement(self._model, self._days)
                in_cells = list(runs.cells())
                runs.steps()
            self._doubts += [f"may depend on the cell or the step. {each}" for each in runs.doubts]
            return in_cells

        self._off_lattice()
        self._after(*_RUNS[:5])
        return self._guarded(refined, "In shorter steps or with another seed")

    def is_unchanged_by_a_run(self) -> Iterator[str]:
        self.faults("audited_run")
        before, after = self._before, content(self._tested)
        if changed := sorted(key for key in after if before.get(key, before) != after[key]):
            yield f"Running it changed its {', '.join(changed)}. Keep that in state(...)."

    def pickles(self) -> Iterable[str]:
        return pickling_faults(self._tested)

    # What they share

    def _model(self, parts: int = 1, *, optional: bool = True) -> Model:
        bench = Bench(self._tested, *self._given, parts)
        roles = bench.roles(optional=optional)
        return Model(bench.grid, step=self._step, start=self._start, **roles)

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self._model(), self._days)

    def _in_trials(self, trial: Callable[[Trials], Iterable[str]], after: str) -> list[str]:
        self.faults(after)
        if self._has_stopped:
            raise LeftOutError("an earlier run stopped")
        return self._guarded(lambda: trial(self._trials), f"In steps of {self._step}")

    def _after(self, *checks: str) -> None:
        for check in checks:
            if not (self._lattice and check == "delays_are_in_days") and self.faults(check):
                raise LeftOutError(f"{check} must pass first")

    def _off_lattice(self) -> None:
        if self._lattice:
            raise LeftOutError(self._lattice)

    def _guarded(self, check: Callable[[], Iterable[str]], setting: str) -> list[str]:
        """A check's faults, and the error that stopped it, if one did."""
        faults = []
        try:
            for fault in check():
                faults.append(fault)
        except Exception as error:
            kind = "" if isinstance(error, MallotusError) else f"{type(error).__name__}: "
            notes = getattr(error, "__notes__", []) if kind else []
            faults.append(" ".join([f"{setting} it stopped. {kind}{error}", *notes]))
            self._has_stopped = True
        return faults
