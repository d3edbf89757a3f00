"""Forecasts of past Octobers' capelin biomass, each from the surveys before it."""
