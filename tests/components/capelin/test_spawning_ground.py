"""The spawning ground is a band off the coast."""

import numpy as np
import pytest
from kits.component_rigs import start

from mallotus.components import SpawningGround
from mallotus.coupler import Grid, ParameterError

COAST = Grid.box((8, 3), "20 km", wet=np.arange(8)[:, None] > 0)


@pytest.mark.parametrize(("width", "rows"), [("0 km", [1]), ("45 km", [1, 2, 3])])
def test_the_band_is_as_wide_as_asked(width, rows):
    band = start(COAST, ground=SpawningGround(width=width)).get("spawning_ground")
    assert np.flatnonzero(np.nan_to_num(band).all(axis=1)).tolist() == rows


def test_a_stretch_without_coast_is_refused():
    with pytest.raises(ParameterError, match=r"no coast within 50-60 E.*spawning ground's site_"):
        start(COAST, ground=SpawningGround(site_longitudes=(50, 60))).get("spawning_ground")
