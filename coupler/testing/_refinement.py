"""The checks that a component's answers belong to the model, and not to the cell or the step."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

import attrs
import numpy as np

from mallotus.coupler._assembly.grouping import steps_between_runs
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler._runs.starting import start
from mallotus.coupler._stocks.amounts import LEFT
from mallotus.coupler.arrays import Array
from mallotus.coupler.testing._bench import ROLE, can_be_saved, outputs_of

_BETWEEN_LOOKS = 30 * clock.DAY
_FIRST_HOUR = 3600  # s
_SLIGHT = 1e-2  # of a stock's largest flow
_ROUNDING = 1e-9
_UNSETTLED = 1.5  # a factor that halving the cell brings about in no well resolved quantity
_IN_CELLS = (1.6, 5)  # about 2 for a length in cells, and 4 for an area
_SHORTER = 3  # not 2, as a date often rounds to the same moment in half the step
_STEP_TOLERANCE = 0.05
_OTHER_SEEDS, _BEYOND_CHANCE = (1, 2), 3
_PACE = "the first hour's change in"


@attrs.frozen
class Outcome:
    """The size of all that a component does in a run, over the whole sea, by description."""

    sizes: defaultdict[str, float] = attrs.Factory(lambda: defaultdict(float))
    slight: set[str] = attrs.Factory(set)  # flows that are small beside others of their stock

    def factors(self, other: "Outcome") -> dict[str, float]:
        """How many times as large each thing is in another run, unless it is slight in both."""
        return {
            what: other.sizes[what] / self.sizes[what] if self.sizes[what] else math.inf
            for what in sorted(self.notable() | other.notable())
        }

    def notable(self) -> set[str]:
        return {what for what, size in self.sizes.items() if size} - self.slight


class Refinement:
    """Runs a bench model again in smaller cells and in shorter steps.

    Faults are yielded. What is a matter of degree is kept in `doubts`.
    """

    def __init__(self, model_in: Callable[[int], Model], days: float) -> None:
        self._model_in, self._days = model_in, days  # by the parts that a cell's side is cut into
        self._model = model_in(1)
        self._reference = outcome(self._model, days)
        self.doubts: list[str] = []

    def cells(self) -> Iterator[str]:
        """A true quantity settles as the cell shrinks. One stated in cells keeps changing."""
        try:
            halved = outcome(self._model_in(2), self._days)
            first = self._reference.factors(halved)
            if not (suspects := [what for what in first if _is_suspect(what, first[what])]):
                return
            quartered = outcome(self._model_in(4), self._days)
        except Exception as error:  # it may hold maps of its own, or be unstable in such cells
            self.doubts.append(
                f"It was not checked in smaller cells, where it stopped: {error} If it is made "
                "for one grid, say why with lattice=."
            )
            return
        second, runs = halved.factors(quartered), (self._reference, halved, quartered)
        faults, unsettled = [], []
        for what in suspects:
            factors = first[what], second.get(what, 1)
            if _keeps_changing(*factors) and not self._may_crowd:
                faults.append(f"{what} by {factors[0]:.2g} and then by {factors[1]:.2g}")
            elif self._is_beyond_chance(what, halved):
                sizes = " to ".join(f"{run.sizes[what]:.3g}" for run in runs)
                unsettled.append(f"{what} from {sizes}")
        if faults:
            yield (
                f"Halving the cell twice multiplies {', '.join(faults)}: something is stated in "
                "cells. Give grounds, distances and speeds in metres, and amounts and thresholds "
                "per area. If the model is defined on a lattice, say why with lattice=."
            )
        elif unsettled:
            self.doubts.append(
                f"Halving the cell twice takes {', '.join(unsettled)}. Look for a threshold or an "
                "amount per cell, and state it per area. If there is none, its members may be "
                "crowded: try a finer grid=, more individuals, or no swimming in inputs=."
            )

    def steps(self) -> None:
        """Amounts that come early or late differ from a first-order error in size alone."""
        step = max(self._model.step // _SHORTER, 1)
        shorter = outcome(self._model, self._days, longest=step)
        moved = [
            f"{what} by {factor - 1:+.0%}" if factor < math.inf else f"{what} up from 0"
            for what, factor in self._reference.factors(shorter).items()
            if abs(factor - 1) > _STEP_TOLERANCE
            and not what.startswith((_PACE, "the value"))  # these tell of a moment
            and self._is_beyond_chance(what, shorter)
        ]
        if moved:
            self.doubts.append(
                f"Steps a third as long as {clock.format_duration(self._model.step)} move "
                f"{', '.join(moved)}. Look for a date rounded to whole steps (count the part of "
                "the step that is in season, or use @yearly), and for amounts that skip a step's "
                "mortality or growth or get it twice (give what enters in a step half of it). "
                "If it is only fast, give it a longest_step or pass the step= it is meant for; "
                "if it empties its prey, pass more in inputs=."
            )

    def _is_beyond_chance(self, what: str, other: Outcome) -> bool:
        size = self._reference.sizes[what]
        chance = max(abs(run.sizes[what] - size) for run in self._reseeded)
        return abs(other.sizes[what] - size) > _BEYOND_CHANCE * chance

    @cached_property
    def _may_crowd(self) -> bool:
        """Individuals, and fish that a stand-in steers onto a coast, are denser in small cells."""
        return any(
            isinstance(port, ports.Individuals)
            or (isinstance(port, ports.Asks) and port.variable.vector)
            for port in contract_of(self._model.components[ROLE]).ports
        )

    @cached_property
    def _reseeded(self) -> list[Outcome]:
        return [outcome(self._model, self._days, seed=seed) for seed in _OTHER_SEEDS]


def _is_suspect(what: str, factor: float) -> bool:
    """True spreading from a sharp edge starts faster in smaller cells, so a pace may grow."""
    return factor < 1 / _UNSETTLED or (factor > _UNSETTLED and not what.startswith(_PACE))


def _keeps_changing(*factors: float) -> bool:
    low, high = _IN_CELLS
    return all(low < f < high for f in factors) or all(1 / high < f < 1 / low for f in factors)


def outcome(model: Model, days: float, *, longest: int | None = None, seed: int = 0) -> Outcome:
    """Run a bench model, looking at its values once a month and summing its amounts."""
    scheduler = start(model.assembly, clock.to_time(model.start_date), None, seed=seed)
    simulation, found = Simulation(model, scheduler), Outcome()
    outputs, end = outputs_of(model), simulation.time + round(days * clock.DAY)

    def size(port: ports.Port) -> float:
        return _over_the_sea(model.grid, port, simulation.get(port.variable.name))

    _add_pace(simulation, outputs, found)
    between = model.step * math.ceil(_BETWEEN_LOOKS / model.step)
    looks = [*range(simulation.time + between, end, between), end]
    for look in looks:
        while simulation.time < look:
            simulation.step(min(look - simulation.time, longest or model.step))
            if scheduler.year_is_new or simulation.time == end:  # these sums are about to restart
                for port in outputs:
                    if isinstance(port, ports.Sends):
                        found.sizes[f"the amount of {port.variable.name!r}"] += size(port)
                for claimant in scheduler.network.claimed:
                    prey = claimant.end.port.variable.name
                    found.sizes[f"the claim on {prey!r}"] += float(claimant.tally[0])
        for port in outputs:
            if not isinstance(port, ports.Sends):
                what = "the value of" if isinstance(port, ports.Writes) else "the mean of"
                found.sizes[f"{what} {port.variable.name!r}"] += size(port) / len(looks)
    for port in outputs:
        _add_flows(simulation, port.variable.name, found)
    return found


def _add_pace(simulation: Simulation, outputs: list[ports.Port], found: Outcome) -> None:
    """How fast maps change at first, which tells of movement that leaves their totals alone."""
    model = simulation.model
    if not can_be_saved(model.components[ROLE]):
        return
    saved = simulation.save()
    before = {
        port: simulation.get(port.variable.name)
        for port in outputs
        if isinstance(port, ports.State | ports.Stock) and port.variable.position
    }
    for _ in range(steps_between_runs(model.components[ROLE])):
        simulation.step(_FIRST_HOUR)
    for port, old in before.items():
        change = _over_the_sea(model.grid, port, simulation.get(port.variable.name) - old)
        if change > _ROUNDING * _over_the_sea(model.grid, port, old):
            found.sizes[f"{_PACE} {port.variable.name!r}"] = change
    simulation.restore(saved)


def _add_flows(simulation: Simulation, stock: str, found: Outcome) -> None:
    flows: defaultdict[str, float] = defaultdict(float)
    for budget in simulation.budgets:
        for flow, amount in budget.flows.items() if budget.stock == stock else ():
            flows[flow] += abs(amount)
    for flow, amount in flows.items():
        found.sizes[what := f"the flow {flow!r} of {stock!r}"] = amount
        if flow == LEFT or amount < _SLIGHT * max(flows.values()):  # the first is the coupler's
            found.slight.add(what)


def _over_the_sea(grid: Grid, port: ports.Port, value: Array) -> float:
    """The size of a value, summed over its classes; of a map, its mean over the sea."""
    size = np.nan_to_num(abs(value))  # it may have gaps
    if port.variable.position is None:
        return float(size.sum())
    if port.variable.position == "face":
        size = np.array([grid.to_centres(part) for part in size.reshape(-1, *grid.face_shape)])
    return grid.total(size) / grid.total(1)
