"""The predation factor: Reed & Balchen 1982, 4.2 and 6."""

import pytest
from kits.component_rigs import CELL_AREA

from mallotus.components._shared.predation import predation_factor


@pytest.mark.parametrize(
    ("fish", "slope", "factor"),
    [(1e8, 0.09, 0.82), (1e10, 0.09, 1), (1e8, 0.009, 0.172), (0, 1, 0)],
)
def test_the_factor_counts_fish_in_a_42_km_cell(fish, slope, factor):
    assert predation_factor(fish / CELL_AREA, slope, 0.1) == pytest.approx(factor)
