"""The measures of Huse et al. (2004), on results whose answers are known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kits.component_rigs import CELL, CELL_AREA, pool

from mallotus.components import variables as v
from mallotus.coupler import DataError, Model, claims, component
from mallotus.couplings import measures


@component
class KilotonneADay:
    """A steady predator."""

    prey = claims(v.CAPELIN_BIOMASS, "kt m-2")

    def claim(self, now):
        now.claim(self.prey, now.days / CELL_AREA)


STEADY = Model(CELL, fish=pool(v.CAPELIN_BIOMASS, 1e3), cod=KilotonneADay())


def test_rms_compares_shares_over_the_cells_that_have_fish():
    assert measures.rms([2, 6, 0], [10, 30, 0]) == 0
    assert measures.rms([1, 1, 0, 0, np.nan], [0, 4, 4, 0, np.nan]) == pytest.approx(6**-0.5)


@pytest.mark.parametrize(
    ("observed", "message"),
    [([1, 2, 3], "Put both on one grid"), ([0, 0], "is empty"), ([2, -1], "negative values")],
)
def test_rms_refuses_bad_maps(observed, message):
    with pytest.raises(DataError, match=message):
        measures.rms([1, 2], observed)


@pytest.mark.parametrize("every", ["1 d", "1 months"])
def test_consumption_by_month_runs_across_the_ledger_year(every):
    results = STEADY.run(start="2001-08-01", days=122, output_every=every)
    assert measures.consumption_by_month(results).tolist() == pytest.approx([31, 30, 31, 30])


def test_consumption_needs_a_predator_and_records_within_months():
    results = STEADY.run(start="2001-08-01", days=60, output_every="20 d")
    with pytest.raises(DataError, match="Some records span two months"):
        measures.consumption_by_month(results)
    with pytest.raises(DataError, match="'fish' took no biomass"):
        measures.consumption_by_month(results, "fish")


def test_weight_at_age_pools_the_classes():
    dims = ("time", "age", "length")
    results = xr.Dataset(
        {
            "capelin_number_at_age": (dims, [[[1e9, 3e9], [0, 0]]]),
            "capelin_biomass_at_age": (dims, [[[2, 30], [0, 0]]], {"units": "Gg"}),
        }
    )
    np.testing.assert_array_equal(measures.weight_at_age(results), [[8, np.nan]])
    with pytest.raises(DataError, match=r"lack 'cod_biomass_at_age'\. Run a model with cod by age"):
        measures.weight_at_age(results, "cod")


def test_the_share_is_that_of_the_first_of_may():
    time = pd.date_range("2001-03-01", periods=16, freq="MS")
    results = xr.Dataset({"share_on_spawning_ground": ("time", np.arange(16) / 20)}, {"time": time})
    assert measures.share_reaching_ground(results).to_dict() == {2001: 0.1, 2002: 0.7}
    with pytest.raises(DataError, match="Run past 1 May"):
        measures.share_reaching_ground(results.isel(time=[0, 1]))
