"""The measures by which Huse et al. (2004) judge a run, as functions of any run's results."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from mallotus.coupler import DataError

_GRAMS = {"g": 1.0, "kg": 1e3, "t": 1e6, "Gg": 1e9}


def rms(predicted: ArrayLike, observed: ArrayLike) -> float:
    """Eq. 10: how far apart two maps of abundance by cell are, each as shares of its total.

    The mean is over the cells where either has fish. NaN, as on land, counts as none.
    """
    maps = [np.nan_to_num(np.asarray(each, dtype=float)) for each in (predicted, observed)]
    if maps[0].shape != maps[1].shape:
        raise DataError(
            f"The maps are shaped {maps[0].shape} and {maps[1].shape}. Put both on one grid."
        )
    if any(each.min() < 0 or not each.any() for each in maps):
        raise DataError("A map is empty or has negative values. Give abundances, some above 0.")
    ours, theirs = (each / each.sum() for each in maps)
    return float(np.sqrt(((ours - theirs) ** 2).sum() / np.count_nonzero(ours + theirs)))


def share_reaching_ground(results: xr.Dataset) -> "pd.Series[float]":
    """By year, the share of mature capelin that had reached the spawning ground by 1 May."""
    share = _need(results, "share_on_spawning_ground", "capelin as individuals").to_series()
    dates = pd.DatetimeIndex(share.index)
    after = dates.month.isin(range(5, 10))
    if not after.any():
        raise DataError("The results have no record in May-September. Run past 1 May.")
    return share[after].groupby(dates.year[after].rename("year")).first()


def weight_at_age(results: xr.Dataset, species: str = "capelin") -> xr.DataArray:
    """Mean weight (g) by time and age; NaN for an age with no fish."""
    mass, number = (
        _need(results, f"{species}_{what}_at_age", f"{species} by age")
        for what in ("biomass", "number")
    )
    others = [dim for dim in number.dims if dim != "time" and not str(dim).endswith("age")]
    count = number.sum(others)
    weight = _GRAMS[mass.units] * mass.sum(others) / count.where(count > 0)
    return weight.rename("weight").drop_attrs(deep=False).assign_attrs(units="g")


def consumption_by_month(results: xr.Dataset, role: str = "cod") -> "pd.Series[float]":
    """The prey (kt) that a role took in each calendar month. It needs monthly records or more."""
    claims = results.filter_by_attrs(kind="claim", role=role, units="Gg")
    taken = [claims[name].to_series() for name in claims.data_vars if str(name).endswith("_taken")]
    if not taken:
        raise DataError(f"The role {role!r} took no biomass in these results. Name a predator.")
    so_far = pd.concat(taken, axis=1).sum(axis=1)
    dates = pd.DatetimeIndex(so_far.index)
    months = dates[:-1].to_period("M").rename("month")
    if (months != (dates[1:] - pd.Timedelta(seconds=1)).to_period("M")).any():
        raise DataError(
            "Some records span two months. Start on the first of a month, with monthly or daily "
            "output."
        )
    tally_goes_on = ~dates[:-1].isin(results["date"].values)  # it restarts with each ledger year
    eaten = so_far.to_numpy()[1:] - so_far.to_numpy()[:-1] * tally_goes_on
    return pd.Series(eaten, months, name="consumption_kt").groupby("month").sum()


def _need(results: xr.Dataset, name: str, what: str) -> xr.DataArray:
    if name not in results:
        raise DataError(f"The results lack {name!r}. Run a model with {what}.")
    return results[name]
