"""Many runs of any assembly: ensembles, sensitivity, calibration, updating, convergence."""

from mallotus.coupler.experiments._calibration import Calibration, calibrate
from mallotus.coupler.experiments._convergence import Convergence, converge
from mallotus.coupler.experiments._engine import Engine
from mallotus.coupler.experiments._ensemble_results import early_ends, failures, open_ensemble
from mallotus.coupler.experiments._ensembles import ensemble
from mallotus.coupler.experiments._experiment import Experiment
from mallotus.coupler.experiments._failures import EngineError, Failure
from mallotus.coupler.experiments._least_squares import Fold, LeastSquares, least_squares
from mallotus.coupler.experiments._ranges import Between
from mallotus.coupler.experiments._sensitivity import sensitivity
from mallotus.coupler.experiments._updating.cycle import update
from mallotus.coupler.experiments._updating.measured import Measured
from mallotus.coupler.experiments._updating.targets import Estimated, Groups, Scalar, State, Totals

__all__ = [
    "Between",
    "Calibration",
    "Convergence",
    "Engine",
    "EngineError",
    "Estimated",
    "Experiment",
    "Failure",
    "Fold",
    "Groups",
    "LeastSquares",
    "Measured",
    "Scalar",
    "State",
    "Totals",
    "calibrate",
    "converge",
    "early_ends",
    "ensemble",
    "failures",
    "least_squares",
    "open_ensemble",
    "sensitivity",
    "update",
]
