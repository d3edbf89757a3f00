"""An ensemble's speed on two workers against one, and its parent's peak memory.

`--tiny` only shows that the script runs.
"""

import sys
import tempfile
import time
from typing import Any

from _timing import peak_memory

from mallotus.coupler import Grid, Model, Step, Variable, component, parameter, stock
from mallotus.coupler.experiments import Between, Engine, ensemble
from mallotus.couplings import reed_balchen_1982


@component
class Weed:
    """Quick to run and large to store, so that members kept in memory would show."""

    growth: float = parameter(1, "g m-2 d-1", "growth", assumed=True)
    weed = stock(Variable("weed", "g m-2", substance="biomass"), "g m-2")

    def step(self, now: Step) -> None:
        now.add(self.weed, self.growth * now.days * now.grid.wet, flow="grown")


def run(model: Model, parameter: str, **options: Any) -> tuple[float, float]:
    """The time (s) that an ensemble takes, and the size (MB) of its results."""
    value = model.parameters[parameter]
    vary = {parameter: Between(0.5 * value, 1.5 * value)}
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        with ensemble(model, vary, out=folder, **options) as results:
            spent = time.perf_counter() - began
            if any(results["failure"].values):
                raise SystemExit("A member failed, so the figures would mean nothing.")
            return spent, results.nbytes / 1e6


def memory(engine: Engine, members: int) -> tuple[float, float]:
    """This process's peak resident memory (MB) after an ensemble with maps, and the size of it."""
    model = Model(Grid.box((150, 150)), weed=Weed())
    _, size = run(model, "weed.growth", samples=members, days=15, maps=True, engine=engine)
    return peak_memory(), size


def speed(engine: Engine, members: int, days: int) -> float:
    """Seconds for an ensemble of `reed-balchen-1982`, after a short one has warmed the workers."""
    model = reed_balchen_1982()
    run(model, "cod.ration", samples=2, days=1, engine=engine)
    return run(model, "cod.ration", samples=members, days=days, engine=engine)[0]


if __name__ == "__main__":
    members, days, few, many = (2, 1, 2, 4) if "--tiny" in sys.argv else (4, 365, 20, 200)
    with Engine(2) as pair, Engine(1) as single:
        peaks = {count: memory(pair, count) for count in (few, many)}  # a peak never falls
        # In turns, since the speed of a shared machine drifts.
        rounds = [[speed(engine, members, days) for engine in (single, pair)] for _ in range(3)]
    for count, (peak, size) in peaks.items():
        print(f"{count:4} toy members, {size:4.0f} MB of maps: the parent's peak is {peak:.0f} MB")
    print(f"Peak for {many} over that for {few}: {peaks[many][0] / peaks[few][0]:.2f}")
    for one, two in rounds:
        print(f"{members} members of {days} days: {one:.1f} s on 1 worker, {two:.1f} s on 2")
    ratios = ", ".join(f"{one / two:.2f}" for one, two in rounds)
    print(f"Speed of two workers over one, leaving out their start-up: {ratios}")
