"""The checks on a component that run it."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from mallotus.coupler._assembly.grouping import steps_between_runs
from mallotus.coupler._basics import clock
from mallotus.coupler._declarations import ports
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler._runs.starting import start
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler.arrays import Array
from mallotus.coupler.testing._bench import ROLE, can_be_saved, outputs_of

_BETWEEN_SNAPSHOTS = 30 * clock.DAY
_PROBE = 3600  # s; so short that most true rates are steady through it
_BRIEF_PROBE = 30  # s; the half step with which a suspicion is confirmed
_DOUBLED = (1.4, 2.1)  # a share f taken in every step gives 2 - f
_COUNTED = 12  # steps; a delay or a period of more goes unseen
_INSTANTS = (1, 16)  # s; two lengths of step, in which nothing true gets far
_ALIKE = 1.5
_ROUNDING = 1e-9


def _doubled(whole: Mapping[str, float], halved: Mapping[str, float]) -> set[str]:
    """The outcomes that halving the step doubles, and the written values that it halves."""
    low, high = _DOUBLED
    return {
        what
        for what in whole.keys() & halved.keys()
        if low < halved[what] / whole[what] < high
        or (what.startswith("the value") and low < whole[what] / halved[what] < high)
    }


class Trials:
    """Runs a bench model once for reference, and then in ways that must not matter."""

    def __init__(self, model: Model, days: float) -> None:
        self._model, self._tested = model, model.components[ROLE]
        self._scheduler = start(model.assembly, clock.to_time(model.start_date), None, seed=0)
        self._simulation = Simulation(model, self._scheduler)
        self._end = self._simulation.time + round(days * clock.DAY)
        self._outputs = outputs_of(model)
        self._snapshots: list[Snapshot] = []
        self._final: dict[str, bytes] = {}

    def reference(self) -> Iterator[str]:
        """Run under the audit, looking at every output after every step."""
        simulation, on_land = self._simulation, set()
        land, due = ~self._model.grid.wet, simulation.time
        while simulation.time < self._end:
            if simulation.time >= due and can_be_saved(self._tested):
                self._snapshots.append(simulation.save())
                due += _BETWEEN_SNAPSHOTS
            simulation.step(self._end - simulation.time)
            for port in self._outputs:
                name, value = port.variable.name, simulation.get(port.variable.name)
                is_map = isinstance(port, ports.Stock | ports.Carried) and port.variable.position
                if is_map and name not in on_land and value[..., land].any():
                    on_land.add(name)
                    yield (
                        f"It put {name!r} on land by {clock.format_time(simulation.time)}. "
                        "Multiply what it adds by now.grid.wet."
                    )
        self._final = self._bits(simulation)
        for port, slot in self._scheduler.network.runners[ROLE].slots.items():
            if isinstance(port, ports.Writes | ports.Sends) and not slot.used:
                yield (
                    f"It declares that it {port.verb} {port.variable.name!r}, but never did. Do so "
                    "in step(), or pass inputs= or days= under which it does."
                )

    def repeats(self) -> Iterator[str]:
        """Run again: as before, from a snapshot, and on more threads."""
        remedy = "Keep what changes in state(...) or an @external method, and draw from now.random."
        if names := self._differing(self._model.start()):
            yield f"Two runs give different {names}: it has hidden state. {remedy}"
            return
        if can_be_saved(self._tested) and (names := self._restarted()):
            yield f"A save and restore changes {names}: it has hidden state. {remedy}"
        if names := self._differing(self._model.start(threads=2)):
            yield f"The thread count changes {names}. Sum in an order that does not depend on it."

    def halving(self) -> Iterator[str]:
        """In every season, compare one short step with two of half the length."""
        every = steps_between_runs(self._tested)
        count = 1 if every == 1 else 4 * every
        half = max(min(_PROBE, self._model.step) // 2, 1)
        active: Counter[str] = Counter()
        doubled: Counter[str] = Counter()
        for snapshot in self._snapshots:
            whole = self._outcome(snapshot, every, count, 2 * half)
            halved = self._outcome(snapshot, every, 2 * count, half)
            active.update(whole.keys() & halved.keys())
            # A true rate that is far from steady settles as the step shrinks; this does not.
            if suspects := _doubled(whole, halved):
                brief = self._outcome(snapshot, every, count, 2 * _BRIEF_PROBE)
                halved = self._outcome(snapshot, every, 2 * count, _BRIEF_PROBE)
                doubled.update(suspects & _doubled(brief, halved))
        for what in sorted(active):
            if doubled[what] > active[what] / 2:
                yield (
                    f"Halving the step changes {what} by a factor of about two: a change per step "
                    "poses as a rate. Check where now.days or now.years belongs."
                )

    def counting(self) -> Iterator[str]:
        """In some seasons, compare as many steps of two lengths. What is true goes by the time."""
        every = steps_between_runs(self._tested)
        active: Counter[str] = Counter()
        counted: Counter[str] = Counter()
        last = len(self._snapshots) - 1
        for snapshot in (self._snapshots[n] for n in {0, last // 2, last} if last >= 0):
            # One step's lag is the coupler's own, so what it holds back is let pass too.
            brief, longer = (
                self._outcome(snapshot, 2 * every, _COUNTED * every, seconds)
                for seconds in _INSTANTS
            )
            both = [what for what in brief if what in longer and not what.startswith("the value")]
            active.update(both)
            counted.update(w for w in both if 1 / _ALIKE < longer[w] / brief[w] < _ALIKE)
        found = [what for what in sorted(active) if counted[what] > active[what] / 2]
        if found and self._model.step >= max(_INSTANTS):
            yield (
                f"{_COUNTED * every} steps of {_INSTANTS[0]} s do about as much as those of "
                f"{_INSTANTS[1]} s to {', '.join(found)}: a delay or a period is counted in "
                "steps. Count it in days, with now.days or now.passes."
            )

    def _outcome(
        self, snapshot: Snapshot, settling: int, count: int, seconds: int
    ) -> dict[str, float]:
        """The size of all that some steps do, after some that take next to no time."""
        simulation = self._simulation
        simulation.restore(snapshot)
        for _ in range(settling):  # lets events, lagged amounts and a slow one's backlog pass
            simulation.step(1)
        before = self._running_totals()
        for _ in range(count):
            simulation.step(seconds)
        sizes = {
            what: size
            for what, total in self._running_totals().items()
            if (size := float(abs(total - before.get(what, 0)).sum()))
            > _ROUNDING * abs(total).sum()
        }
        for port in self._outputs:
            name = port.variable.name
            if isinstance(port, ports.Writes) and (
                size := abs(simulation.get(name, port.units)).sum()
            ):
                sizes[f"the value of {name!r}"] = float(size)
        return sizes

    def _running_totals(self) -> Mapping[str, Array]:
        simulation, totals = self._simulation, {}
        for port in self._outputs:
            name = port.variable.name
            if isinstance(port, ports.State | ports.Sends):
                what = "the change in" if isinstance(port, ports.State) else "the amount of"
                totals[f"{what} {name!r}"] = simulation.get(name)
        own = {port.variable.name for port in self._outputs}
        for budget in simulation.budgets:
            for flow, amount in budget.flows.items() if budget.stock in own else ():
                totals[f"the flow {flow!r} of {budget.stock!r}"] = np.array(amount)
        for claimant in self._scheduler.network.claimed:
            totals[f"the claim on {claimant.end.port.variable.name!r}"] = np.array(
                claimant.tally[0]
            )
        return totals

    def _restarted(self) -> str:
        """What differs after a restart halfway, which in a short run may cut a step in two."""
        restored = self._model.start()
        if len(self._snapshots) > 2:
            restored.restore(self._snapshots[len(self._snapshots) // 2])
            return self._differing(restored)
        unbroken = self._model.start()
        unbroken.advance(clock.to_date((unbroken.time + self._end) // 2))
        restored.restore(unbroken.save())
        return self._differing(restored, self._finished(unbroken))

    def _differing(self, simulation: Simulation, final: Mapping[str, bytes] | None = None) -> str:
        bits, final = self._finished(simulation), final or self._final
        return ", ".join(name for name in bits if bits[name] != final[name])

    def _finished(self, simulation: Simulation) -> dict[str, bytes]:
        while simulation.time < self._end:  # past an early end, as the reference goes
            simulation.advance(clock.to_date(self._end))
        return self._bits(simulation)

    def _bits(self, simulation: Simulation) -> dict[str, bytes]:
        bits = {"budgets": repr(simulation.budgets).encode()}
        for port in self._outputs:
            name = port.variable.name
            is_stock = isinstance(port, ports.Stock | ports.Carried)
            value = simulation.stock(name)[port] if is_stock else simulation.get(name)
            bits[repr(name)] = (value + 0.0).tobytes()  # the sum makes -0 and 0 the same
            if getattr(port, "genomes", False):
                bits[f"genomes of {name!r}"] = simulation.stock(name).genomes().tobytes()
        return bits
