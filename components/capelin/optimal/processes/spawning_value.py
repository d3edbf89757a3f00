"""What an egg is worth by place and date, found backwards from the fate of its larva.

Giske et al. 1992 ask for this, and give no equations. It is the adjoint of a forward model: eggs
lie still until they hatch; larvae drift (by upwind differences) and spread, grow with warmth and
food, and die less as they grow. Only being alive, large enough and in the right place at the end
counts.
"""

import math

import attrs
import numpy as np
import scipy
from numpy.typing import ArrayLike

from mallotus.components.capelin._shared.egg_laws import hatching_time
from mallotus.components.equations import q10_factor, saturation
from mallotus.coupler import Grid, ParameterError
from mallotus.coupler.arrays import Array, Indices

_LARGE_ENOUGH = 4  # widths above the viable length, where 98% are viable: the last length class


@attrs.frozen(kw_only=True)
class Larva:
    """The early life of a species."""

    hatch_length: float  # mm
    growth: float  # mm d-1, with all the food it wants, at 0 degC
    q10: float  # of growth
    half_food: float  # the food at which it grows half as fast
    death: float  # d-1 at the hatching length, from other causes than the predators given
    viable_length: float  # mm: half of those this long at the end of the season live on
    viable_width: float  # mm: the scale of the logistic rise of that share
    egg_death: float  # d-1
    hatching: tuple[float, float, float]  # the constants of `hatching_time`

    def __attrs_post_init__(self) -> None:
        positive = (self.hatch_length, self.q10, self.viable_width)
        rates = (self.growth, self.half_food, self.death, self.egg_death)
        if not (min(positive) > 0 and min(rates) >= 0 and self.hatch_length < self.viable_length):
            raise ParameterError(
                f"{self} cannot be. Give a positive hatch_length, q10 and viable_width, no "
                "negative rate, and a viable_length above the hatch_length."
            )
        if hatching_time(np.array(self.hatching[2]), *self.hatching) <= 0:
            raise ParameterError(f"With {self.hatching} eggs hatch in no time. Lower the warmest.")

    def growth_rate(self, temperature: Array, food: Array) -> Array:
        """In mm d-1, at a temperature (degC)."""
        return self.growth * q10_factor(temperature, self.q10) * saturation(food, self.half_food)

    def frailty(self, length: Array) -> Array:
        """The death rate at a length (mm) over that of a hatchling: it falls in proportion."""
        return np.asarray((length / self.hatch_length) ** -1)

    def viability(self, length: Array) -> Array:
        """The share that live on, of those with a length (mm) at the end of the season."""
        return np.asarray(scipy.special.expit((length - self.viable_length) / self.viable_width))


def spawning_value(
    grid: Grid,
    larva: Larva,
    *,
    days: float,
    current: ArrayLike,
    diffusivity: float,
    temperature: ArrayLike,
    food: ArrayLike,
    predation: ArrayLike,
    end_value: ArrayLike,
    classes: int = 45,
) -> Array:
    """The expected end value of an egg laid as each period begins, by (period, y, x).

    The season ends with the last period. Eggs that have not hatched by then are worth nothing, as
    are larvae that leave the grid.

    Args:
        grid: The sea.
        larva: The species.
        days: The length of each period.
        current: On faces, by period, in m d-1.
        diffusivity: In m2 d-1.
        temperature: By (period, y, x), in degC. The others broadcast to it.
        food: In the units of the larva's `half_food`.
        predation: The death rate (d-1) that predators add for a hatchling.
        end_value: A map of what a viable larva is worth at the end, such as 1 in the feeding area.
        classes: Of length. Sharing growth between them spreads lengths: the fewer, the more.
    """
    shape = np.shape(temperature)
    if not (0 < days < math.inf and 0 <= diffusivity < math.inf and classes >= 2):
        raise ParameterError(
            f"Cannot follow larvae with days={days}, diffusivity={diffusivity} and "
            f"classes={classes}. Give positive days, a diffusivity from 0, and 2 classes or more."
        )

    def at_sea(
        name: str, maps: ArrayLike, least: float = 0, full: tuple[int, ...] = shape
    ) -> Array:
        return _checked(name, np.broadcast_to(np.asarray(maps, float), full)[..., grid.wet], least)

    warmth = at_sea("temperature", temperature, -math.inf)
    faces = np.broadcast_to(np.asarray(current, float), (shape[0], *grid.face_shape))
    hatchling = _hatchling_value(
        larva,
        _Drift(grid, diffusivity, days),
        _checked("current", faces, -math.inf),
        larva.growth_rate(warmth, at_sea("food", food)) * days,
        (larva.death + at_sea("predation", predation)) * days,
        at_sea("end_value", end_value, full=grid.shape),
        classes,
    )
    value = np.zeros(shape)
    value[:, grid.wet] = _egg_value(larva, hatchling, warmth, days)
    return value


