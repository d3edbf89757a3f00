"""Transport of the adults of `barents-sea` at 20 km, beside a Numba loop that skips nothing.

The work is the model's own upwind `drift` in each of four seasons, with all its sub-steps.
"""

import copy
from collections import Counter

import _numba_loops as loops
import numba
import numpy as np
from _kernels import KERNELS, named, replaced
from _timing import race, report_speed, require_equal, timed

from mallotus.couplings import barents_sea

drift = KERNELS["drift"]


def seasons(model):
    """The arguments that move the largest stock, the adults, every quarter of the first year."""
    simulation, calls = model.start(), []

    def noting(*arguments, **options):
        calls.append(copy.deepcopy(named("drift", arguments, options)))
        return drift(*arguments, **options)

    for _ in range(4):
        simulation.advance(days=80)
        with replaced({"drift": noting}):
            simulation.step()
        yield max(calls, key=lambda call: call["content"].size)
        calls.clear()


def compare(call, threads):
    """Our seconds and Numba's."""
    start, current = call["content"], call["current"]
    ny, nx = current.shape[1] - 1, current.shape[2] - 1
    ours, rimmed = np.empty_like(start), np.zeros((*start.shape[:2], ny + 2, nx + 2))
    theirs = rimmed[:, :, 1:-1, 1:-1]
    given = (
        rimmed, np.zeros((threads, ny + 2, nx + 2)), np.zeros((threads, 5, ny + 2, nx + 2)),
        current, call["swimming"].reshape(-1, 2, ny, nx), call["swimming_of"],
        0 * current if call["exchange"] is None else call["exchange"], call["face_length"].copy(),
        1 / call["area"].reshape(ny, nx), call["duration"],
    )  # fmt: skip

    def by_us():
        ours[:] = start
        return timed(drift, **call | {"content": ours, "threads": threads})

    def by_numba():
        theirs[:] = start.reshape(theirs.shape)
        return timed(loops.upwind_on_any_grid, *given)

    numba.set_num_threads(threads)
    seconds = race({"ours": by_us, "Numba": by_numba}, 5)
    for layer, maps in enumerate(theirs):
        require_equal("Transport of capelin", ours[layer].reshape(maps.shape), maps)
    return seconds


if __name__ == "__main__":
    totals = {1: Counter(), 2: Counter()}
    for call in seasons(barents_sea(resolution=20).with_transport("upwind")):
        layers, classes, cells = call["content"].shape
        print(
            f"{len(call['classes'])} of {classes} classes are occupied, in {layers} layers of "
            f"{cells} cells; {np.mean(call['content'] != 0):.0%} of the values are not zero"
        )
        for threads, total in totals.items():
            total.update(compare(call, threads))
    for threads, total in totals.items():
        title = f"Transport, real capelin, {threads} thread(s): x Numba"
        report_speed(title, total["ours"], total["Numba"], "s for the four", least=12)
