"""The kit as pytest results, and one component run by itself."""

import math

import pytest

from mallotus import coupler as c
from mallotus.coupler.testing import contract_tests, run_component

DEATH, BIRTHS = c.Variable("death", "d-1"), c.Variable("births", "m-2 d-1", typical=9)
FLIES = c.Variable("flies", "m-2", substance="individuals")


@c.component
class Flies:
    """Flies that hatch and die."""

    death = c.reads(DEATH, "d-1")
    births = c.reads(BIRTHS, "m-2 d-1", default=0)
    flies = c.stock(FLIES, "m-2")

    def start(self, now):
        now[self.flies] = 100 * now.grid.wet

    def step(self, now):
        now.remove(self.flies, 1 - math.e ** (-now[self.death] * now.days), flow="died")
        now.add(self.flies, self.born(now) * now.grid.wet, flow="born")

    def born(self, now):
        return now[self.births] * now.days


@c.component
class PerStep(Flies):
    """Flies that hatch in each step, however short."""

    def born(self, now):
        return now[self.births]


def outcomes(test):
    (mark,) = test.pytestmark
    found = {}
    for check in mark.args[1]:
        try:
            test(check)
            found[check] = "passed"
        except (pytest.fail.Exception, pytest.skip.Exception) as outcome:
            found[check] = f"{type(outcome).__name__}: {outcome.msg}"
    return found


def test_each_check_is_a_result_of_its_own():
    found = outcomes(contract_tests(PerStep, days=40, inputs={DEATH: 0.01}))
    assert found.pop("rates_are_per_day").startswith("Failed: Halving the step changes")
    for later in ("delays_are_in_days", "runs_without_optional_inputs", "nothing_is_in_cells"):
        assert found.pop(later) == "Skipped: rates_are_per_day must pass first"
    assert list(found.values()) == ["passed"] * 5


def test_a_misspelt_option_is_refused_at_once():
    with pytest.raises(TypeError, match="dais"):
        contract_tests(Flies, dais=3)


def test_a_component_runs_on_given_inputs_in_any_units():
    run = run_component(Flies, {DEATH: "0.01 h-1"}, days=5)
    assert run.get("flies") == pytest.approx(100 * math.exp(-1.2))  # and none are born
    run = run_component(Flies(), {DEATH: 0, BIRTHS: 2}, days=5)
    assert run.get("flies", "km-2") == pytest.approx(110e6)
    assert run.budgets[0].gained("born") == pytest.approx(10e6)
