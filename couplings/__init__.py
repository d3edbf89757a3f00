"""Ready assemblies of components, one file each."""

from mallotus.couplings.advice import advise
from mallotus.couplings.barents import barents_sea
from mallotus.couplings.giske import giske_1992, optimal_life
from mallotus.couplings.hindcasting import hindcast
from mallotus.couplings.huse import huse_2004
from mallotus.couplings.huse_evolving import huse_1998
from mallotus.couplings.real_data import with_data
from mallotus.couplings.real_sea import in_real_sea
from mallotus.couplings.reed_balchen import reed_balchen_1982

__all__ = [
    "advise",
    "barents_sea",
    "giske_1992",
    "hindcast",
    "huse_1998",
    "huse_2004",
    "in_real_sea",
    "optimal_life",
    "reed_balchen_1982",
    "with_data",
]
