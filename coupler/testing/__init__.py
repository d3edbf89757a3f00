"""The contract kit: one call that tests a component against all that the coupler expects of it."""

import warnings
from collections.abc import Callable, Iterable, Iterator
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

__all__ = ["check_component", "small_sea"]

_WITHOUT_OPTIONAL = 30  # d


def check_component(
    component: Any,
    *,
    inputs: Inputs | None = None,
    grid: Grid | None = None,
    start: clock.DateLike = "2000-10-01",
    days: float = 370,
    step: clock.DurationLike = "5 d",
    genomes: ArrayLike | None = None,
    lattice: str | None = None,
) -> None:
    """Run a component among stand-ins through all seasons, and check its contract.

    Args:
        component: An instance, or a class to make one of with its defaults.
        inputs: Values by Variable, in place of its typical ones (a day's amount for what is
            received), and the values of classes by Trait.
        grid: In place of `small_sea()`.
        start: The first day.
        days: How long to run.
        step: The model step.
        genomes: By (individual, gene). A rule is then asked by individuals that have these.
        lattice: Why the model is defined in cells and steps, if it is, such as "a move is one
            cell, as in Huse 1998". It is then not searched for what is stated in them.

    Raises:
        ContractError: With every failure found.

    Warns:
        MallotusWarning: Of results that move with the cell or the step, but may do so honestly.
    """
    name = contract_of(component).name
    if not days > 0:
        raise ParameterError(f"days is {days!r}. Give a positive number.")
    if lattice is not None and not (isinstance(lattice, str) and lattice.strip()):
        raise ParameterError(f"lattice is {lattice!r}. Say in words why {name} is defined on one.")
    try:
        tested = component() if isinstance(component, type) else component
    except TypeError as error:
        raise ContractError(f"{name} cannot be made ({error}). Pass an instance.") from None
    sea = grid or small_sea()
    pace = clock.format_duration(clock.to_seconds(step, "step"))
    first_day = clock.to_date(clock.to_time(start))
    bench = Bench(tested, sea, inputs or {}, genomes)
    full, bare = bench.roles(optional=True), bench.roles(optional=False)

    def trials() -> Iterator[str]:
        runs = Trials(Model(sea, step=pace, start=first_day, **full), days)
        yield from runs.reference()
        yield from runs.repeats()
        yield from (per_step := list(runs.halving()))
        if not (per_step or lattice):
            yield from runs.counting()

    def divided(parts: int) -> Model:
        finer = Bench(tested, sea, inputs or {}, genomes, parts)
        return Model(finer.grid, step=pace, start=first_day, **finer.roles(optional=True))

    def refined() -> Iterator[str]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MallotusWarning)  # the first run has given them
            runs = Refinement(divided, days)
            in_cells = list(runs.cells())
            runs.steps()
        doubts.extend(runs.doubts)
        yield from in_cells

    def without_optional() -> list[str]:
        model = Model(sea, step=pace, start=first_day, **bare)
        model.start().advance(days=min(days, _WITHOUT_OPTIONAL))
        return []

    before = content(tested)
    doubts: list[str] = []
    faults = list(declaration_faults(tested))
    found = _guarded(trials, f"In steps of {pace}")
    if len(bare) < len(full) and not found:
        found = _guarded(without_optional, "Without its optional inputs")
    if not (found or lattice):
        found = _guarded(refined, "In shorter steps or with another seed")
    faults += found
    after = content(tested)
    if changed := sorted(key for key in after if before.get(key, before) != after[key]):
        faults.append(f"Running it changed its {', '.join(changed)}. Keep that in state(...).")
    faults += pickling_faults(tested)
    if faults:
        count = "1 failure" if len(faults) == 1 else f"{len(faults)} failures"
        raise ContractError("\n- ".join([f"{name} breaks its contract; {count}:", *faults]))
    if not can_be_saved(tested):
        warnings.warn(
            f"{name} cannot be saved, so its runs cannot be resumed, and the checks of its rates "
            "that go back to a saved state were left out.",
            MallotusWarning,
            2,
        )
    for doubt in doubts:
        warnings.warn(f"{name} may depend on the cell or the step. {doubt}", MallotusWarning, 2)


def _guarded(check: Callable[[], Iterable[str]], setting: str) -> list[str]:
    """A check's faults, and the error that stopped it, if one did."""
    faults = []
    try:
        for fault in check():
            faults.append(fault)
    except Exception as error:
        kind = "" if isinstance(error, MallotusError) else f"{type(error).__name__}: "
        notes = getattr(error, "__notes__", []) if kind else []
        faults.append(" ".join([f"{setting} it stopped. {kind}{error}", *notes]))
    return faults
