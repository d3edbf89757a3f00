"""How a capelin stock that is a continuum starts, recruits, ages and spawns."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import MM_IN_CM
from mallotus.components.capelin._shared.stock import SURVIVED, CapelinStock
from mallotus.components.equations import YEAR, body_mass
from mallotus.components.variables import MATURITIES
from mallotus.coupler import Axis, Continuum, Step, ends_step, ports, yearly
from mallotus.coupler.arrays import Array


@attrs.frozen(kw_only=True, slots=False)
class ContinuumStock(CapelinStock):
    """A stock by maturity, sex, age and length."""

    season = ends_step("first_spawning_day")  # or the eggs of those who wait would date too early

    def fish(self, now: Step) -> Continuum:
        return now.stock(self.number)

    @property
    def sexes(self) -> Axis:
        """Two classes, or one that holds both."""
        return self.number.classes[1]

    def spent_in_spawning(self) -> dict[ports.Carried, float]:
        """The shares of what they carry that spawners lose, though they live."""
        return {}

    def laid(self, now: Step, spent: Mapping[Any, Array]) -> None:
        """Tell more of the females that have spawned than their number."""

    def carried_per_gram(self) -> dict[ports.Carried, float]:
        """What new fish bring besides their mass."""
        return {}

    def populate(self, now: Step) -> None:
        """Put the initial stock in the sea, all of it immature."""
        spread = now[self.initial_spread] / now.grid.total(now[self.initial_spread])
        length = MM_IN_CM * self.initial_numbers.variable.axes[1].centres
        by_law = body_mass(length, self.mass_coefficient, self.mass_exponent)  # past the axis
        mass = np.maximum(np.interp(length, self.length_edges, self.mass_edges), by_law)[
            :, None, None
        ]
        for age, numbers in enumerate(now[self.initial_numbers]):
            density = np.multiply.outer(numbers, spread)
            self.enter(now, age, density, density * mass)

    @property
    def first_spawning_day(self) -> float:
        return (self.spawning_day - self.spawning_window[0] - 1) % YEAR + 1

    def recruit(self, now: Step) -> None:
        if now[self.graduates].any():
            self.enter(now, 0, now[self.graduates], now[self.graduate_biomass])

    def enter(self, now: Step, age: int, number: Array, biomass: Array) -> None:
        """Take in immature fish of one age, in groups of like size."""
        shares = (self.female_share, 1 - self.female_share) if len(self.sexes) > 1 else (1,)
        for sex, share in enumerate(shares):
            self.fish(now).insert(
                share * number,
                share * biomass,
                self.mass_edges,
                v.RECRUITED,
                at={MATURITIES: v.IMMATURE, self.sexes: sex, self.ages: age},
                per_size=self.carried_per_gram(),
            )

    def mature_above(self, now: Step, length: Array | float) -> None:
        """Mature the fish that exceed a length (mm), which may vary by sex and age."""
        self.fish(now).move_larger(
            np.interp(length, self.length_edges, self.mass_edges),
            self.mass_edges,
            at={MATURITIES: v.IMMATURE},
            to={MATURITIES: v.MATURE},
        )

    def spawn(self, now: Step, part: tuple[float, float]) -> None:
        """For half a step before the fish swim and half after, or those who arrive would wait."""
        if not self.spawning_days(now, part):
            return
        share = self.spawning_share(now, part)
        ripe = self.fish(now).totals(self.number, (MATURITIES, self.sexes, self.ages))[v.MATURE]
        females = np.zeros((len(self.lengths), *share.shape))
        spawners = np.zeros((len(self.ages), len(self.lengths)))
        for sex, age in np.argwhere(ripe).tolist():
            number = self.spend(now, share, sex, age)
            spawners[age] += np.einsum("lyx,yx->l", number, now.grid.area)
            if sex == v.FEMALE:
                females += number if len(self.sexes) > 1 else self.female_share * number
        now.send(self.females, females)
        now.send(self.spawners, spawners)

    def spend(self, now: Step, share: Array, sex: int, age: int) -> Array:
        """Let a share of the mature fish spawn, and die or recover; return their number."""
        at = {self.sexes: sex, self.ages: age}
        spent = now.remove(self.number, share, flow=v.SPAWNED, at=at | {MATURITIES: v.MATURE})
        if sex == v.FEMALE:
            self.laid(now, spent)
        if survival := self.spawning_survival[sex]:
            lost = self.spent_in_spawning()
            now.add(
                self.number,
                survival * spent[self.number],
                flow=SURVIVED,
                carrying={
                    p: survival * (1 - lost.get(p, 0)) * a
                    for p, a in spent.items()
                    if isinstance(p, ports.Carried)
                },
                at=at | {MATURITIES: v.IMMATURE},
            )
        return spent[self.number]

    @yearly("01-01")
    def get_older(self, now: Step) -> None:
        self.fish(now).age(self.ages, v.OLD_AGE)
