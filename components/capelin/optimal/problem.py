"""The decision problem of a capelin's year, and its solution for a whole life (Eqs 2-5)."""

from collections.abc import Callable
from functools import cached_property

import attrs
import numpy as np

from mallotus.components._shared.conversions import SECONDS_IN_DAY
from mallotus.components._shared.rim import rim_share
from mallotus.components.capelin._shared.moves import MOVES, mean_cell, neighbours_of
from mallotus.components.capelin.optimal.ecology import Ecology, Fare
from mallotus.components.capelin.optimal.nursery import Nursery
from mallotus.components.capelin.optimal.processes import foraging
from mallotus.components.capelin.optimal.solver import Policy, solve
from mallotus.components.capelin.optimal.stage import Rule, Stage
from mallotus.components.capelin.optimal.surroundings import SPELLS, Year
from mallotus.components.equations import YEAR
from mallotus.coupler import ParameterError, parameter
from mallotus.coupler.arrays import Array


@attrs.frozen(kw_only=True, slots=False)
class Planner(Ecology, Nursery):
    """All that shapes the problem, besides the sea."""

    states: float = parameter(
        30, "1", "classes of energy", bounds=(3, 250), assumed="6 mm of length to a class"
    )
    state_range: tuple[float, float] = parameter(
        (0.03, 0.21),
        "m",
        "lengths of normal fish with the least and the most energy",
        positive=True,
        assumed="from metamorphosis to the longest capelin",
    )
    recruit_length: float = parameter(
        0.06,
        "m",
        "at the first turn of the year",
        positive=True,
        assumed="a 0-group fish in October",
    )
    lifespan: float = parameter(
        4, "1", "years from then on", bounds=(2, 20), assumed="few capelin reach five"
    )
    travel_speed: float = parameter(
        12e3,
        "m d-1",
        "a decision lasts as long as it takes to cross a cell at this speed",
        bounds=(1e3, 1e5),
        assumed="a body length a second for a spawner",
    )
    top_speed: float = parameter(
        3, "s-1", "in body lengths", bounds=(0, 10), source="Huse et al. 2004"
    )
    drifting_share: float = parameter(
        0.3, "1", "share of the current to swim against", bounds=(0, 1), assumed="as in barents-sea"
    )
    rim_risk: float = parameter(
        0.02, "d-1", "on the rim of an open grid", assumed="fish that leave are lost"
    )
    rim_width: float = parameter(80e3, "m", "of that rim", assumed="a week's travel")

    def __attrs_post_init__(self) -> None:
        least, most = self.state_range
        if not least < self.recruit_length < most:
            raise ParameterError(
                f"Recruits of {self.recruit_length:g} m lie outside the states, {least:g} to "
                f"{most:g} m. Widen state_range, or change recruit_length."
            )
        if self.states % 1 or self.lifespan % 1:
            raise ParameterError(
                f"states is {self.states:g} and lifespan {self.lifespan:g}. Give whole numbers."
            )


