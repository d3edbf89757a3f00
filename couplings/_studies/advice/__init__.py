"""Catch advice: the largest winter catch that leaves enough capelin to spawn."""
