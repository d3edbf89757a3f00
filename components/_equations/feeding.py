"""How larvae and adults search for zooplankton and eat it (Reed & Balchen 1982, 3.3 b, 3.4 b)."""

import math
from typing import Any

import attrs
import numpy as np

from mallotus.components._equations.body import sphere_diameter
from mallotus.coupler import Step, parameter
from mallotus.coupler.arrays import Array, Mask
from mallotus.cython_kernels import feeding

_PAPER = "Reed & Balchen 1982, 3.3 b"
_M3_PER_MM3 = 1e-9


def search_speed() -> Any:
    """Declare the swimming speed while searching as a parameter."""
    return parameter(86_400, "d-1", "body lengths swum while searching", source=_PAPER)


def gape() -> Any:
    """Declare the mouth's diameter as a parameter."""
    return parameter(0.05, "1", "mouth diameter over length", bounds=(0, 1), source=_PAPER)


def prey_density() -> Any:
    """Declare the density of a prey's body as a parameter."""
    return parameter(1.1e-3, "g mm-3", "density of a prey's body", positive=True, source=_PAPER)


def search_rate(length: Array, speed: float) -> Array:
    """Water searched (m3 d-1) at a length (mm) and a speed (body lengths a day): V of 3.3 b."""
    return 2 / 3 * math.pi * length**3 * speed * _M3_PER_MM3


def edible(prey_mass: Array, density: float, mouth: Array, smallest: Array) -> Mask:
    """By (fish, prey): whether a prey (g) fits the mouth (mm) and is worth catching (g)."""
    return np.asarray(
        (sphere_diameter(prey_mass, density) <= mouth[:, None]) & (prey_mass >= smallest[:, None])
    )


@attrs.frozen(eq=False)
class Diet:
    """What fish of each length can eat. They take the largest prey first."""

    prey_mass: Array  # g
    clearance: Array  # m3 d-1, by (length, prey)
    appetite: Array  # g d-1, by length
    layer: float  # m: the thickness of the water that the prey is spread through

    def feed(self, now: Step, fish: Array, prey: Array, supply: Array) -> tuple[Array, Array]:
        """Prey eaten in this step (m-2) by (prey, y, x), and rations (g d-1) by (length, y, x).

        `fish` and `prey` are numbers (m-2), and `supply` is the most that may be eaten (m-2).
        """
        order = np.argsort(-self.prey_mass, kind="stable")
        mass = self.prey_mass[order, None]
        eaten, ration = feeding.feed(
            np.ascontiguousarray(fish.reshape(len(fish), -1)),
            prey[order].reshape(len(order), -1) * (mass / self.layer),
            supply[order].reshape(len(order), -1) * (mass / now.days),
            self.clearance.take(order, axis=1),
            self.appetite,
            now.threads,
        )
        numbers = (eaten * (now.days / mass))[order.argsort()]
        return numbers.reshape(prey.shape), ration.reshape(fish.shape)
