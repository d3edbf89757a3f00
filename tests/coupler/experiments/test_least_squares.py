import functools
import tomllib

import numpy as np
import pandas as pd
import pytest
from kits.searches import REED, Backwards

from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError
from mallotus.coupler._readers.settings import by_full_name
from mallotus.coupler.experiments import Engine, least_squares

YEARS = np.arange(1990, 1998)
X = np.column_stack([np.ones(8), np.arange(8.0)])
Y = np.array([3.3, 3.1, 3.9, 3.4, 4.3, 4.4, 4.1, 4.9])
RANGES = {"reed.seedling": "0:10", "reed.rate": "0:1"}
BLOCKS = [range(1990, 1993), [1993, 1994], YEARS[5:]]


def line(model, heights=Y):
    index = pd.MultiIndex.from_product([["height"], YEARS], names=["what", "year"])
    return pd.Series(X @ [model.parameters[name] for name in RANGES] - heights, index)


def fit(residuals=line, ranges=RANGES, **more):
    return least_squares(
        REED, ranges, residuals, **{"engine": Engine(0), "tolerance": 1e-8, **more}
    )


@pytest.mark.parametrize("rate", ["0:1", "0.01:1:log"])
def test_gives_the_regression_and_its_standard_errors(rate):
    found = fit(ranges={**RANGES, "reed.rate": rate}, step=1e-5)
    exact, (squares,), *_ = np.linalg.lstsq(X, Y)
    assert found.converged
    assert found.estimates.fitted.tolist() == pytest.approx(exact, rel=1e-5)
    assert found.misfit == pytest.approx(squares / 8)
    errors = np.sqrt(squares / 6 * np.diag(np.linalg.inv(X.T @ X)))
    assert found.estimates.standard_error.tolist() == pytest.approx(errors, rel=1e-3)


def test_folds_give_the_exact_leave_block_out_residuals():
    found = fit(blocks=BLOCKS, block_iterations=10)
    hat = X @ np.linalg.inv(X.T @ X) @ X.T
    for block, fold in zip(BLOCKS, found.folds, strict=True):
        out = np.isin(YEARS, block)
        exact = np.linalg.solve(np.eye(out.sum()) - hat[out][:, out], (hat @ Y - Y)[out])
        assert fold.held_out.tolist() == pytest.approx(exact, abs=1e-6)
        assert found.fit.held_out[out].tolist() == fold.held_out.tolist()
        assert fold.held_out.equals(line(fold.model)[out])


def test_a_fold_of_one_step_costs_one_run_and_no_run_is_repeated():
    engine = Backwards()
    with pytest.warns(MallotusWarning, match="3 of 3 folds had not settled"):
        found = fit(blocks=BLOCKS, block_iterations=1, engine=engine)
    assert engine.made == len(found.runs) == len(fit().runs) + 3


def test_secants_settle_on_a_curved_misfit_in_fewer_runs():
    def curved(model):
        return np.log(line(model) + Y) - np.log(Y)

    exact, cheap = (
        fit(curved, iterations=50),
        fit(curved, secant=True, iterations=50, tolerance=1e-4),
    )
    assert cheap.converged
    assert cheap.misfit == pytest.approx(exact.misfit, rel=0.02)
    assert len(cheap.runs) < len(exact.runs)


@pytest.mark.filterwarnings("ignore:.* had not settled")
@pytest.mark.parametrize("secant", [False, True])
def test_a_fold_that_starts_afresh_owes_nothing_to_its_block(secant):
    def fold(heights, afresh):
        options = {"blocks": BLOCKS[:1], "block_iterations": 1, "secant": secant}
        return fit(functools.partial(line, heights=heights), afresh=afresh, **options).folds[0]

    other = Y + 3 * np.isin(YEARS, BLOCKS[0])
    assert fold(other, True).parameters == pytest.approx(fold(Y, True).parameters)
    if secant:  # whose one step is a short one
        assert fold(other, False).parameters != pytest.approx(fold(Y, False).parameters)


