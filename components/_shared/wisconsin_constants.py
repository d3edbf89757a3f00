"""A species' bioenergetic constants as a component's parameters, by their customary symbols."""

import math
from typing import Any

from mallotus.components.equations import Bioenergetics
from mallotus.coupler import contract_of, parameter

_SIGNED, _SIZE, _SHARE, _WATER = (-2, 2), (0, math.inf), (0, 1), (-3, 45)
_LOGISTIC = (1e-6, 0.97)  # below the plateau of 0.98

# By symbol: units, meaning and bounds. Some symbols mean another thing in each form of equation.
_CONSTANTS: dict[str, tuple[str, str, tuple[float, float]]] = {
    "CA": ("d-1", "full ration of a 1 g fish at its best, over its mass", _SIZE),
    "CB": ("1", "exponent of mass in that share", _SIGNED),
    "CQ": ("1", "the ration's Q10, or in form 3 the degC at which it is CK1", _WATER),
    "CTO": ("degC", "the ration is greatest from here", _WATER),
    "CTM": ("degC", "feeding stops here, or in form 3 begins to fall", _WATER),
    "CTL": ("degC", "the ration has fallen to CK4 here", _WATER),
    "CK1": ("1", "share of the greatest ration in the cold, at CQ", _LOGISTIC),
    "CK4": ("1", "share of the greatest ration in the heat, at CTL", _LOGISTIC),
    "RA": ("d-1", "oxygen that a resting 1 g fish uses, over its mass", _SIZE),
    "RB": ("1", "exponent of mass in that share", _SIGNED),
    "RQ": ("1", "respiration's Q10, or in form 1 its relative rise per degC", _SIZE),
    "RTO": ("1", "degC of greatest respiration, or in form 1 its rise per cm s-1", _SIZE),
    "RTM": ("degC", "respiration stops here", _WATER),
    "RTL": ("degC", "swimming speed follows RK1 above this, and ACT below", _WATER),
    "RK1": ("cm s-1", "speed of a 1 g fish in warm water", _SIZE),
    "RK4": ("1", "exponent of mass in the speed", _SIGNED),
    "RK5": ("delta_degC-1", "relative rise of the speed in warm water", _SIGNED),
    "ACT": ("1", "active over resting respiration, or in form 1 cm s-1 at 1 g and 0 degC", _SIZE),
    "BACT": ("delta_degC-1", "relative rise of the speed in cold water", _SIGNED),
    "SDA": ("1", "share of the digested energy that digestion costs", _SHARE),
    "FA": ("1", "share of the eaten energy that is egested", _SHARE),
    "UA": ("1", "share of the digested energy that is excreted", _SHARE),
    "ED": ("J g-1", "energy density of the body", (100, 40_000)),
}


def constant(symbol: str, default: float, **basis: Any) -> Any:
    """Declare a species' constant as a parameter, with `source=`, `assumed=` or `fitted=`."""
    units, meaning, bounds = _CONSTANTS[symbol]
    return parameter(default, units, f"{symbol}: {meaning}", bounds=bounds, **basis)


def prey_energy(default: float, prey: str, why: str) -> Any:
    """Declare the energy density of a prey as a parameter."""
    return parameter(default, "J g-1", f"energy in {prey}", bounds=(0, 40_000), assumed=why)


def bioenergetics_of(component: object, **forms: int) -> Bioenergetics:
    """The model with the constants that a component has declared, in some forms."""
    constants = {
        symbol: getattr(component, name)
        for name, declared in contract_of(component).parameters.items()
        if (symbol := declared.about.partition(":")[0]) in _CONSTANTS
    }
    return Bioenergetics(constants | forms, type(component).__name__)
