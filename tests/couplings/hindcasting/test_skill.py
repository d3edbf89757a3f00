from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mallotus.components import read_survey
from mallotus.couplings import Hindcast, HindcastErrors
from mallotus.couplings._studies.hindcast.skill import baselines

SURVEY = Path(__file__).parents[4] / "shared/data/stock/capelin_survey.csv"


def scored(table):
    return Hindcast(table, None, HindcastErrors(), ())


@pytest.mark.skipif(not SURVEY.exists(), reason="the real survey is not in ../shared/data")
def test_the_baselines_score_as_known_on_the_real_survey():
    table = baselines(read_survey(SURVEY), range(1982, 2008)).assign(forecast_kt=1.0)
    assert list(scored(table).scores.rms.round(2))[1:] == [0.96, 0.93]


def test_scores_leave_out_a_year_without_a_survey():
    forecast = 100 * np.exp([3.0, -1, 0])
    columns = {"forecast_kt": forecast, "low_kt": forecast / 3, "high_kt": forecast * 3}
    table = pd.DataFrame(columns, [2007, 2008, 2009]).assign(
        observed_kt=[100, 100, np.nan], persistence_kt=100, regression_kt=np.nan
    )
    results = scored(table)
    assert_allclose(results.scores, [[5**0.5, 1], [0, 0], [np.nan, np.nan]])
    assert results.coverage == "The 90% interval holds the survey in 1 of 2 years (50%)."
    assert "overlap 1982-2007" in results.overlap
    assert "(1 of 3)" in results.overlap
    assert "lie outside 1982-2007" in scored(table.loc[2008:]).overlap
