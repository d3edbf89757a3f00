"""The Wisconsin model (Hewett and Johnson 1992): growth is food less its costs and respiration.

A component declares each of its species' constants with `constant`, by its customary symbol, and
`Species.of` gathers them.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler import ContractError, ParameterError, parameter
from mallotus.coupler._declarations.parameters import parameters_of
from mallotus.coupler.arrays import Array, filled
from mallotus.cython_kernels import bioenergetics as kernel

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
    "FB": ("1", "exponent of temperature in that share", _SIGNED),
    "FG": ("1", "its relative rise with the feeding level", _SIGNED),
    "UA": ("1", "share of the digested energy that is excreted", _SHARE),
    "UB": ("1", "exponent of temperature in that share", _SIGNED),
    "UG": ("1", "its relative rise with the feeding level", _SIGNED),
    "ED": ("J g-1", "energy density of the body", (100, 40_000)),
}
# For each form of each equation: the constants that it needs, and those that must be in order.
_FORMS = {
    "CEQ": {2: ("CA CB CQ CTO CTM", "CTO CTM"), 3: ("CA CB CK1 CK4", "CQ CTO CTM CTL")},
    "REQ": {1: ("RA RB RQ RTO RTL RK1 RK4 RK5 ACT BACT", ""), 2: ("RA RB RQ ACT", "RTO RTM")},
    "EGEQ": {1: ("FA ED", ""), 2: ("FA FB FG ED", "")},
    "EXEQ": {1: ("UA SDA", ""), 2: ("UA UB UG SDA", "")},
}


def constant(symbol: str, default: float, **basis: Any) -> Any:
    """Declare a species' constant as a parameter, with `source=`, `assumed=` or `fitted=`."""
    units, meaning, bounds = _CONSTANTS[symbol]
    return parameter(default, units, f"{symbol}: {meaning}", bounds=bounds, **basis)


def prey_energy(default: float, prey: str, why: str) -> Any:
    """Declare the energy density of a prey as a parameter."""
    return parameter(default, "J g-1", f"energy in {prey}", bounds=(0, 40_000), assumed=why)


class Species:
    """One species' constants, by symbol, with the forms CEQ, REQ, EGEQ and EXEQ among them.

    Masses are in g and temperatures in degC, as arrays that broadcast.
    """

    def __init__(self, constants: Mapping[str, float], name: str = "The species") -> None:
        given = {"EGEQ": 1, "EXEQ": 1, **constants}
        for equation, forms in _FORMS.items():
            if (form := given.get(equation)) not in forms:
                known = " or ".join(map(str, forms))
                raise ContractError(f"{name} has {equation} = {form}. Give {known}.")
            needed, rising = (symbols.split() for symbols in forms[int(given[equation])])
            if missing := [symbol for symbol in needed + rising if symbol not in given]:
                raise ContractError(f"{name} lacks {missing[0]}, for {equation} {form}. Add it.")
            for low, high in pairwise(rising):
                if given[low] >= given[high]:
                    raise ParameterError(
                        f"{name} has {low} = {given[low]:g} and {high} = {given[high]:g} degC. "
                        f"Make {low} the lower."
                    )
        for equation, q10 in (("CEQ", "CQ"), ("REQ", "RQ")):
            if given[equation] == 2 and given[q10] <= 1:
                raise ParameterError(f"{name} has {q10} = {given[q10]:g}. Give a Q10 above 1.")
        forms_used = {equation: int(given[equation]) for equation in _FORMS}
        self._constants = {**dict.fromkeys(_CONSTANTS, 0.0), **given, **forms_used}

    @classmethod
    def of(cls, component: object, **forms: int) -> "Species":
        """The constants that a component has declared, for some forms of the equations."""
        constants = {
            symbol: getattr(component, name)
            for name, declared in parameters_of(type(component)).items()
            if (symbol := declared.about.partition(":")[0]) in _CONSTANTS
        }
        return cls(constants | forms, type(component).__name__)

    def full_ration(self, mass: ArrayLike, temperature: ArrayLike, threads: int = 1) -> Array:
        """The most that a fish can eat, g d-1."""
        shape, (masses, temperatures) = _flat(mass, temperature)
        return kernel.full_ration(masses, temperatures, self._constants, threads).reshape(shape)

    def growth(
        self,
        mass: ArrayLike,
        temperature: ArrayLike,
        intake: ArrayLike,
        level: ArrayLike,
        threads: int = 1,
    ) -> Array:
        """Huse et al. 2004, Eq. 2: the gain (g d-1) on an intake (J d-1) at a feeding level."""
        shape, (masses, temperatures, intakes, levels) = _flat(mass, temperature, intake, level)
        energy = kernel.net_energy(masses, temperatures, intakes, levels, self._constants, threads)
        return energy.reshape(shape) / self._constants["ED"]


def _flat(*values: ArrayLike) -> tuple[tuple[int, ...], list[Array]]:
    shape = np.broadcast(*values).shape
    return shape, [filled(value, shape).ravel() for value in values]
