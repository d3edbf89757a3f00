"""Many runs of any assembly: ensembles, sensitivity, calibration and updating."""

from mallotus.coupler.experiments.calibration import calibrate
from mallotus.coupler.experiments.engine import Engine
from mallotus.coupler.experiments.ensemble_results import open_ensemble
from mallotus.coupler.experiments.ensembles import ensemble
from mallotus.coupler.experiments.sensitivity import sensitivity
from mallotus.coupler.experiments.spans import Between
from mallotus.coupler.experiments.squares import least_squares
from mallotus.coupler.experiments.updating import Estimated, Groups, Measured, State, Totals, update

__all__ = [
    "Between",
    "Engine",
    "Estimated",
    "Groups",
    "Measured",
    "State",
    "Totals",
    "calibrate",
    "ensemble",
    "least_squares",
    "open_ensemble",
    "sensitivity",
    "update",
]
