"""What one decision period offers, and its checks."""

from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.components.capelin._shared.moves import MOVES, Neighbours
from mallotus.coupler import ParameterError
from mallotus.coupler.arrays import Array, filled

Rule = Callable[[int], ArrayLike]  # by stage, the share making each move: (move, state, cell)

_HUGE = float(np.finfo(np.float64).max)
_ROUNDING = 1e-9  # by which probabilities may miss a sum of 1
_RANGES = {
    "finite": (-_HUGE, _HUGE),
    "finite and 0 or more": (0, _HUGE),
    "0 or more": (0, np.inf),
    "from 0 to 1": (0, 1),
}


@attrs.frozen(eq=False, kw_only=True)
class Stage:
    """One period, in which an animal spawns and dies, or else moves, survives and feeds.

    States are evenly spaced classes, and their changes are counted in classes. An animal that falls
    between two is shared between them. Class -1 is dead, and the top class is a cap.
    Each value is broadcast to the axes named beside it.
    """

    gain: ArrayLike  # (outcome, state, cell) from feeding, in the cell arrived in
    chance: ArrayLike = 1.0  # (outcome, state, cell) of each outcome
    survival: ArrayLike = 1.0  # (state, cell) in the cell arrived in
    effort: ArrayLike = 0.0  # (move, cell) from the cell left; a move costs effort * cost
    cost: ArrayLike = 1.0  # (state)
    speed: ArrayLike = 0.0  # (move, cell) that the move needs; staying is never barred
    top_speed: ArrayLike = np.inf  # (state) in the same unit
    spawning: ArrayLike = 0.0  # (cell) the worth of an egg; spawning pays spawning * fecundity
    fecundity: ArrayLike = 1.0  # (state)


def _fitted(
    name: str, values: ArrayLike, axes: dict[str, int], allowed: str, *, shared: bool = False
) -> Array:
    """The values checked and broadcast. If `shared`, a state axis of length 1 is left so."""
    array, shape = np.asarray(values, np.float64), tuple(axes.values())
    if shared and array.shape[-2:-1] in ((), (1,)):
        shape = (*shape[:-2], 1, shape[-1])
    try:
        full = filled(array, shape)
    except ValueError:
        raise ParameterError(
            f"{name} is shaped {array.shape}. It must broadcast to "
            f"({', '.join(axes)}) = {tuple(axes.values())}."
        ) from None
    low, high = _RANGES[allowed]
    for extreme in (array.min(), array.max()):
        if not low <= extreme <= high:
            raise ParameterError(f"{name} holds {extreme:g}. It must be {allowed}.")
    return full


def _probabilities(name: str, values: ArrayLike, axes: dict[str, int]) -> Array:
    shares = _fitted(name, values, axes, "finite and 0 or more", shared=True)
    total = shares.sum(axis=0)
    for extreme in (total.min(), total.max()):
        if abs(extreme - 1) > _ROUNDING:
            raise ParameterError(
                f"{name} sums to {extreme:.12g} over the {next(iter(axes))}s. It must sum to 1."
            )
    return shares


def _layers(values: ArrayLike) -> int:
    return np.shape(values)[0] if np.ndim(values) == 3 else 1


def by_state_and_cell(name: str, values: ArrayLike, neighbours: Neighbours) -> Array:
    """Check the fitness or the numbers that a pass starts from. They set the count of states."""
    shape, cells = np.shape(values), neighbours.shape[-1]
    if len(shape) != 2 or shape[1] != cells or 0 in shape:
        raise ParameterError(
            f"{name} is shaped {shape}. It must be (state, cell), "
            f"with at least one state and the {cells} cells of the neighbours."
        )
    return _fitted(name, values, {"state": shape[0], "cell": cells}, "finite and 0 or more")


def shares_of(rule: Rule, index: int, shape: tuple[int, ...]) -> Array:
    """A rule's checked shares at one stage, for a field of that (state, cell) shape."""
    axes = {"move": len(MOVES), "state": shape[0], "cell": shape[1]}
    return _probabilities(f"At stage {index}, the rule", rule(index), axes)


def fitted(stage: Stage, index: int, shape: tuple[int, ...]) -> Stage:
    """A stage checked and laid out for the kernels, for a field of that (state, cell) shape."""
    at, state, cell = f"At stage {index},", {"state": shape[0]}, {"cell": shape[1]}
    feeding = {"outcome": max(_layers(stage.gain), _layers(stage.chance))} | state | cell
    moving, positive = {"move": len(MOVES)} | cell, "finite and 0 or more"
    return Stage(
        gain=_fitted(f"{at} gain", stage.gain, feeding, "finite", shared=True),
        chance=_probabilities(f"{at} chance", stage.chance, feeding),
        survival=_fitted(
            f"{at} survival", stage.survival, state | cell, "from 0 to 1", shared=True
        ),
        effort=_fitted(f"{at} effort", stage.effort, moving, positive),
        cost=_fitted(f"{at} cost", stage.cost, state, positive),
        speed=_fitted(f"{at} speed", stage.speed, moving, "0 or more"),
        top_speed=_fitted(f"{at} top_speed", stage.top_speed, state, "0 or more"),
        spawning=_fitted(f"{at} spawning", stage.spawning, cell, positive),
        fecundity=_fitted(f"{at} fecundity", stage.fecundity, state, positive),
    )
