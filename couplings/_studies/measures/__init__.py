"""Measures by which to judge a run."""
