"""Factors between the units that the equations are written in."""

MM_IN_CM, CM_IN_M, MM_IN_M = 10, 100, 1000
GRAMS_IN_KG, KG_IN_KT, GRAMS_IN_KT = 1e3, 1e6, 1e9
SECONDS_IN_DAY, DAYS_IN_YEAR = 86_400, 365.25
