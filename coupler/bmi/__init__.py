"""Any model as a CSDMS Basic Model Interface 2.0 object, and any such object as a component."""

from importlib.util import find_spec

if find_spec("bmipy") is None:
    raise ModuleNotFoundError(
        "The Basic Model Interface needs bmipy. Install it with: pip install 'mallotus[bmi]'",
        name="bmipy",
    )

from mallotus.coupler.bmi._interface import ModelBmi
from mallotus.coupler.bmi._wrapping import from_bmi

__all__ = ["ModelBmi", "from_bmi"]
