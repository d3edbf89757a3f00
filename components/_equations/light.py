"""Sunlight by latitude and season."""

import math
from functools import lru_cache

import numpy as np

from mallotus.components._equations.seasons import peak, wave
from mallotus.coupler.arrays import Array

_TILT = math.radians(23.44)
_SPRING_EQUINOX, _MIDSUMMER, _PERIHELION = 81, 172, 3  # days of the year
_ECCENTRICITY = 0.0167


def declination(day: float) -> float:
    """The sun's angle (rad) north of the equator, good to about a degree."""
    return _TILT * wave(day, _SPRING_EQUINOX)


def half_day(latitude: Array, day: float) -> Array:
    """The hour angle of sunset (rad): 0 in the polar night, and pi under the midnight sun."""
    cosine = -np.tan(np.radians(latitude)) * math.tan(declination(day))
    return np.asarray(np.arccos(np.clip(cosine, -1, 1)))


def insolation(latitude: Array, day: float) -> Array:
    """The day's mean sunlight on level ground above the atmosphere, over the solar constant."""
    place, sun, sunset = np.radians(latitude), declination(day), half_day(latitude, day)
    height = sunset * np.sin(place) * math.sin(sun) + np.cos(place) * math.cos(sun) * np.sin(sunset)
    nearness = 1 + 2 * _ECCENTRICITY * peak(day, _PERIHELION)
    return np.asarray(nearness * np.maximum(height, 0) / math.pi)  # rounding, at the night's edge


@lru_cache(maxsize=1024)
def relative_light(latitude: float, day: float) -> float:
    """The day's sunlight at a northern latitude, as a share of that at midsummer."""
    place = np.asarray(latitude)
    return float(insolation(place, day) / insolation(place, _MIDSUMMER))
