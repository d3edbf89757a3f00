"""Forecasts of past Octobers' capelin biomass, each from the surveys before it."""

from mallotus.couplings._studies.hindcast.forecasts import hindcast
from mallotus.couplings._studies.hindcast.record import RECORD, read_hindcast
from mallotus.couplings._studies.hindcast.skill import Hindcast
from mallotus.couplings._studies.hindcast.surveying import HindcastErrors

__all__ = ["RECORD", "Hindcast", "HindcastErrors", "hindcast", "read_hindcast"]
