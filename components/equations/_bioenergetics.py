"""What a fish gains from its food, and how warmth speeds it up."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler import ContractError, ParameterError
from mallotus.coupler.arrays import Array, filled
from mallotus.cython_kernels import bioenergetics as kernel

# For each form of each equation: the constants that it needs, and those that must be in order.
_FORMS = {
    "CEQ": {2: ("CA CB CQ CTO CTM", "CTO CTM"), 3: ("CA CB CK1 CK4", "CQ CTO CTM CTL")},
    "REQ": {1: ("RA RB RQ RTO RTL RK1 RK4 RK5 ACT BACT", ""), 2: ("RA RB RQ ACT", "RTO RTM")},
    "EGEQ": {1: ("FA ED", ""), 2: ("FA FB FG ED", "")},
    "EXEQ": {1: ("UA SDA", ""), 2: ("UA UB UG SDA", "")},
}
_SYMBOLS = " ".join(" ".join(form) for forms in _FORMS.values() for form in forms.values()).split()


class Bioenergetics:
    """The Wisconsin model (Hewett and Johnson 1992): growth is food less its costs and respiration.

    `constants` are one species', by their customary symbols, with the forms of the equations among
    them: CEQ (2 or 3), REQ (1 or 2), and EGEQ and EXEQ (1, the default, or 2). Messages use `name`.

    | Process | Form | Needs |
    |---|---|---|
    | Consumption | CEQ 2 | CA CB CQ CTO CTM |
    | | CEQ 3 | CA CB CQ CTO CTM CTL CK1 CK4 |
    | Respiration | REQ 1 | RA RB RQ RTO RTL RK1 RK4 RK5 ACT BACT |
    | | REQ 2 | RA RB RQ RTO RTM ACT |
    | Egestion | EGEQ 1 | FA, a fixed share of the food |
    | | EGEQ 2 | Also FB, the exponent of temperature, and FG, the rise with the feeding level |
    | Excretion | EXEQ 1 | UA, a fixed share of the digested food |
    | | EXEQ 2 | Also UB and UG, which act on UA as FB and FG do on FA |

    Every species also needs SDA, the share of the digested energy that digestion costs, and ED, the
    energy in its body (J g-1).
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
        self._constants = {**dict.fromkeys(_SYMBOLS, 0.0), **given, **forms_used}

    def full_ration(self, mass: ArrayLike, temperature: ArrayLike, threads: int = 1) -> Array:
        """The most that a fish can eat (g d-1) at a mass (g) and a temperature (degC)."""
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
        """The gain (g d-1) on an intake (J d-1) that is a share, `level`, of the full ration."""
        shape, (masses, temperatures, intakes, levels) = _flat(mass, temperature, intake, level)
        energy = kernel.net_energy(masses, temperatures, intakes, levels, self._constants, threads)
        return energy.reshape(shape) / self._constants["ED"]


def q10_factor(temperature: ArrayLike, q10: float) -> Array:
    """A rate at a temperature (degC) over that at 0 degC, if 10 degrees multiply it by `q10`."""
    return np.asarray(np.exp(np.multiply(temperature, np.log(q10) / 10)))


def _flat(*values: ArrayLike) -> tuple[tuple[int, ...], list[Array]]:
    shape = np.broadcast(*values).shape
    return shape, [filled(value, shape).ravel() for value in values]