def test_the_prior_gives_ridge_regression():
    middle, pull = np.array([5, 0.5]), np.diag((2 * 1.5 / np.array([10, 1])) ** 2)
    exact = np.linalg.solve(X.T @ X + pull, X.T @ Y + pull @ middle)
    assert fit(prior=1.5).estimates.fitted.tolist() == pytest.approx(exact, rel=1e-5)


def test_huber_loss_caps_the_pull_of_an_outlier():
    wild = functools.partial(line, heights=X @ [3, 0.2] + 50 * (YEARS == 1993))
    exact = np.linalg.solve(X.T @ X - np.outer(X[3], X[3]), 0.5 * X[3]) + np.array([3, 0.2])
    found = fit(wild, loss="huber", loss_scale=0.5, iterations=40)
    assert found.estimates.fitted.tolist() == pytest.approx(exact, rel=1e-4)


def test_resumes_with_more_iterations_and_writes_its_files(tmp_path):
    counts, engine = [], Backwards()
    with pytest.warns(MallotusWarning, match="had not settled after 6 runs"):
        fit(iterations=1, out=tmp_path, progress=lambda *count: counts.append(count))
    assert counts[-1] == (6, 6)
    more = {"blocks": BLOCKS[:1], "block_iterations": 10}
    found = fit(out=tmp_path, resume=True, engine=engine, **more)
    assert engine.made == len(found.runs) - 6
    pd.testing.assert_frame_equal(found.fit, fit(**more).fit, check_exact=True)
    stored = by_full_name(tomllib.loads((tmp_path / "parameters.toml").read_text()), "file")
    assert REED.set(stored).parameters == found.model.parameters
    assert pd.read_csv(tmp_path / "fit.csv").year.tolist() == YEARS.tolist()
    assert pd.read_csv(tmp_path / "folds.csv").block.tolist() == ["1990 1991 1992"]
    with pytest.raises(DataError, match="its function differs"):
        fit(functools.partial(line, heights=Y + 1), out=tmp_path, resume=True)


def test_steps_back_from_failed_runs():
    def brittle(model):
        return line(model) * (np.nan if model.parameters["reed.rate"] > 0.505 else 1)

    with pytest.warns(MallotusWarning, match=r"runs failed .* reed.rate = 0.51: .* not a finite"):
        found = fit(brittle)
    assert found.estimates.fitted.tolist() == pytest.approx(np.linalg.lstsq(X, Y)[0], rel=1e-5)


def test_warns_of_bounds_and_of_a_parameter_without_effect():
    with pytest.warns(MallotusWarning) as told:
        found = fit(ranges={**RANGES, "reed.rate": "0.4:1", "reed.spurt[0]": "0:10"}, iterations=40)
    assert "reed.rate = 0.4 is at its lower bound" in str(told[0].message)
    assert "do not determine reed.spurt[0]." in str(told[1].message)
    assert found.parameters["reed.seedling"] == pytest.approx(Y.mean() - 0.4 * 3.5, rel=1e-4)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"residuals": lambda model: [1.0]}, "The first run, .* must return a pandas Series"),
        (
            {"residuals": lambda model: pd.Series({model.parameters["reed.rate"]: 1.0})},
            "any step in reed.rate .* other labels",
        ),
        ({"loss": "hubert"}, "Did you mean 'huber'"),
        ({"step": 0}, "step is 0. Give a number from"),
        ({"blocks": [1990, 1991]}, "Give groups of labels"),
        ({"blocks": [[1890]]}, "holds no residual. .* such as 1990"),
        ({"blocks": [YEARS]}, "holds every residual"),
        ({"blocks": [[1990], [1990, 1991]]}, "1990 is in two blocks"),
        ({"blocks": BLOCKS, "level": "years"}, "Did you mean 'year'"),
        ({"resume": True}, "nothing to resume"),
    ],
)
def test_refuses(more, message):
    with pytest.raises(ParameterError, match=message):
        fit(**more)
