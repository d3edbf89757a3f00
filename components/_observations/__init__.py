"""Observed series, read from users' tables into values that a component can hold."""

from mallotus.components._observations.assessments import Assessment, read_cod, read_herring
from mallotus.components._observations.catches import Catches, read_catches
from mallotus.components._observations.folder import Observations, read_observations
from mallotus.components._observations.survey import Survey, read_survey
from mallotus.components._observations.temperatures import Temperatures, read_temperatures

__all__ = [
    "Assessment",
    "Catches",
    "Observations",
    "Survey",
    "Temperatures",
    "read_catches",
    "read_cod",
    "read_herring",
    "read_observations",
    "read_survey",
    "read_temperatures",
]
