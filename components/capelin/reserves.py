"""Fish that store energy in summer and live on it in winter."""

from datetime import datetime, timedelta

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import MM_IN_CM, SECONDS_IN_DAY
from mallotus.components._shared.elementary import exp, expm1
from mallotus.components.capelin._shared.continuum_stock import ContinuumStock
from mallotus.components.capelin._shared.diet import SizedDiet
from mallotus.components.capelin._shared.stock import FIRST_HALF, SECOND_HALF
from mallotus.components.equations import days_in_season
from mallotus.components.variables import AGES, LENGTHS, MATURITIES, SEXES
from mallotus.coupler import (
    Column,
    DataError,
    ParameterError,
    Step,
    Trait,
    Variable,
    asks,
    carried,
    component,
    parameter,
    ports,
    reads,
    shows,
    stock,
    yearly,
)
from mallotus.coupler.arrays import Array, ratio

_FITTED = "to the surveys of 1973-2007"
_MATURE = (MATURITIES.centres == v.MATURE).reshape(-1, 1, 1, 1, 1, 1)  # by class and cell
_LAST_SPAWNING = 135  # d; the day of `die_unspawned`
_STATE = {v.MASS: "g", v.RESERVES: "1", v.CONDITION: "1", v.FEEDING_LEVEL: "1"}

ENERGY = Variable("capelin_energy", "J m-2", "energy in capelin", recorded=False)
MEAN_CONDITION = Variable(
    "capelin_condition",
    "1",
    "energy in the stock, over what is normal for its mass",
    position=None,
    gaps=True,
    columns=(Column("condition", "1", "capelin condition", of_value=float),),
)


