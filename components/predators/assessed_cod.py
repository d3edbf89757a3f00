"""Northeast Arctic cod as the assessment counts them."""

import numpy as np
import scipy

from mallotus.components import variables as v
from mallotus.components._observations.assessments import Assessment, read_cod
from mallotus.components._shared.conversions import GRAMS_IN_KG, KG_IN_KT
from mallotus.components._shared.home_sea import note_if_away
from mallotus.components.equations import days_apart, saturation, seasonal_swing
from mallotus.coupler import (
    Step,
    claims,
    component,
    from_file,
    parameter,
    prepared,
    reads,
    shows,
    trait,
)
from mallotus.coupler.arrays import Array, ratio

_DAY = (0, 366)
_FITTED = "to cod stomachs of 1984-2007, the capelin surveys and the assessed spawners"


@component
class AssessedCod:
    """Cod that gather on the capelin in water warm enough for them, and eat most in late winter.

    Numbers, weights and maturity come from the table `assessment`, and hold for the calendar year.
    Without a table the stock is typical, and the same in every year.
    """

    assessment: Assessment | None = from_file(
        read_cod, Assessment, "cod by year and age", default=None
    )
    typical_biomass: tuple[float, float] = parameter(
        (960, 420),
        "kt",
        "immature and mature, with no table",
        assumed="the mean of 1982-2007",
    )
    typical_mass: tuple[float, float] = parameter(
        (1.1, 4.5), "kg", "of one of each, likewise", positive=True, assumed="ages 5 and 8"
    )
    abundance: float = parameter(1, "1", "a factor on all numbers", assumed="the table is right")
    ration: float = parameter(
        0.003,
        "d-1",
        "capelin that a 1 kg cod eats at 0 degC in late winter if they abound, over its mass",
        fitted=_FITTED,
    )
    ration_exponent: float = parameter(
        -0.2, "1", "its fall with mass", bounds=(-1, 0), assumed="as metabolism"
    )
    warming_effect: float = parameter(
        0.08, "degC-1", "its rise with warmth", bounds=(0, 1), assumed="a Q10 near 2.2"
    )
    feeding_day: float = parameter(
        60, "d", "day they eat most capelin", bounds=_DAY, assumed="the height of the spawning run"
    )
    summer_share: float = parameter(
        0.1,
        "1",
        "their ration half a year later, over that day's",
        bounds=(0, 1),
        assumed="in summer capelin feed high in the water, and cod keep to the bottom",
        formerly=1,
    )
    half_saturation: float = parameter(
        0.65, "g m-2", "capelin that gives them half their ration", fitted=_FITTED
    )
    switching: float = parameter(
        2,
        "1",
        "power of the capelin in that response; above 1, cod turn to other food as they thin",
        bounds=(1, 4),
        assumed="Holling's type III, as in the ICES assessment",
        formerly=1,
    )
    interference: float = parameter(
        0,
        "1",
        "rise in the half saturation for each g m-2 of cod",
        assumed="each cod eats as much, however many there are",
    )
    gathering: float = parameter(
        0.5,
        "m2 g-1",
        "rise in their relative density for each g m-2 of capelin",
        assumed="2 g m-2 draw twice the cod of empty water",
        formerly=0,
    )
    smallest_prey: float = parameter(5, "cm", assumed="the 0-group from its first autumn")
    coldest: tuple[float, float] = parameter(
        (1.5, 0),
        "degC",
        "water in which they are half as dense, in March and September",
        bounds=(-2, 20),
        assumed="they cross the polar front in summer only",
    )
    temperature_range: float = parameter(
        0.7,
        "delta_degC",
        "over which they thin out",
        positive=True,
        assumed="from 12% to 88% within 3 degrees",
    )
    farthest_day: float = parameter(
        258, "d", "day they reach farthest", bounds=_DAY, assumed="mid-September"
    )
    spawning_day: float = parameter(
        75, "d", "middle of the mature cod's absence", bounds=_DAY, assumed="off Lofoten in March"
    )
    absence: float = parameter(
        120, "d", "its length", bounds=(0, 365), assumed="mid-January to mid-May"
    )
    passage: float = parameter(
        7,
        "d",
        "time scale of their leaving and return",
        positive=True,
        assumed="most leave within a month",
    )

    temperature = reads(v.TEMPERATURE, "degC")
    ice = reads(v.ICE, "1", default=0)
    shelf = reads(v.SHELF, "1", default=1)
    capelin = reads(v.CAPELIN_BIOMASS, "g m-2", default=0)
    prey = claims(v.CAPELIN_BIOMASS, "g m-2", flow=v.EATEN_BY_COD, optional=True)
    prey_length = trait(v.LENGTH, "cm", of=prey)

    def start(self, now: Step) -> None:
        note_if_away(now)
        for year in range(now.date.year, (now.end or now.date).year + 1):
            self.pools(year)  # a table with a gap, or that ends too soon, fails now

    def claim(self, now: Step) -> None:
        edible = now.prey(self.prey)[self.prey_length] >= self.smallest_prey
        now.claim(self.prey, self.eaten(now, now.available(self.prey, edible)) * now.days, edible)

    def eaten(self, now: Step, capelin: Array) -> Array:
        """In g m-2 d-1, of some density of capelin."""
        biomass, appetite = self.present(now)
        cod = now[self.density]
        fullness = saturation(
            capelin, self.half_saturation + self.interference * cod, self.switching
        )
        season = seasonal_swing(
            now.day_of_year + now.days / 2, self.feeding_day, self.summer_share, 1
        )
        ration = self.ration * season * ratio(appetite, biomass)
        warmth = np.exp(self.warming_effect * now[self.temperature])
        return np.asarray(cod * ration * warmth * fullness)

    @shows(v.COD_RISK, "d-1")
    def risk(self, now: Step) -> Array:
        """A school that comes to empty water is itself enough to draw their attention."""
        capelin = np.maximum(now[self.capelin], self.half_saturation)
        return ratio(self.eaten(now, capelin), capelin)

    @shows(v.COD_DENSITY, "g m-2")
    def density(self, now: Step) -> Array:
        coldest = seasonal_swing(now.day_of_year, self.farthest_day, *self.coldest)
        warm = scipy.special.expit((now[self.temperature] - coldest) / self.temperature_range)
        habitat = warm * (1 - now[self.ice]) * now[self.shelf] * now.grid.wet
        habitat *= 1 + self.gathering * now[self.capelin]
        return ratio(habitat, now.grid.total(habitat)) * float(self.present(now)[0])

    @shows(v.COD_BIOMASS, "g")
    def biomass(self, now: Step) -> Array:
        return np.asarray(now[self.this_year][0])

    def present(self, now: Step) -> Array:
        """`this_year`, summed over the cod that are in the sea."""
        beyond = days_apart(now.day_of_year, self.spawning_day) - self.absence / 2
        return np.asarray(now[self.this_year] @ (1, scipy.special.expit(beyond / self.passage)))

    @prepared(every="01-01")
    def this_year(self, now: Step) -> Array:
        return self.abundance * self.pools(now.date.year)

    def pools(self, year: int) -> Array:
        """Biomass (g), and that of 1 kg cod with the same appetite; each immature and mature."""
        if (table := self.assessment) is None:
            mass, mature = np.array(self.typical_mass), np.array([0.0, 1.0])
            number = KG_IN_KT * np.array(self.typical_biomass) / mass
        else:
            number, mass, mature = table.numbers(year), table.weights(year), table.maturity(year)
        grams = GRAMS_IN_KG * number * np.array([mass, mass ** (1 + self.ration_exponent)])
        return np.asarray(grams @ np.array([1 - mature, mature]).T)
