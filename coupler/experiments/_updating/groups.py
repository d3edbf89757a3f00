"""A target for few members and large errors, which chance correlations cannot spoil."""

import math
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._updating import kalman
from mallotus.coupler.experiments._updating.measured import Evidence, Measured
from mallotus.coupler.experiments._updating.targets import Totals


@attrs.frozen
class Groups(Totals):
    """Totals in which each series scales the classes that it selects, all alike, and no others.

    Args:
        shared_noise: The standard deviation, by class, of a yearly error that all classes share.
        surprise: The most standard deviations that an observation may lie from its forecast. If
            it lies further, the members' spread in that group is widened until it does not.
    """

    shared_noise: ArrayLike = attrs.field(default=0.0, kw_only=True)
    surprise: float = attrs.field(default=math.inf, kw_only=True)

    def _check_series(self, measured: Sequence[Measured]) -> None:
        """Refuse series that are not separate groups of its classes, compared in logs."""
        if not self.surprise > 0:
            raise ParameterError(f"surprise is {self.surprise!r}. Give a number above 0.")
        taken = np.zeros([len(axis) for axis in self.by], bool)
        for series in measured:
            if series.sd is None and series.cv is None:
                continue
            if series.cv is None or series.of or set(series.select) - {a.name for a in self.by}:
                raise ParameterError(
                    f"{series.name!r} is no group of {self.label}. Give it a cv, and select "
                    "classes of those axes; or use Totals."
                )
            if (taken & self._classes(series)).any():
                raise ParameterError(
                    f"{series.name!r} shares classes of {self.label} with another series. Select "
                    "each class once, or use Totals."
                )
            taken |= self._classes(series)

    def _classes(self, series: Measured) -> NDArray[np.bool_]:
        """Which classes a series selects."""
        chosen = np.zeros([len(axis) for axis in self.by], bool)
        chosen[np.ix_(*map(series._places, self.by))] = True
        return chosen

    def _shifts(self, evidence: Sequence[Evidence], inflation: float) -> Array:
        """What to add to the logs, by member and class: a scalar analysis for each group."""
        shifts = np.zeros([len(evidence[0].forecasts), *map(len, self.by)])
        for series, forecasts, observed, sd in evidence:
            known = forecasts[~np.isnan(forecasts)]
            variance = known.var() * len(known) / (len(forecasts) - 1)  # as the analysis has it
            needed = ((observed - known.mean()) / self.surprise) ** 2 - sd**2
            widening = math.sqrt(max(inflation**2, needed / variance))
            logs = forecasts[:, None]
            shifts[:, self._classes(series)] = kalman.increments(
                logs, logs, np.array([observed]), np.array([sd]), widening
            )
        return shifts

    def _draws(self, random: np.random.Generator, members: int, *, initial: bool) -> Array:
        """The initial spread, or a year's noise, by member and class."""
        own, shared = (self.spread, 0.0) if initial else (self.noise, self.shared_noise)
        shape = [len(axis) for axis in self.by]
        sd = np.broadcast_to(np.asarray(own, float), shape)
        normal = _balanced(random, members, 1 + int(np.count_nonzero(sd)))
        draws = np.multiply.outer(normal[:, 0], np.broadcast_to(shared, shape))
        draws[:, sd > 0] += normal[:, 1:] * sd[sd > 0]
        return np.asarray(draws)

    def _deviations(self) -> dict[str, ArrayLike]:
        return {**super()._deviations(), "shared noise": self.shared_noise}


def _balanced(random: np.random.Generator, members: int, count: int) -> Array:
    """Draws with mean 0 and variance 1 exactly; uncorrelated too, if there are enough members."""
    draws = random.standard_normal((members, count))
    draws -= draws.mean(axis=0)
    if count < members:
        left, _, right = np.linalg.svd(draws, full_matrices=False)
        draws = left @ right
    return np.asarray(draws / draws.std(axis=0, ddof=1))
