"""An ensemble Kalman filter for any assembly."""

from mallotus.coupler.experiments._updating.cycle import update
from mallotus.coupler.experiments._updating.groups import Groups
from mallotus.coupler.experiments._updating.measured import Measured
from mallotus.coupler.experiments._updating.targets import Estimated, State, Totals

__all__ = ["Estimated", "Groups", "Measured", "State", "Totals", "update"]
