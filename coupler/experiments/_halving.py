"""A model at half its step or half its cell, with what a reader of the results should know."""

from collections.abc import Iterator

import attrs
import numpy as np

from mallotus.coupler import Model
from mallotus.coupler._assembly.grouping import steps_between_runs
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ParameterError
from mallotus.coupler._basics.grid import recipe_of
from mallotus.coupler._model.held import holds_a_map, in_quarters


def half_the_step(model: Model) -> tuple[Model, list[str]]:
    """The model with half the step, and notes. Raises `ParameterError` if there is none."""
    if model.step == 1:
        raise ParameterError("The step is 1 s, and none is shorter.")
    half = model.step // 2
    old, new = map(clock.format_duration, (model.step, half))
    rounded = ", rounded down to whole seconds" if model.step % 2 else ""
    notes = [f"Half the step is {new}{rounded}, in place of {old}.", *_own_steps(model, half)]
    return model.replace(step=f"{half} s"), notes


def half_the_cell(model: Model) -> tuple[Model, list[str]]:
    """The model with half the cell, and notes. Raises `ParameterError` if there is none."""
    if not any(end.port.variable.position for end in model.assembly.wiring.writers.values()):
        raise ParameterError(f"{model.name} has no map, so the size of a cell means nothing to it.")
    grid, parts = model.grid, model.components
    held = [role for role, part in parts.items() if holds_a_map(part)]
    if held:  # they know nothing of a finer coast, and a copy of a grid keeps the one it has
        grid = attrs.evolve(grid)
    finer = grid.halved()
    maps = {role: in_quarters(parts[role], grid, finer) for role in held}
    how = "made anew from the depths" if recipe_of(grid) else "divided, with the same coast"
    notes = [
        f"Half the cell is {finer!r}; {how}.",
        *(f"The map that {role} holds is divided with the cells." for role in maps),
        *(
            f"{role}.{name} has the grid's shape and is left as it is, so it may not fit the finer "
            "cells. Work it out from now.grid instead."
            for role, part in parts.items()
            if not holds_a_map(part)
            for name, value in attrs.asdict(part, recurse=False).items()
            if isinstance(value, np.ndarray)
            and value.shape[-2:] in (grid.shape, grid.face_shape[1:])
            and value.size > 1
        ),
    ]
    return model.replace(finer, **maps), notes


def _own_steps(model: Model, half: int) -> Iterator[str]:
    """A sentence for each role that does not simply take the model's steps."""
    for role, part in model.components.items():
        if (every := steps_between_runs(part)) > 1:
            yield f"{role} runs every {every} steps, so its period is halved too."
        longest = getattr(part, "longest_step", None)
        if callable(longest):
            yield f"{role} chooses its own sub-steps, which half the step may not shorten."
        elif longest is not None and longest * clock.DAY < every * model.step:
            old, new = (
                seconds / clock.count_sub_steps(seconds, longest) / clock.DAY
                for seconds in (every * model.step, every * half)
            )
            effect = f"shortens only to {new:.3g} d" if new < 0.999 * old else "does not shorten"
            yield (
                f"{role} has a longest_step of {longest:g} d, and takes sub-steps of {old:.3g} d, "
                f"which half the step {effect}."
            )
