"""Observed series, read from users' tables into values that a component can hold."""
