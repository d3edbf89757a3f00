"""How larvae and adults search for zooplankton and eat it (Reed & Balchen 1982, 3.3 b, 3.4 b)."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import attrs
import numpy as np

from mallotus.coupler import Step, parameter
from mallotus.coupler.arrays import Array, Mask
from mallotus.cython_kernels import feeding

_PAPER = "Reed & Balchen 1982, 3.3 b"
_M3_PER_MM3 = 1e-9


@attrs.frozen(kw_only=True, slots=False)
class Searching:
    """The constants that larvae and adults search by."""

    search_speed: float = parameter(
        86_400, "d-1", "body lengths swum while searching", source=_PAPER
    )
    gape: float = parameter(0.05, "1", "mouth diameter over length", bounds=(0, 1), source=_PAPER)
    prey_density: float = parameter(
        1.1e-3, "g mm-3", "density of a prey's body", positive=True, source=_PAPER
    )


def search_rate(length: Array, speed: float) -> Array:
    """Water searched (m3 d-1) at a length (mm) and a speed (body lengths a day): V of 3.3 b."""
    return 2 / 3 * math.pi * length**3 * speed * _M3_PER_MM3


def edible(prey_mass: Array, density: float, mouth: Array, smallest: Array) -> Mask:
    """By (fish, prey): whether a prey (g) fits the mouth (mm) and is worth catching (g)."""
    return np.asarray(
        (sphere_diameter(prey_mass, density) <= mouth[:, None]) & (prey_mass >= smallest[:, None])
    )


class Diet:
    """What fish of each length can eat. They take the largest prey first.

    Args:
        prey_mass: g.
        clearance: m3 d-1, by (length, prey).
        appetite: g d-1, by length.
        layer: The thickness (m) of the water that the prey is spread through.
    """

    def __init__(self, prey_mass: Array, clearance: Array, appetite: Array, layer: float) -> None:
        self._order = np.argsort(-prey_mass, kind="stable")
        self._given_order = self._order.argsort()
        self._mass, self._appetite = prey_mass[self._order, None], appetite
        self._clearance = clearance.take(self._order, axis=1)
        self._mass_per_metre = self._mass / layer

    def feed(self, now: Step, fish: Array, prey: Array, supply: Array) -> tuple[Array, Array]:
        """Prey eaten in this step (m-2) by (prey, y, x), and rations (g d-1) by (length, y, x).

        `fish` and `prey` are numbers (m-2), and `supply` is the most that may be eaten (m-2).
        """
        maps = len(prey), -1
        eaten, ration = feeding.feed(
            np.ascontiguousarray(fish.reshape(len(fish), -1)),
            prey.take(self._order, axis=0).reshape(maps) * self._mass_per_metre,
            supply.take(self._order, axis=0).reshape(maps) * (self._mass / now.days),
            self._clearance,
            self._appetite,
            now.threads,
        )
        numbers = (eaten * (now.days / self._mass)).take(self._given_order, axis=0)
        return numbers.reshape(prey.shape), ration.reshape(fish.shape)


@lru_cache(maxsize=16)
def diet(of: Callable[[Array], Diet], *prey_mass: float) -> Diet:
    """A component's diet, worked out anew only when the masses of its prey change."""
    return of(np.array(prey_mass))


def sphere_diameter(mass: Any, density: float) -> Any:
    """Diameter (mm) of a round prey of some mass (g) and density (g mm-3)."""
    return (6 * mass / (math.pi * density)) ** (1 / 3)
