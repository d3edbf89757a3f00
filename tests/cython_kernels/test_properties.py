"""What every kernel promises, on random input."""

import copy
import inspect
import pkgutil
from importlib import import_module

import numpy as np
import pytest
from hypothesis import example, given, settings, strategies as st
from kits import twins
from kits.kernel_cases import CASES
from numpy.testing import assert_allclose

from mallotus import cython_kernels

_CHANGED = ("content", "layer", "position")
every_kernel = pytest.mark.parametrize("name", CASES)


def random_cases(test):
    """Small grids, and two with several blocks of 1024 cells for the threads to share."""
    shapes = st.tuples(st.integers(1, 7), st.integers(1, 9))
    test = given(case=st.tuples(st.integers(0, 2**32), shapes, st.integers(1, 24)))(test)
    test = example(case=(1, (25, 41), 12))(example(case=(2, (47, 53), 9))(test))
    return settings(derandomize=True, deadline=None, max_examples=20)(test)


def arguments(name, case=(0, (3, 4), 12)):
    seed, shape, count = case
    return CASES[name][1](np.random.default_rng(seed), shape, count)


def call(function, given, threads=1):
    """Call on a copy; return the arrays that came back, and the arguments afterwards."""
    after = copy.deepcopy(given)
    result = function(**after, threads=threads)
    results = [] if result is None else result if isinstance(result, tuple) else [result]
    return [np.asarray(each) for each in results], after


def outputs(function, given, threads=1):
    results, after = call(function, given, threads)
    return results + [after[changed] for changed in _CHANGED if changed in after]


def test_every_kernel_has_a_twin_with_its_signature():
    kernels = {
        name: function
        for module in pkgutil.iter_modules(cython_kernels.__path__)
        for name, function in vars(
            import_module(f"{cython_kernels.__name__}.{module.name}")
        ).items()
        if callable(function) and not name.startswith("_") and module.name != "build_facts"
    }
    assert kernels.keys() == CASES.keys()
    for name, kernel in kernels.items():
        twin = getattr(twins, name)
        assert list(inspect.signature(kernel).parameters) == list(
            inspect.signature(twin).parameters
        )


@every_kernel
@random_cases
def test_equals_its_twin_and_is_never_negative(name, case):
    given = arguments(name, case)
    found = outputs(CASES[name][0], given)
    for ours, theirs in zip(found, outputs(getattr(twins, name), given), strict=True):
        assert_allclose(ours, theirs, rtol=1e-10, atol=1e-10)
    gains = name in ("grow", "net_energy", "allocate", "scale", "forward", "slopes", "follow")
    for amounts in found[gains:]:  # gains come first, and have either sign
        assert (amounts >= 0).all()


@every_kernel
@random_cases
def test_threads_change_no_bit(name, case):
    given = arguments(name, case)
    one, two, three = (
        [array.tobytes() for array in outputs(CASES[name][0], given, n)] for n in (1, 2, 3)
    )
    assert one == two == three


@pytest.mark.parametrize(
    "name", ["drift", "relocate", "settle", "develop", "grow", "cut", "scale", "withdraw"]
)
@random_cases
def test_what_is_returned_explains_the_change(name, case):
    given = arguments(name, case)
    results, after = call(CASES[name][0], given)
    opening, closing = (
        (state["content"] * given.get("area", 1)).reshape(len(state["content"]), -1).sum(axis=1)
        for state in (given, after)
    )
    gained = {
        "drift": lambda left, entered: entered - left,
        "relocate": lambda: 0,
        "settle": lambda taken: -taken.sum(axis=(0, 2)),
        "develop": lambda finished: -finished.sum(axis=1),
        "grow": lambda added: np.array([0, added.sum(), 0]),
        "cut": lambda removed: -removed.sum(axis=0),
        "scale": lambda added: added.sum(axis=0),
        "withdraw": lambda removed, maps: -removed,
    }[name](*results)
    assert_allclose(opening + gained, closing, rtol=0, atol=1e-12 * max(*opening, *closing))
    if "occupied" in after:
        assert not after["content"][:, after["occupied"] == 0].any()


