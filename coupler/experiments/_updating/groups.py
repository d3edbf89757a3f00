"""The analysis of `Groups`: for few members and large errors, unspoilt by chance correlations."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mallotus.coupler import ParameterError
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._updating import kalman
from mallotus.coupler.experiments._updating.measured import Evidence, Measured, places
from mallotus.coupler.experiments._updating.targets import Groups, Scalar


def check_groups(target: Groups, measured: Sequence[Measured]) -> None:
    """Refuse series that are not separate groups of its classes, compared in logs."""
    if not target.surprise > 0:
        raise ParameterError(f"surprise is {target.surprise!r}. Give a number above 0.")
    taken = np.zeros([len(axis) for axis in target.by], bool)
    for series in measured:
        if series.sd is None and series.cv is None:
            continue
        if series.cv is None or series.of or set(series.select) - {a.name for a in target.by}:
            raise ParameterError(
                f"{series.name!r} is no group of {target.label}. Give it a cv, and select "
                "classes of those axes; or use Totals."
            )
        if (taken & _classes(target, series)).any():
            raise ParameterError(
                f"{series.name!r} shares classes of {target.label} with another series. Select "
                "each class once, or use Totals."
            )
        taken |= _classes(target, series)


def _classes(target: Groups, series: Measured) -> NDArray[np.bool_]:
    """Which classes a series selects."""
    chosen = np.zeros([len(axis) for axis in target.by], bool)
    chosen[np.ix_(*(places(series, axis) for axis in target.by))] = True
    return chosen


def group_shifts(target: Groups, evidence: Sequence[Evidence], inflation: float) -> Array:
    """What to add to the logs, by member and class: a scalar analysis for each group."""
    shifts = np.zeros([len(evidence[0].forecasts), *map(len, target.by)])
    for series, forecasts, observed, sd in evidence:
        known = forecasts[~np.isnan(forecasts)]
        variance = known.var() * len(known) / (len(forecasts) - 1)  # as the analysis has it
        needed = ((observed - known.mean()) / target.surprise) ** 2 - sd**2
        widening = math.sqrt(max(inflation**2, needed / variance))
        logs = forecasts[:, None]
        shifts[:, _classes(target, series)] = kalman.increments(
            logs, logs, np.array([observed]), np.array([sd]), widening
        )
    return shifts


def balanced_draws(
    targets: Sequence[Groups | Scalar], random: np.random.Generator, members: int, *, initial: bool
) -> list[Array]:
    """For each target the initial spread, or a year's noise, by member and class."""
    shapes = [[len(axis) for axis in t.by] if isinstance(t, Groups) else [] for t in targets]
    own = [
        np.broadcast_to(np.asarray(target.spread if initial else target.noise, float), shape)
        for target, shape in zip(targets, shapes, strict=True)
    ]
    ends = np.cumsum([1, *map(np.count_nonzero, own)])
    shared, *normals = np.split(_balanced(random, members, int(ends[-1])), ends[:-1], axis=1)
    found = []
    for target, sd, normal in zip(targets, own, normals, strict=True):
        response = np.broadcast_to(0.0 if initial else target.shared_noise, sd.shape)
        draws = np.multiply.outer(shared[:, 0], response)
        draws[:, sd > 0] += normal * sd[sd > 0]
        found.append(np.asarray(draws))
    return found


def _balanced(random: np.random.Generator, members: int, count: int) -> Array:
    """Draws with mean 0 and variance 1 exactly; uncorrelated too, if there are enough members."""
    draws = random.standard_normal((members, count))
    draws -= draws.mean(axis=0)
    if count < members:
        left, _, right = np.linalg.svd(draws, full_matrices=False)
        draws = left @ right
    return np.asarray(draws / draws.std(axis=0, ddof=1))
