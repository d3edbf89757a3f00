"""The rules that set the quota."""

import numpy as np
import pytest
from kits.component_rigs import start
from scipy import stats

from mallotus.components import Escapement, ShareOfStock
from mallotus.components.variables import CAPELIN_BIOMASS_AT_AGE, MATURE
from mallotus.coupler import held


def test_the_quota_is_a_share_of_the_fish_aged_one_and_older():
    sea = start(quota=ShareOfStock(share=0.25), stock=held(CAPELIN_BIOMASS_AT_AGE, 1))
    assert sea.get("quota") == pytest.approx(0.25 * 2 * 6 * 22)


def escapement(maturing, **settings):
    biomass = np.full(CAPELIN_BIOMASS_AT_AGE.shape(start().model.grid), 50.0)
    biomass[MATURE] = maturing / biomass[MATURE].size
    sea = start(quota=Escapement(**settings), stock=held(CAPELIN_BIOMASS_AT_AGE, biomass))
    return float(sea.get("quota"))


@pytest.mark.parametrize(("limit", "chance"), [(200, 0.95), (400, 0.8)])
def test_the_escapement_quota_leaves_the_chance_asked_for(limit, chance):
    catch = escapement(2000, limit=limit, chance=chance, survival=0.5, cv=0.3, lead=91)
    unfished = stats.lognorm(np.log(1.09) ** 0.5, scale=1000 / 1.09**0.5)
    assert (unfished.mean(), unfished.std()) == pytest.approx((1000, 300))
    assert unfished.sf(limit + catch * 0.5**0.5) == pytest.approx(chance)


def test_the_fishery_is_closed_when_too_few_are_maturing():
    assert escapement(399, survival=0.5, cv=0) == 0 < escapement(401, survival=0.5, cv=0)
