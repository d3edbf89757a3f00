"""Equations that many models share, as plain functions of numbers and arrays.

They convert no units. A day is a day of the year, 1.0 as 1 January begins, and the seasonal curves
repeat every `YEAR` days.
"""

from mallotus.components.equations._bioenergetics import Bioenergetics, q10_factor
from mallotus.components.equations._body import body_length, body_mass
from mallotus.components.equations._functional_responses import feeding_rate, saturation
from mallotus.components.equations._light import daylight, insolation, relative_light
from mallotus.components.equations._lognormal import log_sd, lognormal_factor
from mallotus.components.equations._seasons import (
    YEAR,
    days_apart,
    days_in_season,
    in_season,
    seasonal_bell,
    seasonal_cosine,
    seasonal_sine,
    seasonal_swing,
)
from mallotus.components.equations._vision import light_at_depth, visual_range

__all__ = [
    "YEAR",
    "Bioenergetics",
    "body_length",
    "body_mass",
    "daylight",
    "days_apart",
    "days_in_season",
    "feeding_rate",
    "in_season",
    "insolation",
    "light_at_depth",
    "log_sd",
    "lognormal_factor",
    "q10_factor",
    "relative_light",
    "saturation",
    "seasonal_bell",
    "seasonal_cosine",
    "seasonal_sine",
    "seasonal_swing",
    "visual_range",
]
