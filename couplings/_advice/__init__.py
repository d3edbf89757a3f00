"""Catch advice: the largest winter catch that leaves enough capelin to spawn."""

from mallotus.couplings._advice.record import ADVICE, NOTICE, Advice, read_advice
from mallotus.couplings._advice.search import advise

__all__ = ["ADVICE", "NOTICE", "Advice", "advise", "read_advice"]
