"""One member's way from one date to the next, which is all that a worker does."""

import math
import warnings

import attrs
import numpy as np

from mallotus.coupler import (
    AuditError,
    MallotusWarning,
    Model,
    ParameterError,
    Simulation,
    Snapshot,
    suggest,
)
from mallotus.coupler._basics import clock, randomness
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments._updating import measured, targets
from mallotus.coupler.experiments._updating.groups import balanced_draws, check_groups
from mallotus.coupler.experiments._updating.measured import Measured
from mallotus.coupler.experiments._updating.targets import (
    Estimated,
    Groups,
    InModel,
    Scalar,
    Target,
    Totals,
)

CORRECTED, PERTURBED = "corrected by the filter", "perturbed by the filter"
MEASURED = "(measured)"  # no target can have this label


@attrs.frozen
class Design:
    """What all members share. Cycle n ends on date n; one more applies the last correction."""

    model: Model
    measured: tuple[Measured, ...]
    variables: tuple[InModel, ...]
    estimated: tuple[Estimated, ...]
    start: int
    times: tuple[int, ...]
    seed: int
    members: int

    def check(self) -> Simulation:
        """Refuse bad input once, rather than in every member; return the simulation tried."""
        trial = self.begin(0, {})
        for series in self.measured:
            measured.check_series(series, trial)
        for target in self.variables:
            targets.axes_and_units(target, trial)
            targets.check_spread(target, targets.read(target, trial).shape)
            if isinstance(target, Groups):
                check_groups(target, [s for s in self.measured if self.heeds(target, s)])
            if isinstance(target, Scalar):
                names = [series.name for series in self.measured]
                for name in sorted(set(target.series) - set(names)):
                    raise ParameterError(f"There is no series {name!r}. {suggest(name, names)}")
        for parameter in self.estimated:
            targets.first_estimate(parameter, self.model)
            targets.check_spread(parameter, ())
        for names, remedy in (
            ([series.name for series in self.measured], "Tell the series apart with name=."),
            ([each.label for each in self.variables + self.estimated], "Keep one such target."),
        ):
            if twice := [name for name in names if names.count(name) > 1]:
                raise ParameterError(f"{twice[0]!r} is given twice. {remedy}")
        scaled = [t.name for t in self.variables if isinstance(t, Totals) and t.corrected]
        for name in scaled:
            if sum(trial.stock(other) is trial.stock(name) for other in scaled) > 1:
                raise ParameterError(
                    f"The stock of {name!r} would be corrected twice. Give all but one of its "
                    "Totals corrected=False."
                )
        return trial

    def heeds(self, target: Target, series: Measured) -> bool:
        """Whether a series may correct a target."""
        if isinstance(target, Scalar):
            return series.name in target.series
        return not any(isinstance(t, Scalar) and series.name in t.series for t in self.variables)

    def years(self, cycle: int) -> float:
        """The length of a cycle."""
        return (self.times[cycle] - (self.times[cycle - 1] if cycle else self.start)) / clock.YEAR

    def seed_of(self, member: int) -> int:
        """A member's own seed."""
        return randomness.key_of(self.seed, "member", member) % 2**63

    def begin(self, member: int, parameters: dict[str, float]) -> Simulation:
        """A member at the start."""
        model = self.model.set(parameters) if parameters else self.model
        first, last = clock.to_date(self.start), clock.to_date(self.times[-1])
        return model.start(first, until=last, seed=self.seed_of(member))

    def draw(self, target: Target, member: int, cycle: int | None, shape: tuple[int, ...]) -> Array:
        """A member's share of the noise over a cycle, or with None of the initial spread."""
        if cycle is None:
            sd, when, years = np.asarray(target.spread), None, 1.0
        else:
            when, years = self.times[cycle], self.years(cycle)
            sd = np.asarray(target.noise) * math.sqrt(years)
        if isinstance(target, Groups | Scalar):  # drawn for all members at once, to be balanced
            together = self._drawn_with(target)
            random = randomness.generator(randomness.key_of(self.seed, when, together[0].label))
            draws = balanced_draws(together, random, self.members, initial=cycle is None)
            place = [t.label for t in together].index(target.label)
            return np.asarray(draws[place][member] * math.sqrt(years))
        key = randomness.key_of(self.seed, member, when, target.label)
        return np.asarray(sd * randomness.generator(key).standard_normal(shape))

    def _drawn_with(self, target: Groups | Scalar) -> list[Groups | Scalar]:
        """The targets that share an error: the first `Groups` and all scalars."""
        later = [t.label for t in self.variables if isinstance(t, Groups)][1:]
        if target.label in later:
            return [target]
        first = [t for t in self.variables if isinstance(t, Groups)][:1]
        return [*first, *(t for t in self.variables if isinstance(t, Scalar))]


@attrs.frozen
class Orders:
    """A member's task for a cycle: `corrections` are by label, and apply to the saved `state`."""

    member: int
    cycle: int
    parameters: dict[str, float]
    corrections: dict[str, Array]
    state: Snapshot | None


def forecast_member(design: Design, orders: Orders) -> tuple[Snapshot, Snapshot]:
    """Restore, correct, advance and observe; return a small record, and the whole state."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MallotusWarning)  # `Design.check` gave these, once
        simulation = design.begin(orders.member, orders.parameters)

    def perturb(cycle: int | None) -> None:
        for target in design.variables:
            value = targets.read(target, simulation)
            kick = design.draw(target, orders.member, cycle, value.shape)
            if cycle is not None:
                kick = kick + target.drift(value, design.years(cycle))
            if kick.any():
                targets.shift(target, simulation, kick, PERTURBED)

    def look(stage: str) -> dict[str, Array]:
        seen = {target.label: targets.read(target, simulation) for target in design.variables}
        seen[MEASURED] = np.array([measured.observe(each, simulation) for each in design.measured])
        return {f"{stage}/{label}": values for label, values in seen.items()}

    if orders.state is None:
        perturb(None)
        record = {}
    else:
        simulation.restore(orders.state, same_parameters=False)
        for target in design.variables:
            if target.label in orders.corrections:
                targets.shift(target, simulation, orders.corrections[target.label], CORRECTED)
        record = look("analysis")
    if orders.cycle == len(design.times):
        budgets = [attrs.asdict(budget) for budget in simulation.budgets]
        return Snapshot({"budgets": budgets}, record), simulation.save()

    while simulation.time < design.times[orders.cycle]:  # past an early end: members keep in step
        simulation.advance(clock.to_date(design.times[orders.cycle]))
    perturb(orders.cycle)
    record |= look("forecast")
    date = clock.format_time(simulation.time)
    for series, value in zip(design.measured, record[f"forecast/{MEASURED}"], strict=True):
        if measured.corrects(series, date) and not math.isfinite(value):
            raise AuditError(f"The forecast of {series.name!r} for {date} is {value}.")
    return Snapshot({}, record), simulation.save()
