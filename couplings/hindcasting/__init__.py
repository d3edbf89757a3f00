"""Forecasts of past Octobers' capelin biomass, each from the surveys before it."""

from mallotus.couplings.hindcasting.forecasts import hindcast
from mallotus.couplings.hindcasting.skill import Hindcast
from mallotus.couplings.hindcasting.surveying import Errors

__all__ = ["Errors", "Hindcast", "hindcast"]