@component
class AdultsWithReserves(SizedDiet, ContinuumStock):
    """The stock as a continuum whose growth and survival depend on the food it leaves itself.

    Mass sets length and never falls, since water takes the place of spent fat. Energy comes and
    goes; what exceeds that of lean flesh is the reserve. Fish of one length in one cell fare alike.
    Its defaults are the capelin's; `renamed` makes it another species, with classes of its own.
    """

    mass_coefficient: float = parameter(
        3.8e-7, "g", "mass at 1 mm", positive=True, fitted="to the surveys' weights at length"
    )
    lean_energy: float = parameter(
        3800, "J g-1", "of a fish with no reserves", positive=True, assumed="about 2% fat"
    )
    normal_energy: float = parameter(
        6000, "J g-1", "at condition 1, and of new fish", positive=True, assumed="about 8% fat"
    )
    fat_energy: float = parameter(
        9000, "J g-1", "of a fish with full reserves", positive=True, assumed="about 16% fat"
    )
    initial_condition: float = parameter(
        1.4, "1", "at the start", bounds=(0.1, 3), assumed="capelin are fattest in October"
    )
    natural_mortality: float = parameter(
        0.03, "yr-1", "from causes that no other role covers", bounds=(0, 10), fitted=_FITTED
    )
    run_mortality: float = parameter(
        2.2,
        "yr-1",
        "further mortality on the spawning run, from young cod, haddock, saithe and seabirds",
        bounds=(0, 20),
        fitted="to the assessed spawning stocks of 1989-2007",
        formerly=0,
    )
    run_start: float = parameter(
        15, "d", "first day of that run", bounds=(1, _LAST_SPAWNING), assumed="mid-January"
    )
    starvation: float = parameter(
        1,
        "yr-1",
        "further mortality of fish with no reserves",
        bounds=(0, 50),
        assumed="capelin are lean every spring, and most live",
    )
    safe_reserves: float = parameter(
        0.15,
        "1",
        "reserves that cut it e times; a deficit raises it alike",
        positive=True,
        assumed="a month's upkeep",
    )
    maturing_length: float = parameter(
        MM_IN_CM * v.MATURING_LENGTH,
        "mm",
        "fish longer on 1 October mature",
        source="the ICES assessment of the stock",
    )
    spawning_day: float = parameter(
        91, "d", "middle of spawning, 1 April", bounds=(0, 366), source="the ICES assessment"
    )
    spawning_window: tuple[float, float] = parameter(
        (15, 28),
        "d",
        "days before and after it in which fish spawn",
        bounds=(0, 180),
        assumed="mid-March to the end of April",
    )
    spawning_survival: tuple[float, float] = parameter(
        (0.1, 0), "1", "of females and of males", bounds=(0, 1), assumed="a few females recover"
    )
    spawning_cost: float = parameter(
        0, "1", "share of their energy that those lose", bounds=(0, 0.9), assumed="too few to count"
    )
    unspawned_survive: bool = parameter(
        False,
        "1",
        "whether fish still mature on 15 May live on",
        assumed="capelin are spent by then",
    )
    emigrates: bool = parameter(
        False, "1", "whether fish leave after their last age, not die", assumed="capelin stay"
    )
    drifting_share: float = parameter(
        0.3,
        "1",
        "share of the current that carries them",
        bounds=(0, 1),
        assumed="schools mostly hold their place",
    )
    diffusivity: float = parameter(
        3000,
        "m2 s-1",
        "spreading as schools wander",
        bounds=(0, 1e5),
        assumed="a patch spreads 125 km in a month",
    )

    counted = reads(v.COUNTED_NUMBERS, "1", default=0)
    excess_mortality = reads(v.EXCESS_MORTALITY, "yr-1", default=0)
    number = stock(v.CAPELIN, "m-2", classes=(MATURITIES, SEXES, AGES, LENGTHS))
    biomass = carried(v.CAPELIN_BIOMASS, "g m-2", by=number)
    energy = carried(ENERGY, "J m-2", by=number, budgeted=False)
    appetite = asks(v.APPETITE, "g d-1", about=number, adding={v.MASS: "g"})
    energy_gain = asks(v.ENERGY_GAIN, "J d-1", about=number, adding=_STATE)
    swimming = asks(v.SWIMMING, "m d-1", about=number, adding=_STATE, default=0)

    def __attrs_post_init__(self) -> None:
        if not self.lean_energy <= self.normal_energy < self.fat_energy:
            raise ParameterError(
                f"Lean, normal and fat fish would hold {self.lean_energy:g}, "
                f"{self.normal_energy:g} and {self.fat_energy:g} J g-1. Give lean_energy, "
                "normal_energy and fat_energy in rising order."
            )

    def start(self, now: Step) -> None:
        if (last := self.spawning_day + self.spawning_window[1]) > _LAST_SPAWNING:
            now.note(
                f"Capelin would spawn until day {last:g}, but all that are still mature die on 15 "
                f"May, day {_LAST_SPAWNING}. Give an earlier spawning_day to let them spawn."
            )
        self.populate(now)
        fattening = self.initial_condition - 1
        self.fish(now).multiply(fattening, "initial reserves", only=self.energy)
        if not 5 <= now.date.month <= 9:
            self.mature_above(now, self.maturing_length)

    def claim(self, now: Step) -> None:
        biomass, density = self.by_length(now)
        gain, opening = self.first_half(now, density)
        mass = opening[v.MASS] + self.growth(gain, opening[v.RESERVES])
        self.claim_food(now, self.demand(now, mass, biomass))

    def step(self, now: Step) -> None:
        biomass, density = self.by_length(now)
        state = self.halfway(now, density)
        state[v.FEEDING_LEVEL] = self.feeding_level(now, self.demand(now, state[v.MASS], biomass))
        gain = now.ask(self.energy_gain, state) * now.days
        self.nourish(now, gain, density, state[v.RESERVES])
        self.die(now, self.reserves(state[v.CONDITION] * self.normal_energy))
        self.spawn(now, FIRST_HALF)
        now.drift(
            self.number,
            self.drifting_share * now[self.current],
            swimming=now.ask(self.swimming, state),
            diffusivity=self.diffusivity * SECONDS_IN_DAY,
        )
        self.spawn(now, SECOND_HALF)
        self.recruit(now)
        if now.date < datetime(now.date.year, 10, 1) <= now.date + timedelta(days=now.days):
            self.mature_above(now, self.maturing_length)  # so that the survey finds them maturing

    @yearly("05-15")
    def die_unspawned(self, now: Step) -> None:
        mature = {MATURITIES: v.MATURE}
        if self.unspawned_survive:
            self.fish(now).move_larger(0, self.mass_edges, at=mature, to={MATURITIES: v.IMMATURE})
        else:
            now.remove(self.number, 1, flow="died short of the coast", at=mature)

    @yearly("01-01")
    def get_older(self, now: Step) -> None:
        fish, counted = self.fish(now), now[self.counted]
        fish.age(self.ages, v.EMIGRATED if self.emigrates else v.OLD_AGE)
        if counted.any():
            own = fish.totals(self.number, (self.ages,))
            if not own.any():  # as in the rehearsal that a planning behaviour asks for
                now.note("A stock has died out, so the recruits of its assessment are left out.")
            elif (lacking := (counted > 0) & (own == 0)).any():
                raise DataError(
                    f"The assessment counts fish aged {lacking.argmax()} in {now.date.year}, but "
                    "the model has none to give them a size and a place. Let the stock spawn."
                )
            change = ratio(counted - own, own) * (counted > 0)
            fish.multiply(change[:, None, None, None], v.ASSESSED)

    def demand(self, now: Step, mass: Array, biomass: Array) -> Array:
        """What the fish would eat in this step (g m-2) by (length, y, x), with food in plenty."""
        per_gram = (
            now.ask(self.appetite, {v.MASS: mass}) * (now.days / self.class_mass)[:, None, None]
        )
        if per_gram.ndim > 3:  # it uses other traits
            return np.asarray((per_gram * now[self.biomass]).sum(axis=(0, 1, 2)))
        return np.asarray(per_gram * biomass)

    # Growing and dying

    def reserves(self, density: Array) -> Array:
        """Energy (J g-1) on a scale from lean, 0, to fat, 1."""
        return (density - self.lean_energy) / (self.fat_energy - self.lean_energy)

    def by_length(self, now: Step) -> tuple[Array, Array]:
        """Biomass, and its energy (J g-1), which is normal where there is none: (length, y, x)."""
        fish = self.fish(now)
        mass, energy = (fish.summed(port, (self.lengths,)) for port in (self.biomass, self.energy))
        empty = mass == 0
        energy[empty] = self.normal_energy
        return mass, energy / (mass + empty)

    def state(self, mass: Array, density: Array, level: Array) -> dict[Trait, Array]:
        """What the rules are told of a fish."""
        return {
            v.MASS: mass,
            v.RESERVES: self.reserves(density).clip(0, 1),  # fatter is full, and leaner is empty
            v.CONDITION: density / self.normal_energy,
            v.FEEDING_LEVEL: level,
        }

    def halfway(self, now: Step, density: Array) -> dict[Trait, Array]:
        """The state expected in the middle of the step, at which its rates are taken.

        The young gain a tenth of their mass in a few days, so their opening mass would stunt them.
        """
        gain, opening = self.first_half(now, density)
        mass = opening[v.MASS] + self.growth(gain, opening[v.RESERVES])
        energy = density * (1 + self.fattening(now, gain, density)) * opening[v.MASS]
        return self.state(mass, energy / mass, opening[v.FEEDING_LEVEL])

    def first_half(self, now: Step, density: Array) -> tuple[Array, dict[Trait, Array]]:
        """The gain (J a fish) in half a step at the rates of the opening state, and that state."""
        opening = self.state(self.class_mass[:, None, None], density, self.expected_level(now))
        return now.ask(self.energy_gain, opening) * (now.days / 2), opening

    def growth(self, gain: Array, reserves: Array) -> Array:
        """In g, on a gain (J a fish). Lean fish store a surplus, and fat ones grow on it."""
        return np.maximum(gain, 0) * reserves * (1 / self.fat_energy)

    def fattening(self, now: Step, gain: Array, density: Array) -> Array:
        """The relative change in energy on that gain. A loss never takes all."""
        change = ratio(gain, density * self.class_mass[:, None, None])
        return np.maximum(change, 0) + expm1(now, np.minimum(change, 0))

    def nourish(self, now: Step, gain: Array, density: Array, reserves: Array) -> None:
        fish, change = self.fish(now), self.fattening(now, gain, density)
        fish.multiply(change, "assimilated, less upkeep", only=self.energy)
        fish.grow(self.growth(gain, reserves), self.mass_edges, v.GROWTH)

    def die(self, now: Step, reserves: Array) -> None:
        leanness = exp(now, reserves * (-1 / self.safe_reserves))
        losses = {
            "starved": expm1(now, -self.starvation * now.years * leanness),
            "died otherwise": np.expm1(-self.natural_mortality * now.years),
        }
        run = _LAST_SPAWNING - self.run_start
        running = days_in_season(now.day_of_year, now.days, self.run_start, run) / now.days
        if rate := self.run_mortality * running:
            losses["eaten on the spawning run"] = np.expm1(-rate * now.years) * _MATURE
        if rate := float(now[self.excess_mortality]):
            losses["died in excess"] = np.expm1(-rate * now.years) * ~_MATURE
        self.fish(now).multiply_in_turn(losses)

    def spent_in_spawning(self) -> dict[ports.Carried, float]:
        return {self.energy: self.spawning_cost}

    def carried_per_gram(self) -> dict[ports.Carried, float]:
        return {self.energy: self.normal_energy}

    @shows(v.GROWTH_RATE, "d-1")
    def growth_rate(self, now: Step) -> Array:
        mass, normal = self.class_mass[:, None, None], np.asarray(self.normal_energy)
        gain = now.ask(self.energy_gain, self.state(mass, normal, self.expected_level(now)))
        by_length = gain.mean(axis=tuple(range(gain.ndim - 3)))  # a rule may use other traits
        return np.asarray(by_length / (mass * normal))

    @shows(MEAN_CONDITION, "1")
    def condition(self, now: Step) -> float:
        energy, mass = (float(self.fish(now).totals(port)) for port in (self.energy, self.biomass))
        return energy / mass / self.normal_energy if mass else np.nan
