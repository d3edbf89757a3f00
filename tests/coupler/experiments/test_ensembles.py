import numpy as np
import pytest
import xarray as xr
from kits.ensembles import CountedWeed, Frogs, Weed, pond

from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError
from mallotus.coupler.experiments import Between, ensemble, open_ensemble
from mallotus.coupler.experiments._engine import Engine


class Backwards(Engine):
    """Ends the last task first, and counts what it runs."""

    def __init__(self):
        super().__init__(0)
        self.ran = 0

    def map(self, function, shared, tasks):
        outcomes = list(super().map(function, shared, tasks))
        self.ran += len(outcomes)
        return reversed(outcomes)


def run(vary=None, **more):
    return ensemble(pond(), vary, **{"days": 2, "engine": Engine(0), **more})


def test_a_grid_is_every_combination_in_the_declared_units():
    results = run({"frogs.arrival": [1, "0.5 h-1"]}, seeds=[7, 9])
    assert results["frogs.arrival"].values == pytest.approx([1, 1, 12, 12])
    assert results["frogs.arrival"].units == "d-1"
    assert results["seed"].values.tolist() == [7, 9, 7, 9]
    np.testing.assert_allclose(results["frogs"], np.outer([1, 1, 12, 12], [0, 1, 2]))
    assert str(results["time"].values[-1]).startswith("2000-10-03")
    assert "x" not in results.dims
    assert results["weed_total"].units == "g"
    np.testing.assert_allclose(results["weed_total"][:, -1], 6 * pond().grid.area.sum())


def test_a_member_is_the_run_with_its_seed():
    results = run({"frogs.noise": [1]}, seeds=2, seed=4)
    alone = pond().set({"frogs.noise": 1}).run(days=2, seed=5)
    assert results["frogs"][1].values.tolist() == alone["frogs"].values.tolist()
    assert results["frogs"][0, -1] != results["frogs"][1, -1]


def test_a_sample_has_one_point_in_each_stratum_of_each_range():
    vary = {"frogs.arrival": Between(0, "1 h-1"), "frogs.noise": Between(1, 2)}
    results = run(vary, samples=4)
    assert sorted(results["frogs.arrival"].values // 6) == [0, 1, 2, 3]
    assert sorted((results["frogs.noise"].values - 1) // 0.25) == [0, 1, 2, 3]


@pytest.mark.parametrize("given", ["1:16:log", Between(1, 16, "log")])
def test_a_log_range_is_stratified_in_the_logarithm(given):
    results = run({"frogs.arrival": given}, samples=4)
    assert sorted(np.log2(results["frogs.arrival"].values) // 1) == [0, 1, 2, 3]


def test_unlike_assemblies_combine_whatever_the_order_and_the_store(tmp_path):
    vary = {"weed": [None, Weed(), CountedWeed()]}
    results = run(vary, maps=True)
    assert results["weed_component"].values.tolist() == ["none", "Weed", "CountedWeed"]
    assert results["weed"].dims == ("member", "time", "y", "x")
    np.testing.assert_array_equal(results["weed"][:, -1, 0, 0], [np.nan, 6, np.nan])
    np.testing.assert_array_equal(results["weed_2"][:, -1], [np.nan, np.nan, 10])
    with run(vary, maps=True, engine=Backwards(), out=tmp_path) as stored:
        xr.testing.assert_identical(stored, results)


def test_a_member_that_raises_is_reported_and_tried_again_on_resuming(tmp_path):
    vary, told = {"frogs.arrival": [1, 60, 3]}, r"1 of 3 .*frogs.arrival = 60.0 d-1.*too many"
    with pytest.warns(MallotusWarning, match=told):
        results = run(vary, out=tmp_path)
    with results:
        np.testing.assert_array_equal(results["frogs"][:, -1], [2, np.nan, 6])
        assert [bool(text) for text in results["failure"].values] == [False, True, False]
    engine = Backwards()
    with pytest.warns(MallotusWarning, match=told):
        run(vary, out=tmp_path, resume=True, engine=engine).close()
    assert engine.ran == 1


def test_an_interrupted_ensemble_repeats_no_member(tmp_path):
    def stop(done, total):
        if done == 2:
            raise KeyboardInterrupt

    vary, engine, seen = {"frogs.arrival": [1, 2, 3]}, Backwards(), []
    with pytest.raises(KeyboardInterrupt):
        run(vary, out=tmp_path, progress=stop)
    with pytest.raises(DataError, match="finish it with --resume"):
        open_ensemble(tmp_path)
    with pytest.raises(DataError, match="its list of members differs"):
        run({"frogs.arrival": [1, 2, 4]}, out=tmp_path, resume=True)
    with run(
        vary, out=tmp_path, resume=True, engine=engine, progress=lambda *n: seen.append(n)
    ) as results:
        assert results["frogs"][:, -1].values.tolist() == [2, 4, 6]
    assert (engine.ran, seen) == (1, [(2, 3), (3, 3)])
    with pytest.raises(DataError, match="holds an ensemble already"):
        run(vary, out=tmp_path)


def test_resuming_notices_another_setting_in_a_swapped_component(tmp_path):
    run({"frogs": [Frogs(arrival=1)]}, out=tmp_path).close()
    with pytest.raises(DataError, match="its choice of components differs"):
        run({"frogs": [Frogs(arrival=3)]}, out=tmp_path, resume=True)
    open_ensemble(tmp_path).close()


@pytest.mark.parametrize(
    ("vary", "more", "message"),
    [
        ({}, {}, "needs something to vary"),
        ({"frogs.arrival": [1, 200]}, {}, "200 d-1 is out of range"),
        ({"frogs.arrival": [1, "2 kg"]}, {}, "is in 'd-1', and got '2 kg'"),
        ({"frogs.arival": [1]}, {}, "Did you mean 'frogs.arrival'"),
        ({"frogs.arrival": "12"}, {}, "Give a list of values"),
        ({"frogs.arrival": []}, {}, "Give a list of values"),
        ({"frogs": [1, 2]}, {}, "write role.parameter"),
        ({"toads": [Frogs()]}, {}, "has no role 'toads'"),
        ({"frogs": [Frogs(), None], "frogs.noise": [1]}, {}, "while frogs is none"),
        ({"frogs.arrival": Between(1, 2)}, {}, "Say how many points"),
        ({"frogs.arrival": Between(2, 1)}, {"samples": 2}, "lower end first"),
        ({"frogs.arrival": Between(1, 101)}, {"samples": 2}, "out of range"),
        ({"frogs.arrival": [1]}, {"samples": 2}, "no range to take samples from"),
        ({}, {"seeds": 0}, "Give how many seeds"),
        ({}, {"seeds": 2, "days": -1}, "Cannot run for -1 days"),
    ],
)
def test_bad_input_is_refused_before_any_run_or_file(vary, more, message, tmp_path):
    engine = Backwards()
    with pytest.raises(ParameterError, match=message):
        run(vary, engine=engine, out=tmp_path / "out", **more)
    assert engine.ran == 0
    assert not (tmp_path / "out").exists()
