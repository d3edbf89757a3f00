"""One member's way from one date to the next, which is all that a worker does."""

import math
import warnings

import attrs
import numpy as np

from mallotus.coupler._basics import clock, randomness
from mallotus.coupler._basics.errors import AuditError, MallotusWarning, ParameterError
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation, Snapshot
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._updating.groups import Groups
from mallotus.coupler.experiments._updating.measured import Measured
from mallotus.coupler.experiments._updating.targets import Estimated, State, Target, Totals

CORRECTED, PERTURBED = "corrected by the filter", "perturbed by the filter"
MEASURED = "(measured)"  # no target can have this label


@attrs.frozen
class Design:
    """What all members share. Leg n ends on date n; one more applies the last correction."""

    model: Model
    measured: tuple[Measured, ...]
    held: tuple[State | Totals, ...]
    estimated: tuple[Estimated, ...]
    start: int
    times: tuple[int, ...]
    seed: int
    members: int

    def check(self) -> Simulation:
        """Refuse bad input once, rather than in every member; return the simulation tried."""
        trial = self.begin(0, {})
        for series in self.measured:
            series._check(trial)
        for target in self.held:
            target._describe(trial)
            target._check_spread(target._read(trial).shape)
            if isinstance(target, Groups):
                target._check_series(self.measured)
        for parameter in self.estimated:
            parameter._first(self.model)
            parameter._check_spread(())
        for names, remedy in (
            ([series.name for series in self.measured], "Tell the series apart with name=."),
            ([target.label for target in self.targets], "Keep one such target."),
        ):
            if twice := [name for name in names if names.count(name) > 1]:
                raise ParameterError(f"{twice[0]!r} is given twice. {remedy}")
        scaled = [t.name for t in self.held if isinstance(t, Totals) and t.corrected]
        for name in scaled:
            if sum(trial.stock(other) is trial.stock(name) for other in scaled) > 1:
                raise ParameterError(
                    f"The stock of {name!r} would be corrected twice. Give all but one of its "
                    "Totals corrected=False."
                )
        return trial

    @property
    def targets(self) -> tuple[Target, ...]:
        """All of them."""
        return *self.held, *self.estimated

    def seed_of(self, member: int) -> int:
        """A member's own seed."""
        return randomness.key_of(self.seed, "member", member) % 2**63

    def begin(self, member: int, parameters: dict[str, float]) -> Simulation:
        """A member at the start."""
        model = self.model.set(parameters) if parameters else self.model
        first, last = clock.to_date(self.start), clock.to_date(self.times[-1])
        return model.start(first, until=last, seed=self.seed_of(member))

    def draw(self, target: Target, member: int, leg: int | None, shape: tuple[int, ...]) -> Array:
        """A member's share of the noise over a leg, or with None of the initial spread."""
        if leg is None:
            sd, when, years = np.asarray(target.spread), None, 1.0
        else:
            when = self.times[leg]
            years = (when - (self.times[leg - 1] if leg else self.start)) / clock.YEAR
            sd = np.asarray(target.noise) * math.sqrt(years)
        if isinstance(target, Groups):  # drawn for all members at once, to be balanced
            random = randomness.generator(randomness.key_of(self.seed, when, target.label))
            draws = target._draws(random, self.members, initial=leg is None)
            return np.asarray(draws[member] * math.sqrt(years))
        key = randomness.key_of(self.seed, member, when, target.label)
        return np.asarray(sd * randomness.generator(key).standard_normal(shape))


@attrs.frozen
class Leg:
    """A member's orders: `corrections` are by label, and apply to the saved `state`."""

    member: int
    number: int
    parameters: dict[str, float]
    corrections: dict[str, Array]
    state: Snapshot | None


def travel(design: Design, leg: Leg) -> tuple[Snapshot, Snapshot]:
    """Restore, correct, advance and observe; return a small record, and the whole state."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MallotusWarning)  # `Design.check` gave these, once
        simulation = design.begin(leg.member, leg.parameters)

    def perturb(number: int | None) -> None:
        for target in design.held:
            kick = design.draw(target, leg.member, number, target._read(simulation).shape)
            if kick.any():
                target._shift(simulation, kick, PERTURBED)

    def look(stage: str) -> dict[str, Array]:
        seen = {target.label: target._read(simulation) for target in design.held}
        seen[MEASURED] = np.array([series._read(simulation) for series in design.measured])
        return {f"{stage}/{label}": values for label, values in seen.items()}

    if leg.state is None:
        perturb(None)
        record = {}
    else:
        simulation.restore(leg.state, same_parameters=False)
        for target in design.held:
            if target.label in leg.corrections:
                target._shift(simulation, leg.corrections[target.label], CORRECTED)
        record = look("analysis")
    if leg.number == len(design.times):
        budgets = [attrs.asdict(budget) for budget in simulation.budgets]
        return Snapshot({"budgets": budgets}, record), simulation.save()

    while simulation.time < design.times[leg.number]:  # past an early end: members keep in step
        simulation.advance(clock.to_date(design.times[leg.number]))
    perturb(leg.number)
    record |= look("forecast")
    date = clock.format_time(simulation.time)
    for series, value in zip(design.measured, record[f"forecast/{MEASURED}"], strict=True):
        if series._corrects(date) and not math.isfinite(value):
            raise AuditError(f"The forecast of {series.name!r} for {date} is {value}.")
    return Snapshot({}, record), simulation.save()
