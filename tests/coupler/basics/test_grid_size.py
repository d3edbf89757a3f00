import pytest

from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._basics.grid import Grid, check_size


def test_a_grid_too_large_for_any_memory_is_refused_before_allocating():
    with pytest.raises(ParameterError, match="over the limit of 1,000,000 cells"):
        Grid.box((10**12, 10**12))


def test_the_limit_is_inclusive():
    check_size((1000, 1000))
    with pytest.raises(ParameterError, match="1,000 x 1,001 cells"):
        check_size((1000, 1001))


def test_an_empty_grid_is_refused():
    with pytest.raises(ParameterError, match="at least one cell each way, not -1 x 4"):
        Grid.box((-1, 4))
