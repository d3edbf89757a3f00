"""The real sea's temperature, at depths and as layer means."""

from typing import Any

from mallotus.components import variables as v
from mallotus.components._sea import hydrography
from mallotus.components._sea.blending import BOTTOM, SURFACE, UPPER, Blended, Layer
from mallotus.coupler import Step, Variable, component, reads, shows
from mallotus.coupler.arrays import Array


def _layer(variable: Variable, layer: Layer) -> Any:
    return shows(variable, "degC")(lambda self, now: self.temperature(now, layer))


@component
class SeaTemperature(Blended):
    """Temperature from the idealised climatology, or from ocean model files where they reach."""

    anomaly = reads(v.TEMPERATURE_ANOMALY, "delta_degC", default=0)

    upper = _layer(v.TEMPERATURE, UPPER)
    surface = _layer(v.SURFACE_TEMPERATURE, SURFACE)
    at_50m = _layer(v.TEMPERATURE_50M, (50, 50))
    at_200m = _layer(v.TEMPERATURE_200M, (200, 200))
    bottom = _layer(v.BOTTOM_TEMPERATURE, BOTTOM)
    from_0_to_100m = _layer(v.TEMPERATURE_0_100M, (0, 100))
    from_50_to_200m = _layer(v.TEMPERATURE_50_200M, (50, 200))
    from_100_to_200m = _layer(v.TEMPERATURE_100_200M, (100, 200))

    def start(self, now: Step) -> None:
        self.check(now, "temperature", "temperature")

    def temperature(self, now: Step, layer: Layer) -> Array:
        def normal() -> Array:
            return hydrography.temperature(
                now.grid, layer, now.day_of_year, float(now[self.anomaly])
            )

        return self.field(now, "temperature", layer, normal)
