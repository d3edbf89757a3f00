"""Light at the surface."""

from mallotus.components.equations import daylight, insolation
from mallotus.components.variables import DAYLIGHT, LIGHT
from mallotus.coupler import Step, component, parameter, shows
from mallotus.coupler.arrays import Array


@component
class Sunlight:
    """Sunlight by latitude and day, through polar night and midnight sun. It has no twilight."""

    solar_constant: float = parameter(
        1361, "W m-2", "above the atmosphere", source="the nominal value of the IAU, 2015"
    )
    transmission: float = parameter(
        0.4, "1", "share that passes air and cloud", bounds=(0, 1), assumed="a mostly overcast sea"
    )

    @shows(LIGHT, "W m-2")
    def light(self, now: Step) -> Array:
        return self.solar_constant * self.transmission * insolation(now.grid.lat, now.day_of_year)

    @shows(DAYLIGHT, "1")
    def daylight(self, now: Step) -> Array:
        return daylight(now.grid.lat, now.day_of_year)
