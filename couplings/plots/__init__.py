"""The report's plots, for notebooks.

Each takes one run's results, or several to compare (a list, or a dict that names them), and
returns a matplotlib Figure.
"""

from mallotus.couplings.plots.advice import risk_against_catch
from mallotus.couplings.plots.budgets import fates, rates
from mallotus.couplings.plots.calibration import calibration_fit
from mallotus.couplings.plots.ensembles import bands
from mallotus.couplings.plots.hindcasts import hindcast_errors, hindcast_forecasts
from mallotus.couplings.plots.maps import map_of
from mallotus.couplings.plots.runs import NothingToPlotError
from mallotus.couplings.plots.sensitivity import sensitivity_indices
from mallotus.couplings.plots.series import stock_through_time, stock_totals
from mallotus.couplings.plots.structure import age_length, numbers_by_age
from mallotus.couplings.plots.traits import trait_histories
from mallotus.couplings.plots.wiring import coupling_graph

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
