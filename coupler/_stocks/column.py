"""Sinking and mixing along a depth axis, in one implicit step."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler.arrays import Array, filled, ratio


class WaterColumn:
    """The layers of an axis, in metres. Values are shaped (layer, ...)."""

    def __init__(self, axis: Axis, space: tuple[int, ...]) -> None:
        if not units.convertible(axis.trait.units, "m") or len(axis.edges or axis.values) < 2:
            raise ContractError(
                f"The axis {axis.name!r} is no depth axis. Make one as in "
                "Axis.between(Trait('depth', 'm'), [0, 10, 20])."
            )
        metres, centres = units.conversion(axis.trait.units, "m"), axis.centres
        beyond = np.pad(centres, 1, mode="reflect", reflect_type="odd")
        edges = metres(np.array(axis.edges) if axis.edges else (beyond[:-1] + beyond[1:]) / 2)
        if not (np.diff(edges) > 0).all():
            raise ContractError(f"The depths of {axis.name!r} must rise, from the surface down.")
        self._shape, upright = (len(axis), *space), (-1, *(1,) * len(space))
        self.thickness: Array = np.diff(edges).reshape(upright)

    def shares(
        self, speed: ArrayLike, diffusivity: ArrayLike, days: float, open_floor: bool
    ) -> tuple[Array, Array]:
        """The rates at which each layer passes its content down and up, times the step.

        The flux is that of Scharfetter and Gummel (1969), which is exact where the two balance.
        """
        sinking, mixing = self._by_layer(speed), self._by_layer(diffusivity)
        if not (np.isfinite(sinking).all() and ((mixing >= 0) & (mixing < np.inf)).all()):
            raise ContractError("Give a finite sinking speed, and a finite diffusivity from 0.")
        through = (sinking[:-1] + sinking[1:]) / 2
        resistance = self.thickness[:-1] * mixing[1:] + self.thickness[1:] * mixing[:-1]
        exchange = ratio(2 * mixing[:-1] * mixing[1:], resistance)  # two half layers in series
        exchange = exchange / scipy.special.exprel(ratio(np.abs(through), exchange))
        down, up = np.zeros((2, *self._shape))
        down[:-1], up[1:] = exchange + np.maximum(through, 0), exchange + np.maximum(-through, 0)
        down[-1] = np.maximum(sinking[-1], 0) * open_floor
        return down * days / self.thickness, up * days / self.thickness

    def _by_layer(self, values: ArrayLike) -> Array:
        given = np.asarray(values, dtype=float)
        if given.ndim == 1:
            given = given.reshape(-1, *(1,) * (len(self._shape) - 1))
        try:
            return filled(given, self._shape)
        except ValueError:
            raise ContractError(
                f"A speed or a diffusivity is shaped {np.shape(values)}. Give a number, one for "
                f"each layer, or an array that broadcasts to {self._shape}."
            ) from None


def move(amounts: Array, down: Array, up: Array) -> Array:
    """Take a backward Euler step in place, and return what left through the floor.

    The elimination never subtracts, so no step is long enough to lose mass or turn it negative.
    """
    pivots, spare = np.empty(down.shape), np.ones(down.shape[1:])
    pivots[0] = spare + down[0]
    for layer in range(1, len(amounts)):
        spare = 1 + up[layer] * spare / pivots[layer - 1]
        pivots[layer] = spare + down[layer]
        amounts[layer] += amounts[layer - 1] * (down[layer - 1] / pivots[layer - 1])
    amounts[-1] /= pivots[-1]
    for layer in range(len(amounts) - 2, -1, -1):
        amounts[layer] = (amounts[layer] + up[layer + 1] * amounts[layer + 1]) / pivots[layer]
    return np.asarray(down[-1] * amounts[-1])
