"""Models and components by name, as the command line finds them, plug-ins included."""

from mallotus.coupler._assembly.swaps import Swap, by_work
from mallotus.coupler._declarations.catalogue import components, couplings
from mallotus.coupler._model.description import describe, swaps
from mallotus.coupler._model.loading import load_component, load_model, make_component

__all__ = [
    "Swap",
    "by_work",
    "components",
    "couplings",
    "describe",
    "load_component",
    "load_model",
    "make_component",
    "swaps",
]
