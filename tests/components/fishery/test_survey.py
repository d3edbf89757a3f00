"""The simulated survey errs once a year, by the seed, and the rules see its error."""

import numpy as np
import pytest
from kits.component_rigs import CELL, shoal

from mallotus.components import SeasonalFleet, ShareOfStock, SimulatedSurvey
from mallotus.components.variables import CAPELIN_BIOMASS_AT_AGE, MATURE
from mallotus.coupler import Model, held

TRUE = 2 * 6 * 22  # kt aged 1 and older
MODEL = Model(CELL, step="400 d", stock=held(CAPELIN_BIOMASS_AT_AGE, 1), survey=SimulatedSurvey())


def error(sea, date):
    sea.advance(date)
    return sea.get("estimated_biomass_at_age").mean()


def test_the_error_is_unbiased_with_the_stated_cv():
    sea = MODEL.start("2000-10-01")
    errors = np.array([error(sea, f"{year}-10-01") for year in range(2000, 3000)])
    assert errors.mean() == pytest.approx(1, abs=3 * 0.2 / 1000**0.5)
    assert errors.std() == pytest.approx(0.2, rel=0.08)


def test_a_draw_lasts_from_one_october_to_the_next():
    sea = MODEL.start("2000-10-01")
    first, *same, new = (
        error(sea, date) for date in ("2000-10-01", "2001-01-01", "2001-09-30", "2001-10-01")
    )
    assert same == [first, first]
    assert new != first


def test_the_quota_follows_the_estimate_by_seed_and_whatever_the_output_frequency():
    roles = {"fleet": SeasonalFleet(), "quota": ShareOfStock(share=0.1)}
    model = Model(CELL, step="10 d", fish=shoal((MATURE, 15, 100)), **MODEL.components, **roles)
    often, seldom, other = (
        model.run(start="2000-10-01", years=2, seed=seed, output_every=every)
        for seed, every in ((1, "10 d"), (1, "12 months"), (2, "12 months"))
    )
    estimates = often.estimated_biomass_kt.values
    assert often.catch_kt.values[1:] == pytest.approx(0.1 * estimates[:-1])
    assert (estimates != TRUE).all()
    assert (estimates == seldom.estimated_biomass_kt).all()
    assert (estimates != other.estimated_biomass_kt).all()
