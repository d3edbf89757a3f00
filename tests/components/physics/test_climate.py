"""Made-up years vary as the Kola section and the herring do, and say that they are made up."""

import numpy as np
import pytest
from kits.component_rigs import CELL

from mallotus.components import VaryingAnomaly, YoungHerring, variables as v
from mallotus.coupler import MallotusWarning, Model, held

pytestmark = pytest.mark.filterwarnings("ignore:These years are made up")


def model(**changes):
    herring = YoungHerring(year_class=1e9, year_class_spread=1.2)
    roles = {"climate": VaryingAnomaly(**changes), "sea": held(v.TEMPERATURE, 5)}
    return Model(CELL, step="366 d", start="2000-10-01", herring=herring, **roles)


def summers(model, count, seed=0):
    """The anomaly in the middle of each year, which is that year's mean; and log herring aged 1."""
    sea, found = model.start(seed=seed), []
    for year in range(2001, 2001 + count):
        sea.advance(f"{year}-07-02")
        found.append((sea.get("temperature_anomaly"), np.log(sea.get("young_herring")[0])))
    return np.array(found).T


def test_the_years_have_the_spread_and_the_memory_asked_for():
    warmth, herring = summers(model(anomaly=1), 800)
    assert (warmth.mean(), warmth.std(), herring.std()) == pytest.approx((1, 0.5, 1.2), rel=0.1)
    for series, memory in ((warmth, 0.5), (herring, 0.43)):
        assert np.corrcoef(series[1:], series[:-1])[0, 1] == pytest.approx(memory, abs=0.1)


def test_the_seed_decides_them_and_the_step_does_not():
    usual = summers(model(), 3)
    np.testing.assert_allclose(summers(model().replace(step="50 d"), 3), usual)
    assert (summers(model(), 3, seed=1) != usual).all()


def test_they_are_said_to_be_made_up_unless_one_setting_steadies_them():
    with pytest.warns(MallotusWarning, match="These years are made up.* climate.variability=0"):
        model().start()
    assert model(variability=0).start().notes == []
    warmth, herring = summers(model(variability=0, anomaly=0.3), 4)
    assert list(warmth) == [0.3] * 4
    assert np.ptp(herring) < 1e-12