class Problem:
    """A year of decisions. A state is the length of a normal fish that holds as much energy."""

    def __init__(self, planner: Planner, year: Year, threads: int) -> None:
        self.planner, self.year, self.grid, self.threads = planner, year, year.grid, threads
        wet = self.grid.wet
        self.neighbours = neighbours_of(wet)
        self.lengths = np.linspace(*planner.state_range, int(planner.states))
        self.width = float(self.lengths[1] - self.lengths[0])
        crossing = mean_cell(self.grid) / planner.travel_speed
        self.count = max(round(YEAR / crossing), 1)
        self.days = YEAR / self.count
        self.fares = [planner.fare(year, n, self.lengths, self.days) for n in range(SPELLS)]
        self.egg_values = planner.egg_values(year)[:, wet]
        self.beds = (self.grid.coastal * year.shelf)[wet]
        self._built: tuple[int, Stage] | None = None

    # Time

    @cached_property
    def first_days(self) -> Array:
        """The day of the year on which each stage begins; later than 365 after New Year."""
        return self.year.first_day + self.days * np.arange(self.count)

    def stage_on(self, day: float) -> int:
        return int((day - self.year.first_day) % YEAR / self.days) % self.count

    def spell_of(self, stage: int) -> int:
        return int((stage + 0.5) * SPELLS / self.count)

    def fare(self, stage: int) -> Fare:
        return self.fares[self.spell_of(stage)]

    # The stages

    def stage(self, number: int, spawning: Array | float | None = None) -> Stage:
        """With the value of an egg in each cell given, or else that of the larval pass."""
        spell = self.spell_of(number)
        if self._built is None or self._built[0] != spell:
            self._built = spell, self._build(spell)
        return (
            self._built[1] if spawning is None else attrs.evolve(self._built[1], spawning=spawning)
        )

    def velocities(self, spell: int) -> Array:
        """Through the water (m d-1), to make each move: (x or y, move, cell)."""
        grid = self.grid
        sizes = np.array([grid.dx[grid.wet], grid.dy[grid.wet]])[:, None]
        current = grid.to_centres(self.year.current[spell])[:, None, grid.wet]
        over_ground = MOVES.T[::-1, :, None] * sizes / self.days
        return np.asarray(over_ground - self.planner.drifting_share * current)

    def _build(self, spell: int) -> Stage:
        it, fare, lengths = self.planner, self.fares[spell], self.lengths
        classes = lengths / it.mass_exponent / self.width  # for a rise of 1 in log mass
        speed = np.hypot(*self.velocities(spell)) / SECONDS_IN_DAY

        def extra(length: Array, temperature: Array | float, speed: Array | float) -> Array:
            swimming, resting = (it.metabolism(length, temperature, u / length) for u in (speed, 0))
            return swimming - resting

        # Eq. 14 in two factors: exact for any move of a middling fish, and any fish's usual move.
        middling, usual = lengths.mean(keepdims=True), it.travel_speed / SECONDS_IN_DAY
        temperature = self.year.temperature[spell][self.grid.wet]
        return Stage(
            gain=np.expm1(fare.growth * self.days / it.mass_exponent)
            * (lengths / self.width)[:, None],
            chance=fare.chance,
            survival=foraging.survival(fare.risk + self._rim_risk, fare.fishing, self.days),
            effort=extra(middling, temperature, speed) / extra(middling, 0, usual),
            cost=extra(lengths, 0, usual) * self.days * classes,
            speed=speed,
            top_speed=it.top_speed * lengths,
            spawning=self.egg_values[spell] * self.beds,
            fecundity=it.eggs(lengths),
        )

    @cached_property
    def _rim_risk(self) -> Array:
        risk = 0 if self.grid.closed else self.planner.rim_risk
        return risk * rim_share(self.grid, self.planner.rim_width)[self.grid.wet]

    # Solving

    @cached_property
    def nothing(self) -> Array:
        """The fitness of a life that is over."""
        return np.zeros((len(self.lengths), self.neighbours.shape[1]))

    @cached_property
    def recruits(self) -> Array:
        """One recruit, by (state, cell), spread evenly over the shelf."""
        apart = abs(self.lengths - self.planner.recruit_length) / self.width
        area = (self.year.shelf * self.grid.area)[self.grid.wet]
        return np.outer(np.maximum(1 - apart, 0), area / area.sum())

    def solve(
        self, stages: Callable[[int], Stage], count: int, terminal: Array, rule: Rule | None = None
    ) -> Policy:
        return solve(stages, count, self.neighbours, terminal, rule=rule, threads=self.threads)

    def life(self, rule: Rule | None = None) -> list[Policy]:
        """The best policy in each year of life. With a rule for moving, only spawning is chosen."""
        years: list[Policy] = []
        for _ in range(int(self.planner.lifespan)):
            terminal = years[0].fitness if years else self.nothing
            years.insert(0, self.solve(self.stage, self.count, terminal, rule))
        return years
