"""Eqs 3 and 4 of Huse et al. (2004), worked by hand."""

import math

import pytest
from kits.component_rigs import start

from mallotus.components import ZooplanktonIndex
from mallotus.components.variables import TEMPERATURE
from mallotus.coupler import held


@pytest.mark.parametrize(
    ("date", "temperature", "index"),
    [
        ("07-15", 8, 10),
        ("08-02", 3, 5 * math.exp(-0.5)),  # one standard deviation later
        ("01-15", 3, 0.5),
        ("07-15", 1, 3 * 1.3),  # the ice edge
        ("07-15", -0.5, 1.5),
        ("09-30", 1, 0.3 * 1.3),
        ("10-01", 1, 0.3),
        ("07-15", -2.5, 0),
    ],
)
def test_feeding_level(date, temperature, index):
    sea = start(
        date=f"2001-{date}", water=held(TEMPERATURE, temperature), food=ZooplanktonIndex(richest=10)
    )
    assert sea.get("food_level").item() == pytest.approx(index / (2 + index))
