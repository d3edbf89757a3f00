"""Dynamic optimisation over state, cell and time (Giske et al. 1992, Eqs 2-5), for any animal."""

from mallotus.components._equations.optimal.fate import Fate, follow
from mallotus.components._equations.optimal.moves import MOVES, SPAWN, STAY, neighbours_of
from mallotus.components._equations.optimal.policy import Policy, solve
from mallotus.components._equations.optimal.stage import Stage

__all__ = ["MOVES", "SPAWN", "STAY", "Fate", "Policy", "Stage", "follow", "neighbours_of", "solve"]
