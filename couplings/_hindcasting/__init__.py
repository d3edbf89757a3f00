"""Forecasts of past Octobers' capelin biomass, each from the surveys before it."""

from mallotus.couplings._hindcasting.forecasts import hindcast
from mallotus.couplings._hindcasting.record import RECORD, TABLE, read_hindcast
from mallotus.couplings._hindcasting.skill import Hindcast
from mallotus.couplings._hindcasting.surveying import HindcastErrors

__all__ = ["RECORD", "TABLE", "Hindcast", "HindcastErrors", "hindcast", "read_hindcast"]
