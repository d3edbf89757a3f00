"""Catch advice: the largest winter catch that leaves enough capelin to spawn."""

from mallotus.couplings._studies.advice.record import ADVICE, NOTICE, Advice, read_advice
from mallotus.couplings._studies.advice.search import advise

__all__ = ["ADVICE", "NOTICE", "Advice", "advise", "read_advice"]
