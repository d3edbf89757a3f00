"""A run's capelin beside the echoes at survey stations, such as those of Fall et al. (2018)."""

import os

import attrs
import numpy as np
import pandas as pd
import xarray as xr
from pyproj import Geod

from mallotus.coupler import DataError, Grid

ECHO = "capelin_nasc_m2_per_nmi2"
_PLACE = ["lon_degE", "lat_degN"]
COLUMNS = ["survey", "date", *_PLACE, ECHO]
_BOX = (4, 1)  # degrees of longitude and latitude, over which stations are averaged


@attrs.frozen(kw_only=True)
class StationScore:
    """How well a run's capelin agree with the echoes of one survey.

    Attributes:
        rank_correlation: Spearman's, over boxes of 1 degree of latitude by 4 of longitude.
        model_centre: The model's centre of mass at the stations, as longitude and latitude.
        echo_centre: That of the echoes.
        distance_km: Between the two.
    """

    rank_correlation: float
    model_centre: tuple[float, float]
    echo_centre: tuple[float, float]
    distance_km: float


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


def sample_stations(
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


def score_stations(stations: pd.DataFrame, survey: str) -> StationScore:
    """Score what `sample_stations` returned, for one name in its column `survey`."""
    from scipy.stats import spearmanr  # slow to import

    chosen = stations[stations.survey == survey]
    if not (chosen.model.any() and chosen[ECHO].any()):
        raise DataError(
            f"The stations of the survey {survey!r} have no echoes, or none of the model's "
            "capelin. Name another survey, or check their places."
        )
    box = [chosen[place] // size for place, size in zip(_PLACE, _BOX, strict=True)]
    boxes = chosen.groupby(box)[[ECHO, "model"]].mean()
    ours, theirs = _centre(chosen, "model"), _centre(chosen, ECHO)
    _, _, metres = Geod(ellps="WGS84").inv(*ours, *theirs)
    return StationScore(
        rank_correlation=float(spearmanr(boxes[ECHO], boxes.model).statistic),
        model_centre=ours,
        echo_centre=theirs,
        distance_km=metres / 1000,
    )


def _centre(stations: pd.DataFrame, weight: str) -> tuple[float, float]:
    lon, lat = np.average(stations[_PLACE], axis=0, weights=stations[weight])
    return float(lon), float(lat)
