"""Models with a state of their own, as components."""

import pickle
from functools import partial

import numpy as np
import pytest

from mallotus import components as c, coupler as m
from mallotus.components.variables import KRILL
from mallotus.coupler.bmi import ModelBmi, from_bmi
from mallotus.coupler.testing import check_component

GRID = m.Grid.box((3, 4))
INNER = m.Model(GRID, step="6 h", sea=c.BoxCurrents(), krill=c.Krill())


def wrapper(declare, saved=False):
    @m.component
    class Wrapper:
        """Grows outside."""

        shown = m.state(m.Variable("size", "1", position=None), "1")
        thing = declare(lambda self, now: {"size": 1.0})
        if saved:
            thing.saves(lambda self, thing: thing)
            thing.restores(lambda self, thing, saved: thing.update(saved))

        def step(self, now):
            now[self.thing]["size"] *= np.exp(0.05 * now.days)
            now[self.shown] = now[self.thing]["size"]

    return Wrapper()


def assert_resumes(model, name):
    unbroken, restored = model.start(), model.start()
    unbroken.advance(days=2)
    snapshot = unbroken.save()
    unbroken.advance(days=2)
    for _ in range(2):  # the second time, over a state that has moved on
        restored.restore(snapshot)
        restored.advance(days=2)
        np.testing.assert_array_equal(restored.get(name), unbroken.get(name))


def test_a_saved_outside_state_resumes_and_passes_the_kit():
    assert_resumes(m.Model(GRID, outside=wrapper(m.external, saved=True)), "size")
    check_component(wrapper(m.external, saved=True), days=10)


def test_one_that_is_not_saved_runs_but_never_resumes(tmp_path):
    model = m.Model(GRID, outside=wrapper(m.external))
    with model.run(days=2, out=tmp_path) as results:
        assert results["size"][-1] == pytest.approx(np.exp(0.1))
    with pytest.raises(m.DataError, match=r"outside\.thing \(Wrapper\) has a state of its own"):
        model.run(days=2, out=tmp_path, resume=True)
    with pytest.warns(m.MallotusWarning, match="Wrapper cannot be saved"):
        check_component(model.components["outside"], days=10)


@pytest.mark.parametrize("days", [1, 5, 30, 31, 70])
def test_the_kit_catches_a_broken_restart_in_a_run_of_any_length(days):
    with pytest.raises(m.ContractError, match="A save and restore changes 'size'"):
        check_component(wrapper(m.prepared()), days=days)


def test_a_model_wrapped_through_its_own_bmi_gives_the_same_bits_and_resumes(tmp_path):
    model = m.Model(GRID, inner=from_bmi(partial(ModelBmi, INNER)))
    alone = INNER.run(days=3, output_every="1 d")
    np.testing.assert_array_equal(model.run(days=3, out=tmp_path).krill, alone.krill.astype("f4"))
    np.testing.assert_array_equal(model.run(days=3).krill, alone.krill)
    assert_resumes(pickle.loads(pickle.dumps(model)), "krill")


class Opaque:
    """Another's model, of which only the BMI is known."""

    def __init__(self):
        self.inner = ModelBmi(INNER)

    def __getattr__(self, name):
        return getattr(self.inner, name)


def test_inputs_are_set_in_the_units_that_the_bmi_names():
    dense = m.Variable("dense", "cm-2")
    inner = from_bmi(Opaque, inputs={"krill": dense}, outputs={"krill": KRILL})
    simulation = m.Model(GRID, inner=inner, given=m.held(dense, 0.05)).start()
    simulation.step()
    alone = INNER.set({"krill.initial_density": 500}).run(days=1)
    np.testing.assert_allclose(simulation.get("krill"), alone.krill[-1])
    with pytest.raises(m.DataError, match="not saved"):
        simulation.restore(simulation.save())


def test_named_state_is_saved_through_the_bmi():
    assert_resumes(m.Model(GRID, inner=from_bmi(Opaque, outputs="krill", state="krill")), "krill")


def test_another_grid_and_an_unknown_name_are_refused():
    with pytest.raises(m.DataError, match=r"'krill' is shaped \(3, 4\), and 'krill' \(4, 3\)"):
        m.Model(m.Grid.box((4, 3)), inner=from_bmi(Opaque, outputs=["krill"])).start()
    with pytest.raises(m.ParameterError, match="Did you mean 'krill'"):
        from_bmi(Opaque, outputs=["kril"])
