"""The report's plots, for notebooks.

Each returns a matplotlib Figure. A plot of runs takes one run's results, or several to compare (a
list, or a dict that names them), and raises `NothingToPlotError` if none holds what it shows.
"""

from mallotus.coupler.report import (
    bands,
    calibration_fit,
    coupling_graph,
    fates,
    food_web,
    map_of,
    sensitivity_indices,
    stock_totals,
    trait_histories,
)
from mallotus.coupler.report.drawing import NothingToPlotError
from mallotus.couplings._studies.advice.plots import risk_against_catch, stock_by_month
from mallotus.couplings._studies.capelin_plots import (
    age_length,
    numbers_by_age,
    rates,
    stock_through_time,
)
from mallotus.couplings._studies.hindcast.plots import hindcast_errors, hindcast_forecasts

__all__ = [
    "NothingToPlotError",
    "age_length",
    "bands",
    "calibration_fit",
    "coupling_graph",
    "fates",
    "food_web",
    "hindcast_errors",
    "hindcast_forecasts",
    "map_of",
    "numbers_by_age",
    "rates",
    "risk_against_catch",
    "sensitivity_indices",
    "stock_by_month",
    "stock_through_time",
    "stock_totals",
    "trait_histories",
]
