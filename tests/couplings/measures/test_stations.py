"""A run is sampled where and when the stations were taken."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mallotus.components import barents_grid
from mallotus.coupler import DataError
from mallotus.couplings.measures import read_stations, sample_stations, score_stations

HEADER = "survey,date,lon_degE,lat_degN,capelin_nasc_m2_per_nmi2"
GRID = barents_grid(80)
RESULTS = xr.Dataset(
    {"capelin_biomass": (("time", "y", "x"), [0 * GRID.lat, GRID.lat - 70])},
    {"time": pd.to_datetime(["1990-03-01", "1990-09-01"])},
)


@pytest.fixture
def stations(tmp_path):
    rows = [f"autumn,2005-08-20,30,{lat},{lat - 70}" for lat in (72, 74, 76)]
    lines = [HEADER, *rows, "winter,2005-02-20,30,73,1"]
    (tmp_path / "stations.csv").write_text("\n".join(lines))
    return sample_stations(read_stations(tmp_path / "stations.csv"), RESULTS, GRID, any_year=True)


def test_a_model_that_matches_scores_fully(stations):
    score = score_stations(stations, "autumn")
    assert score.rank_correlation == pytest.approx(1)
    centres = [score.model_centre, score.echo_centre]
    np.testing.assert_allclose(centres, [[30, 70 + 56 / 12]] * 2, atol=0.02)
    assert score.distance_km < 2


def test_a_season_without_fish_is_refused(stations):
    with pytest.raises(DataError, match="'winter' have no echoes, or none of the model's"):
        score_stations(stations, "winter")


@pytest.mark.parametrize("text", [None, "a,b\n1,2", HEADER + "\nautumn,soon,30,72,1"])
def test_a_bad_file_is_refused(tmp_path, text):
    if text:
        (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(DataError, match=r"Cannot read stations .* with the columns survey, date"):
        read_stations(tmp_path / "bad.csv")
