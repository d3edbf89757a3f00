"""Our series against the C library's functions, over all sizes and at the odd values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mallotus.cython_kernels.elementary import exp, expm1, power

ODD = [0, -0.0, 1, -1, np.inf, -np.inf, np.nan, 5e-324, 1e308, -745, 709.5, 710]
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.mark.parametrize(("ours", "theirs"), [(exp, np.exp), (expm1, np.expm1)])
def test_exponentials_are_within_a_few_roundings(ours, theirs):
    sizes = np.geomspace(1e-300, 700, 20_001)
    values = np.concatenate([sizes, -sizes, np.linspace(-3, 3, 20_001), ODD])
    assert_allclose(ours(values, 1), theirs(values), rtol=1e-15)


@pytest.mark.parametrize("exponent", [-0.34, 0, 0.68, 1, 3.5])
def test_powers_are_too(exponent):
    masses = np.append(np.geomspace(1e-6, 1e5, 20_001), ODD)  # g, from an egg to a whale's calf
    assert_allclose(power(masses, exponent, 1), masses**exponent, rtol=2e-14)
