"""The report's plots, for notebooks.

Each takes one run's results, or several to compare (a list, or a dict that names them), and
returns a matplotlib Figure.
"""

from mallotus.couplings.plots._advice import risk_against_catch
from mallotus.couplings.plots._budgets import fates, rates
from mallotus.couplings.plots._calibration import calibration_fit
from mallotus.couplings.plots._ensembles import bands
from mallotus.couplings.plots._hindcasts import hindcast_errors, hindcast_forecasts
from mallotus.couplings.plots._maps import map_of
from mallotus.couplings.plots._runs import NothingToPlotError
from mallotus.couplings.plots._sensitivity import sensitivity_indices
from mallotus.couplings.plots._series import stock_through_time, stock_totals
from mallotus.couplings.plots._structure import age_length, numbers_by_age
from mallotus.couplings.plots._traits import trait_histories
from mallotus.couplings.plots._wiring import coupling_graph

__all__ = [
    "NothingToPlotError",
    "age_length",
    "bands",
    "calibration_fit",
    "coupling_graph",
    "fates",
    "hindcast_errors",
    "hindcast_forecasts",
    "map_of",
    "numbers_by_age",
    "rates",
    "risk_against_catch",
    "sensitivity_indices",
    "stock_through_time",
    "stock_totals",
    "trait_histories",
]
