from math import pi

import numpy as np
import pytest
import xarray as xr
from kits.searches import REED, Backwards, Ishigami

from mallotus.coupler import Model
from mallotus.coupler._basics.errors import MallotusWarning, ParameterError
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._sensitivity import sensitivity

pytest.importorskip("SALib")

RANGES = {"reed.seedling": ("100 cm", "3 m"), "reed.rate": "0:1", "reed.spurt[0]": (0, 1)}


def analyse(model=REED, ranges=RANGES, outputs="height", **more):
    with Engine(0) as engine:
        return sensitivity(model, ranges, outputs, **{"days": 4, "engine": engine, **more})


def test_sobol_indices_of_the_ishigami_function():
    a, b = 7, 0.1
    first, second, joint = (1 + b * pi**4 / 5) ** 2 / 2, a**2 / 8, 8 * b**2 * pi**8 / 225
    variance = first + second + joint
    model, names = Model(REED.grid, f=Ishigami()), ["f.x1", "f.x2", "f.x3"]
    found = analyse(model, names, "f", method="sobol", samples=1024, days=1).sel(output="f")
    for name, parts in {"S1": [first, second, 0], "ST": [first + joint, second, joint]}.items():
        error = abs(found[name] - np.array(parts) / variance)
        assert (error < 0.03).all()
        assert (error < found[f"{name}_conf"]).all()


def test_morris_effects_of_a_linear_model_are_its_slopes_times_the_ranges():
    outputs = {"last": "height", "mean": "height:mean", "fall": lambda run: -run.height[1]}
    found = analyse(outputs=outputs, samples=3)
    effects = np.array([[2, 4, 0], [2 * 4 / 5, 2, 0], [-2, -1, 0]])  # the first record is fixed
    np.testing.assert_allclose(found.mu, effects, atol=1e-12)
    np.testing.assert_allclose(found.mu_star, abs(effects), atol=1e-12)
    np.testing.assert_allclose(found.sigma, 0, atol=1e-12)


@pytest.mark.parametrize("method", ["morris", "sobol"])
def test_neither_order_nor_resuming_changes_the_result(method, tmp_path):
    asked = {"ranges": {**RANGES, "reed.rate": "0.01:1:log"}, "method": method, "samples": 4}
    first = analyse(**asked)
    assert analyse(**asked, out=tmp_path, engine=Backwards()).identical(first)
    engine = Backwards()
    assert analyse(**asked, out=tmp_path, resume=True, engine=engine).identical(first)
    assert engine.made == 0
    assert xr.load_dataset(tmp_path / "sensitivity.nc").identical(first)


def test_a_failure_is_reported_and_spoils_only_its_sample():
    with pytest.warns(MallotusWarning, match=r"reed.rate = 1, .*snapped. The indices rest on"):
        found = analyse(REED.set({"reed.breaks_at": 0.9}))
    assert ((found.failure != "") == (found.setting.sel(parameter="reed.rate") > 0.9)).all()
    np.testing.assert_allclose(found.mu[0], [2, 4, 0], atol=1e-12)
    with pytest.raises(ParameterError, match=r"snapped. Too few are left"):
        analyse(REED.set({"reed.breaks_at": 0}))


def test_a_constant_has_no_shares_of_variance():
    with pytest.warns(MallotusWarning, match="age is 4 in every run"):
        assert analyse(outputs="age", method="sobol", samples=2).ST.isnull().all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"outputs": "hieght"}, "Did you mean 'height'"),
        ({"outputs": "height:max"}, "Write height or height:mean"),
        ({"outputs": "height_m"}, "is annual, and the run ends before"),
        ({"outputs": []}, "Name at least one output"),
        ({"method": "fast"}, "Choose morris or sobol"),
        ({"method": "sobol", "samples": 100}, "Give 128, not 100"),
        ({"samples": 1}, "Give a whole number, from 2"),
    ],
)
def test_refuses_bad_input(arguments, message):
    with pytest.raises(ParameterError, match=message):
        analyse(**arguments)
