"""Ready assemblies of components, one file each, and the studies made with them."""

from importlib import import_module
from typing import TYPE_CHECKING

from mallotus.couplings._barents_sea import barents_sea
from mallotus.couplings._giske_1992 import giske_1992, optimal_life
from mallotus.couplings._huse_1998 import huse_1998
from mallotus.couplings._huse_2004 import huse_2004
from mallotus.couplings._real_data import with_data, with_survey
from mallotus.couplings._real_sea import in_real_sea
from mallotus.couplings._reed_balchen_1982 import reed_balchen_1982

if TYPE_CHECKING:
    from mallotus.couplings._studies.advice.record import Advice, read_advice
    from mallotus.couplings._studies.advice.search import advise
    from mallotus.couplings._studies.hindcast.forecasts import hindcast
    from mallotus.couplings._studies.hindcast.record import read_hindcast
    from mallotus.couplings._studies.hindcast.skill import Hindcast
    from mallotus.couplings._studies.hindcast.surveying import HindcastErrors
else:

    def __getattr__(name: str) -> object:
        """The studies bring pandas and xarray, so they are imported at first use."""
        homes = ("advice.record", "advice.search", "hindcast.forecasts", "hindcast.record")
        for home in homes if name in __all__ else ():
            if found := getattr(import_module(f"{__name__}._studies.{home}"), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Advice",
    "Hindcast",
    "HindcastErrors",
    "advise",
    "barents_sea",
    "giske_1992",
    "hindcast",
    "huse_1998",
    "huse_2004",
    "in_real_sea",
    "optimal_life",
    "read_advice",
    "read_hindcast",
    "reed_balchen_1982",
    "with_data",
    "with_survey",
]
