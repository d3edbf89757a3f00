"""Trust-region steps down a surface of residuals, and the spread of the point they reach."""

from contextlib import suppress
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._residuals import Surface

LOSSES = ("linear", "soft_l1", "huber", "cauchy", "arctan")

# SciPy scales its first step by the distance from 0, so it is shown the ranges as 1 to 2.
_SHIFT = 1.0
_NEGLIGIBLE = 1e-12


class _SpentError(Exception):
    """The iterations are used up."""


@attrs.frozen
class Descent:
    """One cost to minimise: the loss of the kept residuals, and of the prior's."""

    surface: Surface
    kept: NDArray[np.bool_]
    loss: str
    loss_scale: float
    prior: float
    tolerance: float

    def descend(self, start: Array, iterations: int) -> tuple[Array, bool]:
        """The best position after at most so many steps, and whether the search had settled."""
        path: list[Array] = []

        def residuals(position: Array) -> Array:
            if len(path) > iterations:
                raise _SpentError
            return self._residuals(position)

        def slopes(position: Array) -> Array:
            path.append(position)  # SciPy asks at each point that it accepts
            # No step is tried from the last point, so its slopes are not worth their runs.
            return self._slopes(path[min(len(path), iterations) - 1])

        settled = False
        with suppress(_SpentError):
            settled = self._solve(residuals, slopes, start).status > 0
        return path[-1], settled

    def standard_errors(self, position: Array) -> Array:
        """As shares of the ranges; infinite for what the residuals leave undetermined."""
        spare = int(self.kept.sum()) - len(position)
        if spare <= 0:
            return np.full(len(position), np.nan)
        here = self._solve(self._residuals, self._slopes, position, max_nfev=1)  # applies the loss
        _, sizes, directions = np.linalg.svd(here.jac, full_matrices=False)
        seen = sizes > _NEGLIGIBLE * sizes[0]
        variance = 2 * here.cost / spare * ((directions[seen].T / sizes[seen]) ** 2).sum(axis=1)
        unseen = (directions[~seen] ** 2).sum(axis=0) > _NEGLIGIBLE
        return np.where(unseen, np.inf, np.sqrt(variance))

    def _residuals(self, position: Array) -> Array:
        pull = self.prior * (2 * position - 1)
        return np.concatenate([self.surface.at(position)[self.kept], pull])

    def _slopes(self, position: Array) -> Array:
        pull = 2 * self.prior * np.eye(len(position))
        return np.vstack([self.surface.slopes(position)[self.kept], pull])

    def _solve(self, residuals: Any, slopes: Any, start: Array, **more: Any) -> Any:
        from scipy.optimize import least_squares  # slow to import

        options: dict[str, Any] = {
            "bounds": (_SHIFT, _SHIFT + 1),
            "loss": self.loss,
            "f_scale": self.loss_scale,
            "ftol": self.tolerance,
            "xtol": self.tolerance / np.linalg.norm(start + _SHIFT),
            "gtol": np.finfo(float).eps,  # it depends on the units, so only a flat surface meets it
        }

        def shifted(function: Any) -> Any:
            return lambda x: function(x - _SHIFT)

        return least_squares(shifted(residuals), start + _SHIFT, shifted(slopes), **options | more)
