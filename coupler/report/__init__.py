"""The report, one page that works offline; its plots for any model; and ways to add to it."""

from mallotus.coupler.report._page import write_report
from mallotus.coupler.report._plots.budgets import fates
from mallotus.coupler.report._plots.calibration import calibration_fit
from mallotus.coupler.report._plots.ensembles import bands
from mallotus.coupler.report._plots.food_web import food_web
from mallotus.coupler.report._plots.graph import coupling_graph
from mallotus.coupler.report._plots.maps import map_of
from mallotus.coupler.report._plots.sensitivity import sensitivity_indices
from mallotus.coupler.report._plots.totals import stock_totals
from mallotus.coupler.report._plots.traits import trait_histories
from mallotus.coupler.report._topics import Headline, Page, Plot, Topic

__all__ = [
    "Headline",
    "Page",
    "Plot",
    "Topic",
    "bands",
    "calibration_fit",
    "coupling_graph",
    "fates",
    "food_web",
    "map_of",
    "sensitivity_indices",
    "stock_totals",
    "trait_histories",
    "write_report",
]
