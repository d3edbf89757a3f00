"""What an egg is worth, by where and when it is laid."""

import attrs

from mallotus.components._shared.conversions import CM_IN_M
from mallotus.components.capelin._shared import egg_laws
from mallotus.components.capelin.optimal.ecology import IN_VIEW
from mallotus.components.capelin.optimal.processes.spawning_value import Larva, spawning_value
from mallotus.components.capelin.optimal.surroundings import SPELLS, Year
from mallotus.components.equations import YEAR
from mallotus.coupler import parameter
from mallotus.coupler.arrays import Array


@attrs.frozen(kw_only=True, slots=False)
class Nursery(egg_laws.EggLaws):
    """Eggs on any coast of the shelf, and larvae that must end the year large and on the shelf."""

    egg_mortality: float = parameter(0.02, "d-1", assumed=f"{IN_VIEW}; the 1982 model has 0.005")
    hatching_length: float = parameter(6, "mm", positive=True, assumed="as in barents-sea")
    larval_growth: float = parameter(
        0.25, "mm d-1", "when fed, at 0 degC", assumed="to about 3 cm by August"
    )
    larval_q10: float = parameter(3, "1", "of that", bounds=(1, 5), assumed=IN_VIEW)
    larval_half_saturation: float = parameter(
        2e4, "m-2", "copepod eggs and nauplii that halve it", positive=True, assumed="1 a litre"
    )
    larval_mortality: float = parameter(
        0.1, "d-1", "of hatchlings; it falls in proportion to length", assumed=IN_VIEW
    )
    herring_clearance: float = parameter(
        0.0115,
        "m2 g-1 d-1",
        "sea that herring clear of hatchlings",
        assumed="near that of barents-sea",
    )
    viable_length: tuple[float, float] = parameter(
        (25, 2),
        "mm",
        "length that gives an even chance of wintering, and the width of that rise",
        positive=True,
        assumed=f"the width was {IN_VIEW}",
    )

    def eggs(self, length: Array) -> Array:
        """Laid by a female of some length (m)."""
        return self.eggs_per_female(CM_IN_M * length)

    def egg_values(self, year: Year) -> Array:
        """The recruits expected of one egg, by (spell, y, x), whether or not it could lie there."""
        larva = Larva(
            hatch_length=self.hatching_length,
            growth=self.larval_growth,
            q10=self.larval_q10,
            half_food=self.larval_half_saturation,
            death=self.larval_mortality,
            viable_length=self.viable_length[0],
            viable_width=self.viable_length[1],
            egg_death=self.egg_mortality,
            hatching=self.hatching_law,
        )
        return spawning_value(
            year.grid,
            larva,
            days=YEAR / SPELLS,
            current=year.surface_current,
            diffusivity=year.diffusivity,
            temperature=year.temperature,
            food=year.larval_food,
            predation=self.herring_clearance * year.herring,
            end_value=year.shelf,
        )
