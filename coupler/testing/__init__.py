"""The contract kit: test a component against all that the coupler expects, or run it alone."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from numpy.typing import ArrayLike

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler.testing._bench import Bench, Inputs, small_sea
from mallotus.coupler.testing._checks import CHECKS, Checks, LeftOutError, instance

__all__ = ["check_component", "contract_tests", "run_component", "small_sea"]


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
    checks = Checks(component, inputs, grid, start, days, step, genomes, lattice)
    faults: list[str] = []
    for check in CHECKS:
        with suppress(LeftOutError):
            faults += checks.faults(check)
    if faults:
        count = "1 failure" if len(faults) == 1 else f"{len(faults)} failures"
        raise ContractError("\n- ".join([f"{checks.name} breaks its contract; {count}:", *faults]))
    checks.warn()


def contract_tests(component: Any, **options: Any) -> Callable[..., None]:
    """A pytest function with a result for each check: `test_krill = contract_tests(Krill)`.

    It takes what `check_component` does. A check that rests on a failed one is skipped.
    """
    import pytest

    given = inspect.signature(check_component).bind(component, **options)
    given.apply_defaults()
    shared = cache(lambda: Checks(**given.arguments))

    @pytest.mark.parametrize("check", CHECKS)
    def test(check: str) -> None:
        try:
            faults = shared().faults(check)
        except LeftOutError as reason:
            pytest.skip(str(reason))
        if faults:
            pytest.fail("\n".join(faults), pytrace=False)
        shared().warn()

    return test


def run_component(
    component: Any,
    inputs: Inputs | None = None,
    *,
    days: float = 1,
    step: clock.DurationLike = "1 d",
    start: clock.DateLike = "2000-10-01",
    grid: Grid | None = None,
    seed: int = 0,
    genomes: ArrayLike | None = None,
) -> Simulation:
    """Run one component on steady inputs, and return the simulation, to `get` outputs from.

    Args:
        component: An instance, or a class to make one of with its defaults.
        inputs: Values by Variable, with any units, and the values of classes by Trait. What is
            received is a day's amount, and what is claimed is topped up after every meal. Any
            other input has its `default` if it is optional, and else its variable's typical value.
        days: How long to run; 0 leaves the stepping to you.
        step: The model step.
        start: The first day.
        grid: By default one square cell of 1 km, in the Barents Sea.
        seed: Keys its random numbers.
        genomes: By (individual, gene), for those who ask a rule. Its answer to a question `q` is
            the variable `q_answer`, or for a vector `q_answer_x` and `q_answer_y`.
    """
    sea = grid or Grid.box((1, 1), "1 km", corner=(30, 73))
    bench = Bench(instance(component), sea, inputs or {}, genomes)
    roles = bench.roles(optional=False, given=True)
    simulation = Model(sea, step=step, start=start, **roles).start(seed=seed)
    simulation.advance(days=days)
    return simulation
