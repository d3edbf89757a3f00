"""The whole life cycle of Huse (1998), with no fitness function but reproduction itself."""

import os

import numpy as np

from mallotus.components import variables as v
from mallotus.components._shared.conversions import SECONDS_IN_DAY
from mallotus.components._shared.home_sea import note_if_away
from mallotus.components.capelin.evolving import genome, homing, network, strategies as s
from mallotus.components.capelin.evolving.census import Census
from mallotus.components.capelin.evolving.feeding import Feeding
from mallotus.components.capelin.evolving.population import EvolvedPopulation, genomes_on
from mallotus.components.capelin.evolving.spawning import Spawning
from mallotus.components.capelin.evolving.strategies import PAPER, TABLE
from mallotus.coupler import ParameterError, Step, component, from_file, parameter, prepared, reads
from mallotus.coupler.arrays import Array, Indices

_SPREAD = "so that the founders do not all breed and die at once"


@component
class EvolvingCapelin(Spawning, Feeding, Census):
    """Strategies that inherit a life history and a neural network, and evolve by leaving young.

    The founders have random genomes, or those of the saved `population`.
    """

    founders: float = parameter(14_000, "1", "first strategies", bounds=(1, 1e6), source=PAPER)
    founder_mass: tuple[float, float] = parameter(
        (2, 16), "g", "of the smallest and the largest", positive=True, assumed=_SPREAD
    )
    founder_age: tuple[float, float] = parameter(
        (1, 4), "yr", "of the same", bounds=(1, 12), assumed=_SPREAD
    )
    founder_siblings: tuple[float, float] = parameter(
        (1e7, 1e4), "1", "of the same", bounds=(1, 1e20), assumed=_SPREAD
    )
    founder_range: float = parameter(
        200e3, "m", "they start this near the middle of the sea", assumed="the 'central areas'"
    )
    hidden_nodes: float = parameter(
        genome.HIDDEN, "1", "in the network", bounds=(1, 100), assumed="the paper gives no size"
    )
    threshold: float = parameter(network.THRESHOLD, "1", "V_t", bounds=(0, 1), source=TABLE)
    move_every: float = parameter(3, "d", "time to move one cell", bounds=(1, 30), source=TABLE)
    population: str | None = from_file(os.fspath, str, "an evolved population", default=None)

    risk = reads(v.PREDATION_RISK, "d-1", default=0)

    senses = network.Senses()

    def start(self, now: Step) -> None:
        note_if_away(now)
        grid, count = now.grid, int(self.founders)
        if count > self.cap:
            raise ParameterError(
                f"EvolvingCapelin has {count:,} founders under a cap of {int(self.cap):,}. "
                "Give fewer founders, or raise the cap."
            )
        if self.population is None:
            genomes = genome.at_random(now.random, count, grid.shape, int(self.hidden_nodes))
        else:
            saved = genomes_on(EvolvedPopulation.load(self.population), grid)
            genomes = genome.drawn_from(saved, now.random, count)
        wet, middle = np.flatnonzero(grid.wet), (len(grid.y) // 2, len(grid.x) // 2)
        away = grid.distance_from(grid.lon[middle], grid.lat[middle]).ravel()[wet]
        cells = now.random.choice(wet[away <= away.min() + self.founder_range], count)
        mass = np.geomspace(*self.founder_mass, count)
        state = {
            v.AGE: np.linspace(*self.founder_age, count).round(),
            s.SPEED: np.full(count, self.resting_speed),
            s.ENERGY: self.body_energy * mass,
        }
        siblings = np.geomspace(*self.founder_siblings, count)
        self.enter(now, "founded", genomes, cells, siblings, mass, {**state})

    def step(self, now: Step) -> None:
        fish, month = self.fish(now), now.date.month
        if not len(fish):
            return
        adult = fish.trait(s.SPEED) > 0
        growth = self.feed(now)
        fish.remove(fish.at(-np.expm1(-now[self.risk] * now.days)) * adult, "eaten")  # Eq. 9
        if len(young := np.flatnonzero(~adult)):
            self.develop(now, young)
            self.drift(now, young)
        self.recover(now)
        self.kill(now, np.flatnonzero(fish[self.number] < 1), "down to less than one fish")

        mature = np.flatnonzero(fish.trait(v.STRUCTURAL_MASS) >= fish.trait(s.MATURE_MASS))
        months_left = (fish.trait(s.MONTH)[mature].astype(np.intp) - month) % 12
        for _ in range(now.passes(self.move_every)):
            self.move(now, growth, mature[months_left <= 1])
        if len(due := mature[months_left == 0]):
            self.spawn(now, due)
        if not fish[self.number].any():
            now.finish("the stock died out")

    @prepared()
    def speeds(self, now: Step) -> Array:
        """The swimming speed (m s-1) by cell and move."""
        speeds = network.distance(now.grid) / (self.move_every * SECONDS_IN_DAY)
        speeds[:, 0] = self.resting_speed
        return speeds

    def move(self, now: Step, growth: Array, homeward: Indices) -> None:
        """Adults go where their network says, or else towards their spawning area."""
        fish, grid = self.fish(now), now.grid
        cells, adult = fish.cells, fish.trait(s.SPEED) > 0
        sensed = growth, fish.at(now[self.temperature]), fish.at(now[self.risk])
        older = slice(len(fish) - adult[::-1].argmax())  # the young come last, and choose nothing
        inputs = self.senses.inputs(*(x[older] for x in (*sensed, *map(fish.trait, s.SENSED))))
        moves = np.zeros(len(fish), np.intp)
        moves[older] = network.choose(
            grid, fish.pool, fish.slots[older], cells[older], inputs, now.threads, self.threshold
        )
        if len(homeward):
            area = fish.trait(s.AREA)[homeward].astype(np.intp)
            moves[homeward] = homing.moves(grid, cells[homeward], area)
        reach = network.reach(grid)
        chosen = cells * reach.shape[1] + moves * adult
        fish.set(s.SPEED, now[self.speeds].take(chosen) * adult)
        fish.move_to(reach.take(chosen).astype(np.intp))
        for trait, values in zip(s.SENSED, sensed, strict=True):
            fish.set(trait, values)
