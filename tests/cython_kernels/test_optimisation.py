"""Both passes check each array of the stage that they are given."""

import attrs
import numpy as np
import pytest
from kits.kernel_cases import CASES

from mallotus.components.capelin.optimal.stage import Stage


@pytest.mark.parametrize("name", ["backward", "forward"])
@pytest.mark.parametrize("part", attrs.fields_dict(Stage))
def test_a_stage_with_a_wrong_array_is_refused(name, part):
    kernel, make = CASES[name]
    arguments = make(np.random.default_rng(0), (3, 4), 12)
    stage = arguments.pop("given")
    value = getattr(stage, part)

    def assert_refused(wrong, message):
        with pytest.raises(ValueError, match=message):
            kernel(**arguments, given=attrs.evolve(stage, **{part: wrong}), threads=1)

    for axis in range(value.ndim):
        assert_refused(np.concatenate([value, value.take([-1], axis)], axis), "has shape")
    assert_refused(value.astype(np.float32), "dtype mismatch")
    assert_refused(None, "expected")
