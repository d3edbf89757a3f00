"""The movement that evolved in one model, as a rule for the individuals of another (Huse 1998)."""

import numpy as np

from mallotus.components import variables as v
from mallotus.components.capelin._shared.moves import MOVES, mean_cell
from mallotus.components.capelin.evolving import genome, homing, network
from mallotus.components.capelin.evolving.population import EvolvedPopulation, genomes_on
from mallotus.coupler import (
    Axis,
    Members,
    ParameterError,
    Step,
    Trait,
    Variable,
    answers,
    component,
    from_file,
    lifelong,
    parameter,
    prepared,
    reads,
    state,
    trait,
)
from mallotus.coupler.arrays import Array, Indices, ratio

_MOST_FISH = 50_000
# What a fish remembers of its last decision. Ids are stored plus 1, so that 0 marks a free place.
_ID, _WAITED, _MOVE, _MASS, _GROWTH, _TEMPERATURE, _RISK = _FACTS = range(7)
_MEMORY = Variable(
    "evolved_memory",
    "1",
    "each fish's last move, and what it sensed then",
    axes=(Axis(Trait("fact", "1"), _FACTS), Axis(Trait("fish", "1"), range(_MOST_FISH))),
    position=None,
    recorded=False,
)


@component
class EvolvedBehaviour:
    """Each fish swims by one genome of an evolved population: by its network, and home to spawn.

    Moves are as long and as frequent as where they evolved, whatever this model's cells and step.
    """

    population: EvolvedPopulation = from_file(
        EvolvedPopulation.load, EvolvedPopulation, "an evolved population"
    )
    stems_current: bool = parameter(
        True,
        "1",
        "whether fish also swim against the current, so that a move is one over the ground",
        source="Huse 1998: only larvae drift",
    )

    temperature = reads(v.TEMPERATURE_0_100M, "degC", otherwise=v.TEMPERATURE)
    risk = reads(v.PREDATION_RISK, "d-1")
    current = reads(v.CURRENT, "m d-1", default=0)
    memory = state(_MEMORY, "1")

    mass = trait(v.MASS, "g")
    maturity = trait(v.MATURITY, "1")

    @prepared()
    def genomes(self, now: Step) -> Array:
        return genomes_on(self.population, now.grid)

    @answers(v.SWIMMING, "m d-1")
    def swimming(self, now: Step, fish: Members) -> tuple[Array, Array]:
        evolved, grid = self.population, now.grid
        slots = (lifelong(fish.ids) * len(evolved.genomes)).astype(np.intp)
        move = self.reactive(now, fish, slots)

        # Both sexes share the month and the area.
        traits = genome.expressed(now[self.genomes], np.array(True), grid.shape)
        month, area = traits.month[slots], traits.area[slots]
        due = (fish[self.maturity] == v.MATURE) & ((month - now.date.month) % 12 <= 1)
        radius = round(homing.RADIUS * evolved.cell / mean_cell(grid))
        move[due] = homing.moves(grid, fish.cells[due], area[due], radius)

        y, x = MOVES[move].T * (evolved.cell / evolved.days)
        flow = self.stems_current * grid.to_centres(now[self.current])
        return x - fish.at(flow[0]), y - fish.at(flow[1])

    def reactive(self, now: Step, fish: Members, slots: Indices) -> Indices:
        """The network's moves. A fish decides when first seen, and when its last move is done."""
        evolved, mass = self.population, fish[self.mass]
        memory = self.recalled(now, fish.ids)
        new = memory[_ID] == 0
        growth = ratio(mass - memory[_MASS], memory[_MASS] * memory[_WAITED])
        sensed = np.stack([growth, fish.at(now[self.temperature]), fish.at(now[self.risk])])
        memory[_ID], memory[_GROWTH:, new] = fish.ids + 1, sensed[:, new]

        due = np.flatnonzero(new | (memory[_WAITED].round(6) >= evolved.days))
        inputs = evolved.senses.inputs(*sensed[:, due], *memory[_GROWTH:, due])
        memory[_MOVE, due] = network.choose(
            now.grid, now[self.genomes], slots[due], fish.cells[due], inputs,
            now.threads, evolved.threshold,
        )  # fmt: skip
        memory[_WAITED, due], memory[_MASS, due] = 0, mass[due]
        memory[_GROWTH:, due] = sensed[:, due]
        memory[_WAITED] += now.days
        now[self.memory] = np.pad(memory, ((0, 0), (0, _MOST_FISH - len(mass))))
        return np.asarray(memory[_MOVE], np.intp)

    def recalled(self, now: Step, ids: Array) -> Array:
        """The memory of each of these fish, (fact, fish); zeros for one that is new."""
        if len(ids) > _MOST_FISH:
            raise ParameterError(
                f"EvolvedBehaviour steers at most {_MOST_FISH:,} super-individuals, and the stock "
                f"has {len(ids):,}. Lower the stock's count."
            )
        kept, memory = now[self.memory], np.zeros((len(_FACTS), len(ids)))
        known = kept[_ID, : np.count_nonzero(kept[_ID])]
        _, here, there = np.intersect1d(ids + 1, known, assume_unique=True, return_indices=True)
        memory[:, here] = kept[:, there]
        return memory
