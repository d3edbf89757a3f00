"""A strategy is one genome and the siblings that share it. This is what each one holds."""

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.components import variables as v
from mallotus.components.capelin.evolving import genome
from mallotus.coupler import Population, Step, Trait, carried, individuals, parameter, reads
from mallotus.coupler.arrays import Array, Indices

PAPER = "Huse 1998"
TABLE = f"{PAPER}, Table 1"

INCUBATION = Trait("incubation", "d", "time left until the eggs hatch")
SPEED = Trait("speed", "m s-1", "swimming speed; 0 until metamorphosis")
ENERGY = Trait("energy", "J", "energy in the body, gonads apart")
GONADS = Trait("gonads", "J", "energy in the gonads")
MATED = Trait("mated", "1", "has mated in this spawning month")
LOT = Trait("lot", "1", "of the year's young, the lowest lots get the places under the cap")
MATURE_MASS = Trait("mature_mass", "g", "inherited size at maturity")
MONTH = Trait("spawning_month", "1", "month of spawning")
AREA = Trait("spawning_area", "1", "the cell in the middle of the inherited spawning area")
ALLOCATION = Trait("allocation", "1", "inherited share of surplus energy for the gonads")
SENSED = (
    Trait("last_growth", "d-1", "growth at the last move"),
    Trait("last_temperature", "degC", "temperature at the last move"),
    Trait("last_risk", "d-1", "predation risk at the last move"),
)
_STATE = (v.AGE, INCUBATION, SPEED, ENERGY, GONADS, MATED, LOT, *SENSED)
_TRAITS = (v.SEX, v.STRUCTURAL_MASS, MATURE_MASS, MONTH, AREA, ALLOCATION, *_STATE)


@attrs.frozen(kw_only=True, slots=False)
class Strategies:
    """The stock itself, from egg to adult, which each part of the life cycle works on."""

    body_energy: float = parameter(9600, "J g-1", "q_b: in structure", positive=True, source=TABLE)
    resting_speed: float = parameter(
        0.06, "m s-1", "of a fish that stays in its cell", positive=True, source=PAPER
    )

    temperature = reads(v.TEMPERATURE_0_100M, "degC", otherwise=v.TEMPERATURE)
    number = individuals(
        v.CAPELIN, "m-2", traits={trait: trait.units for trait in _TRAITS}, genomes=True
    )
    biomass = carried(v.CAPELIN_BIOMASS, "g m-2", by=number)

    def fish(self, now: Step) -> Population:
        return now.individuals(self.number)

    def enter(
        self,
        now: Step,
        flow: str,
        genomes: Array,
        cells: Indices,
        siblings: ArrayLike,
        mass: ArrayLike,
        state: dict[Trait, ArrayLike],
    ) -> None:
        """Add strategies of either sex by chance; what `state` leaves out is 0."""
        fish, female = self.fish(now), now.random.random(len(genomes)) < 0.5
        inherited = genome.expressed(genomes, female, now.grid.shape)
        traits: dict[Trait, ArrayLike] = {
            **dict.fromkeys(_STATE, 0),
            **state,
            v.SEX: np.where(female, v.FEMALE, v.MALE),
            v.STRUCTURAL_MASS: mass,
            MATURE_MASS: inherited.mature_mass,
            MONTH: inherited.month,
            AREA: inherited.area,
            ALLOCATION: inherited.allocation,
        }
        fish.add(
            siblings,
            flow,
            position=fish.centres(cells),
            carrying={self.biomass: np.multiply(siblings, mass)},
            traits=traits,
            genomes=genomes,
        )

    def inherited(self, now: Step, which: Indices) -> genome.Traits:
        """The life histories of some strategies."""
        fish = self.fish(now)
        genes = fish.pool[fish.slots[which], : genome.TRAITS]
        return genome.expressed(genes, fish.trait(v.SEX)[which] == v.FEMALE, now.grid.shape)

    def change(self, now: Step, trait: Trait, which: Indices, values: ArrayLike) -> None:
        """Set a trait in some strategies."""
        fish = self.fish(now)
        changed = fish.trait(trait).copy()
        changed[which] = values
        fish.set(trait, changed)

    def kill(self, now: Step, which: Indices, flow: str) -> None:
        """Remove some strategies whole."""
        if len(which):
            fish = self.fish(now)
            fish.remove(np.bincount(which, minlength=len(fish)), flow)

    def build(self, now: Step, gain: Array) -> None:
        """Add to each sibling's structure, g."""
        fish = self.fish(now)
        fish.grow(self.biomass, gain, v.GROWTH)
        fish.set(v.STRUCTURAL_MASS, fish.trait(v.STRUCTURAL_MASS) + gain)
