"""Models and components by name, as the command line finds them, plug-ins included."""

from mallotus.coupler._model.catalogue import components, couplings
from mallotus.coupler._model.description import describe
from mallotus.coupler._model.loading import load_component, load_model, make_component

__all__ = ["components", "couplings", "describe", "load_component", "load_model", "make_component"]
