"""A run's capelin beside the echoes at the stations of 2004-07 (Fall et al. 2018)."""

import numpy as np
import pandas as pd
from _checks import DATA
from pyproj import Geod
from scipy.stats import spearmanr

ECHO = "capelin_nasc_m2_per_nmi2"


def sampled(results, grid, *, any_year=False):
    """The stations, with the model's biomass at their place on the nearest recorded day.

    With `any_year`, that is the same day in the run's last twelve months.
    """
    stations = pd.read_csv(DATA / "stations" / "stations.csv", parse_dates=["date"])
    dates, end = stations.date, pd.Timestamp(results.time.values[-1])
    if any_year:
        dates = dates.map(lambda d: d + pd.DateOffset(years=end.year - d.year))
        dates = dates.where(dates <= end, dates - pd.DateOffset(years=1))
    for date, rows in stations.groupby(dates):
        field = results.capelin_biomass.sel(time=date, method="nearest").fillna(0).values
        stations.loc[rows.index, "model"] = grid.sample(field, rows.lon_degE, rows.lat_degN)
    return stations.dropna(subset="model")


def boxes(stations):
    """Means in boxes of 1 degree of latitude by 4 of longitude."""
    box = [stations.lat_degN // 1, stations.lon_degE // 4 * 4]
    return stations.groupby(box)[[ECHO, "model"]].mean()


def score(stations, season):
    """The rank correlation over boxes, both centres of mass (lon, lat), and the km between them."""
    chosen = stations[stations.survey == season]
    centres = [
        np.average(chosen[["lon_degE", "lat_degN"]], axis=0, weights=chosen[weight])
        for weight in ("model", ECHO)
    ]
    apart = Geod(ellps="WGS84").inv(*centres[0], *centres[1])[2] / 1000
    return spearmanr(boxes(chosen)).statistic, *centres, apart
