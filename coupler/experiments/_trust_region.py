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
_NEGLIGIBLE, _CLOSELY = 1e-12, 1e-8
_FIRST_REACH = 0.05  # of a range
_PATIENCE = 2  # steps in a row that gain too little, since mended slopes may mislead once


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
    secant: bool = False

    def descend(self, start: Array, iterations: int) -> tuple[Array, bool]:
        """The best position after at most so many steps, and whether the search had settled."""
        if self.secant:
            return self._descend_by_secants(start, iterations)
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

    def _descend_by_secants(self, start: Array, iterations: int) -> tuple[Array, bool]:
        """Measure the slopes once, and mend them by each run's result (Broyden 1965)."""
        slopes, reach, idle = self._slopes(start), _FIRST_REACH, 0
        made = (at for at in self.surface.around(start) if np.isfinite(self.surface.at(at)).all())
        here = min([start, *made], key=lambda at: self._cost(self._residuals(at)))
        for _ in range(iterations):
            residuals = self._residuals(here)
            step = self._best_step(here, residuals, slopes, reach)
            if not step.any():
                return here, True
            found, expected = self._residuals(here + step), residuals + slopes @ step
            cost, gain = self._cost(residuals), -np.inf
            if np.isfinite(found).all():
                slopes = slopes + np.outer(found - expected, step) / (step @ step)
                gain = cost - self._cost(found)
            kept = gain / max(cost - self._cost(expected), _NEGLIGIBLE)  # of what was promised
            reach = np.abs(step).max() * (2 if kept > 0.6 else 1 if kept > 0.1 else 0.5)
            if gain > 0:
                here, idle = here + step, idle + 1 if gain < self.tolerance * cost else 0
            if idle == _PATIENCE or reach < self.tolerance:
                return here, True
        return here, False

    def _best_step(self, here: Array, residuals: Array, slopes: Array, reach: float) -> Array:
        """The step within reach that would gain most, if the slopes held."""
        low, high = np.maximum(here - reach, 0), np.minimum(here + reach, 1)
        best = self._solve(
            lambda there: residuals + slopes @ (there - here),
            lambda _: slopes,
            here,
            bounds=(low + _SHIFT, high + _SHIFT),
            ftol=_CLOSELY,
            xtol=_CLOSELY,
        )
        return np.asarray(best.x - _SHIFT - here)

    def _cost(self, residuals: Array) -> float:
        flat = np.zeros((len(residuals), 1))
        return float(
            self._solve(lambda _: residuals, lambda _: flat, np.array([0.5]), max_nfev=1).cost
        )

    def standard_errors(self, start: Array, position: Array) -> Array:
        """As shares of the ranges; infinite for what the residuals leave undetermined."""
        spare = int(self.kept.sum()) - len(position)
        if spare <= 0:
            return np.full(len(position), np.nan)
        slopes = self._slopes(start if self.secant else position)
        here = self._solve(self._residuals, lambda _: slopes, position, max_nfev=1)  # with the loss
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
