"""What the studies of barents-sea share."""

import warnings

import numpy as np
import pandas as pd
from _checks import DATA, report

from mallotus.components import read_observations
from mallotus.coupler import MallotusWarning, Model
from mallotus.couplings import barents_sea, with_data

STOCK, FOOD_WEB = DATA / "stock", DATA / "food_web"
TABLES = read_observations(STOCK)

warnings.filterwarnings("ignore", ".* herring born before", MallotusWarning)


def real(resolution: float = 80) -> Model:
    """The model on the real series, from the first survey."""
    return with_data(barents_sea(resolution=resolution), TABLES).replace(start="1973-10-01")


def rms(values: pd.Series) -> float:
    """The root of the mean square."""
    return float(np.sqrt((values**2).mean()))


def report_skill(what: str, table: pd.DataFrame) -> None:
    """Score a hindcast's table, beside last year's survey."""
    error = np.log(table.forecast_kt / table.observed_kt)
    naive = rms(np.log(table.persistence_kt / table.observed_kt))
    report(what, f"RMS {rms(error):.3f}, mean {error.mean():+.2f}; last year's survey {naive:.2f}")
    inside = table.observed_kt.between(table.low_kt, table.high_kt)
    span = np.exp(np.log(table.high_kt / table.low_kt).mean())
    figure = f"{inside.sum()} of {len(inside)}; it spans a factor of {span:.1f}"
    report("  inside the interval", figure, 0.8 <= inside.mean() <= 0.97)