def _checked(name: str, values: Array, least: float) -> Array:
    if not (np.isfinite(values) & (values >= least)).all():
        wanted = "finite numbers" + (" from 0" if least == 0 else "")
        raise ParameterError(f"The larvae's {name} has impossible values. Give {wanted}.")
    return values


class _Drift:
    """The transpose of the stocks' upwind transport, among the wet cells."""

    def __init__(self, grid: Grid, diffusivity: float, days: float) -> None:
        j, i = np.nonzero(grid.wet)
        own = np.arange(len(j))
        number = np.full(np.add(grid.shape, 2), len(j))  # one more cell stands for all the rest
        number[j + 1, i + 1] = own
        beside = [number[j + 1, i + 2], number[j + 1, i], number[j + 2, i + 1], number[j, i + 1]]
        self._targets = np.stack([*beside, own], axis=1).ravel()
        self._sides: tuple[Indices, ...] = (  # the faces towards those four
            np.array([0, 0, 1, 1]),
            np.add.outer(j, [0, 0, 1, 0]),
            np.add.outer(i, [1, 0, 0, 0]),
        )
        self._outwards = np.array([1, -1, 1, -1])
        self._mixing = grid.exchange[self._sides] * diffusivity
        self._opening = grid.face_length[self._sides] * days / grid.area[j, i, None]

    def back(self, value: Array, current: Array) -> Array:
        """The value by (cell, class) before a period's drift, from that after it."""
        outflow = np.maximum(current[self._sides] * self._outwards, 0)
        leaving = (outflow + self._mixing) * self._opening
        total = leaving.sum(axis=1)
        count = max(1, math.ceil(total.max()))
        shares = np.column_stack([leaving / count, 1 - total / count]).ravel()
        cells = len(value)
        rows = np.append(np.arange(cells + 1), cells) * (len(shares) // cells)
        moves = scipy.sparse.csr_array((shares, self._targets, rows), shape=(cells + 1, cells + 1))
        value = np.pad(value, ((0, 1), (0, 0)))
        for _ in range(count):
            value = moves @ value
        return value[:-1]


def _hatchling_value(
    larva: Larva,
    drift: _Drift,
    current: Array,
    growth: Array,
    deaths: Array,
    end_value: Array,
    classes: int,
) -> Array:
    """By (start of each period and the end, cell). In a period larvae die, grow, and then drift."""
    longest = larva.viable_length + _LARGE_ENOUGH * larva.viable_width
    lengths, width = np.linspace(larva.hatch_length, longest, classes, retstep=True)
    value = np.outer(end_value, larva.viability(lengths))
    hatchling = np.empty((len(growth) + 1, len(end_value)))
    hatchling[-1] = value[:, 0]
    rows = np.arange(len(value))[:, None] * classes
    for period in reversed(range(len(growth))):
        value = drift.back(value, current[period])
        gain = growth[period, :, None]
        part, whole = np.modf(gain / width)
        reached = np.arange(classes) + whole.astype(np.intp)
        shorter, longer = (value.take(rows + np.minimum(reached + n, classes - 1)) for n in (0, 1))
        value = (1 - part) * shorter + part * longer
        value *= np.exp(-deaths[period, :, None] * larva.frailty(lengths + gain / 2))
        hatchling[period] = value[:, 0]
    return hatchling


def _egg_value(larva: Larva, hatchling: Array, temperature: Array, days: float) -> Array:
    """By (period, cell). An egg hatches when the shares of its hatching time add up to 1."""
    periods = np.arange(len(hatchling))
    developed = np.zeros(hatchling.shape)
    np.cumsum(days / hatching_time(temperature, *larva.hatching), axis=0, out=developed[1:])
    value = np.empty(temperature.shape)
    for cell, (stage, worth) in enumerate(zip(developed.T, hatchling.T, strict=True)):
        due = stage[:-1] + 1
        waited = (np.interp(due, stage, periods) - periods[:-1]) * days
        value[:, cell] = np.interp(due, stage, worth, right=0) * np.exp(-larva.egg_death * waited)
    return value
