"""Sunlight by latitude and season."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mallotus.components.equations._seasons import seasonal_cosine, seasonal_sine
from mallotus.coupler.arrays import Array

_TILT = math.radians(23.44)
_SPRING_EQUINOX, _MIDSUMMER, _PERIHELION = 81, 172, 3  # days of the year
_ECCENTRICITY = 0.0167


def _declination(day: float) -> float:
    """The sun's angle (rad) north of the equator, good to about a degree."""
    return _TILT * seasonal_sine(day, _SPRING_EQUINOX)


def _sunset(latitude: ArrayLike, day: float) -> Array:
    """The hour angle of sunset (rad): 0 in the polar night, and pi under the midnight sun."""
    cosine = -np.tan(np.radians(latitude)) * math.tan(_declination(day))
    return np.asarray(np.arccos(np.clip(cosine, -1, 1)))


def daylight(latitude: ArrayLike, day: float) -> Array:
    """The share of a day of the year with the sun up, at a latitude (degrees north).

    Twilight does not count.
    """
    return _sunset(latitude, day) / math.pi


def insolation(latitude: ArrayLike, day: float) -> Array:
    """The day's mean sunlight above the air at a latitude (degrees), over the solar constant."""
    place, sun, sunset = np.radians(latitude), _declination(day), _sunset(latitude, day)
    height = sunset * np.sin(place) * math.sin(sun) + np.cos(place) * math.cos(sun) * np.sin(sunset)
    nearness = 1 + 2 * _ECCENTRICITY * seasonal_cosine(day, _PERIHELION)
    return np.asarray(nearness * np.maximum(height, 0) / math.pi)  # rounding, at the night's edge


@lru_cache(maxsize=1024)
def relative_light(latitude: float, day: float) -> float:
    """The day's sunlight at a northern latitude (degrees), as a share of that at midsummer."""
    return float(insolation(latitude, day) / insolation(latitude, _MIDSUMMER))
