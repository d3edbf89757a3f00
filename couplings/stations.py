"""A run's capelin beside the echoes at survey stations, such as those of Fall et al. (2018)."""

import os

import numpy as np
import pandas as pd
import xarray as xr
from pyproj import Geod
from scipy.stats import spearmanr

from mallotus.coupler import DataError, Grid
from mallotus.coupler.arrays import Array

ECHO = "capelin_nasc_m2_per_nmi2"
_PLACE = ["lon_degE", "lat_degN"]
COLUMNS = ["survey", "date", *_PLACE, ECHO]


def read_stations(path: str | os.PathLike[str]) -> pd.DataFrame:
    """A CSV file with a row for each station. `survey` names its season, such as autumn."""
    try:
        table = pd.read_csv(path, usecols=COLUMNS, dtype=dict.fromkeys([*_PLACE, ECHO], float))
        return table.assign(date=pd.to_datetime(table.date, format="ISO8601")).dropna()
    except (OSError, ValueError) as error:
        raise DataError(
            f"Cannot read stations from {path}: {str(error).splitlines()[0]}. Give a CSV file "
            f"with the columns {', '.join(COLUMNS)}, and dates as in 2004-08-07."
        ) from None


def sampled(
    stations: pd.DataFrame, results: xr.Dataset, grid: Grid, *, any_year: bool = False
) -> pd.DataFrame:
    """The stations in the sea, with the `model` biomass at their place on the nearest record.

    With `any_year`, that is the same day in the run's last twelve months.
    """
    stations = stations.assign(model=np.nan)
    dates, end = stations.date, pd.Timestamp(results.time.values[-1])
    if any_year:
        dates = dates.map(lambda d: d + pd.DateOffset(years=end.year - d.year))
        dates = dates.where(dates <= end, dates - pd.DateOffset(years=1))
    for date, rows in stations.groupby(dates):
        field = results.capelin_biomass.sel(time=date, method="nearest").fillna(0).values
        stations.loc[rows.index, "model"] = grid.sample(field, rows.lon_degE, rows.lat_degN)
    return stations.dropna(subset="model")


def score(stations: pd.DataFrame, season: str) -> tuple[float, Array, Array, float]:
    """How well `sampled` stations agree in a season.

    It gives the rank correlation over boxes of 1 degree of latitude by 4 of longitude, the centres
    of mass (lon, lat) of the model and of the echoes, and the km between them.
    """
    chosen = stations[stations.survey == season]
    if not (chosen.model.any() and chosen[ECHO].any()):
        raise DataError(
            f"The stations of the survey {season!r} have no echoes, or none of the model's "
            "capelin. Name another survey, or check their places."
        )
    boxes = chosen.groupby([chosen.lat_degN // 1, chosen.lon_degE // 4])[[ECHO, "model"]].mean()
    ours, theirs = (
        np.average(chosen[_PLACE], axis=0, weights=chosen[weight]) for weight in ("model", ECHO)
    )
    apart = Geod(ellps="WGS84").inv(ours[0], ours[1], theirs[0], theirs[1])[2] / 1000
    return float(spearmanr(boxes[ECHO], boxes.model).statistic), ours, theirs, apart