@random_cases
def test_fish_get_what_is_eaten_within_supply_and_appetite(case):
    given = arguments("feed", case)
    eaten, ration = CASES["feed"][0](**given, threads=1)
    assert_allclose((given["fish"] * ration).sum(axis=0), eaten.sum(axis=0), atol=1e-13)
    assert (eaten <= given["supply"]).all()
    assert (ration <= given["appetite"][:, None]).all()


def test_totals_find_the_layer_that_is_negative():
    given = arguments("totals")
    given["content"][1, given["classes"][2], 5] = -1e-300
    assert CASES["totals"][0](**given, threads=1)[2].tolist() == [0, -1e-300]


@pytest.mark.parametrize("amount", [-1e-300, np.inf, np.nan])
def test_a_senseless_claim_has_no_total(amount):
    given = arguments("fractions")
    given["wanted"][3, 5] = amount
    assert np.isnan(CASES["fractions"][0](**given, threads=1)[1])


def assert_refused(name, given, message, threads=1):
    before = copy.deepcopy(given.get("content"))
    with pytest.raises(ValueError, match=message):
        CASES[name][0](**given, threads=threads)
    assert np.array_equal(given.get("content"), before)


@every_kernel
def test_wrong_shapes_are_refused_before_anything_changes(name):
    free = {  # lengths that nothing else depends on
        ("classes", 0), ("content", 0), ("swimming", 0), ("gain", 0), ("layer", 1), ("prey", 0),
        ("change", 0), ("pool", 0), ("reach", 0), ("found", 0), ("values", 0), ("maps", 0),
        ("fields", 0), ("along_y", 0), ("along_x", 0), ("change_of", 0),
        *([("fraction", 0)] if name == "withdraw" else []),
        *([("selectivity", 0), ("amounts", 1)] if name == "selected" else []),
        *([("content", 1)] if name in ("totals", "relocate") else []),
    }  # fmt: skip
    for seed in range(4):  # with and without the optional arguments
        given = arguments(name, (seed, (3, 4), 12))
        for key, value in given.items():
            for axis in range(np.ndim(value)):
                if (key, axis) not in free:
                    longer = np.concatenate([value, value.take([-1], axis)], axis)
                    assert_refused(name, given | {key: longer}, "has shape .*; expected")
    assert_refused(name, given, "threads is 0; expected at least 1", threads=0)


@every_kernel
def test_wrong_indices_and_types_are_refused(name):
    for seed in range(4):
        given = arguments(name, (seed, (3, 4), 12))
        for key, value in given.items():
            if not isinstance(value, np.ndarray):
                continue
            assert_refused(name, given | {key: value.astype(np.float32)}, "dtype mismatch")
            for wrong in (-1, 12) if value.dtype == np.intp else ():
                spoilt = np.r_[value.ravel()[1:], wrong].reshape(value.shape)
                assert_refused(name, given | {key: spoilt}, f"{key} holds {wrong}")
    if "classes" in given:
        assert_refused(name, given | {"classes": np.array([3, 1, 3])}, "classes holds 3 twice")


@pytest.mark.parametrize(
    ("name", "wrong", "message"),
    [
        ("drift", {"duration": -1}, "duration is -1"),
        ("develop", {"duration": np.nan}, "duration is nan"),
        ("grow", {"edges": np.array([1.0, 3, 2, 4])}, "edges holds 2.0 after 3.0"),
        ("grow", {"content": np.zeros((1, 4, 3, 12))}, "needs two layers"),
        ("cut", {"limit": np.array([1, np.nan])}, "limit holds a NaN"),
        ("cut", {"origins": np.arange(2), "destinations": np.arange(1, 3)}, "different rows"),
    ],
)
def test_senseless_values_are_refused(name, wrong, message):
    assert_refused(name, arguments(name) | wrong, message)
