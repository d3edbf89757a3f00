"""Ready assemblies of components, one file each."""

from typing import TYPE_CHECKING

from mallotus.couplings.advice import advise
from mallotus.couplings.barents import barents_sea
from mallotus.couplings.huse import huse_2004
from mallotus.couplings.real_data import with_data
from mallotus.couplings.real_sea import in_real_sea
from mallotus.couplings.reed_balchen import reed_balchen_1982

if TYPE_CHECKING:
    from mallotus.couplings.hindcasting import hindcast

__all__ = [
    "advise",
    "barents_sea",
    "hindcast",
    "huse_2004",
    "in_real_sea",
    "reed_balchen_1982",
    "with_data",
]


def __getattr__(name: str) -> object:
    """Experiments bring in xarray and pandas, which building a model does not need."""
    if name != "hindcast":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mallotus.couplings.hindcasting import hindcast

    return hindcast
