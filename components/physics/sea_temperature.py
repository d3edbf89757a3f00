"""The real sea's temperature, at depths and as layer means."""

from typing import Any

from mallotus.components import variables as v
from mallotus.components._sea import hydrography
from mallotus.components._sea.blending import Blended, Layer
from mallotus.coupler import Grid, Step, Variable, component, reads, shows
from mallotus.coupler.arrays import Array


def _layer(variable: Variable) -> Any:
    return shows(variable, "degC")(lambda self, now: self.temperature(now, variable.depths))


@component
class SeaTemperature(Blended):
    """Temperature from the idealised climatology, or from ocean model files where they reach."""

    anomaly = reads(v.TEMPERATURE_ANOMALY, "delta_degC", default=0)

    upper = _layer(v.TEMPERATURE)
    surface = _layer(v.SURFACE_TEMPERATURE)
    at_50m = _layer(v.TEMPERATURE_50M)
    at_200m = _layer(v.TEMPERATURE_200M)
    bottom = _layer(v.BOTTOM_TEMPERATURE)
    from_0_to_100m = _layer(v.TEMPERATURE_0_100M)
    from_50_to_200m = _layer(v.TEMPERATURE_50_200M)
    from_100_to_200m = _layer(v.TEMPERATURE_100_200M)

    def check_fit(self, grid: Grid) -> None:
        if self.files is None and self.climatology:
            hydrography.depths(grid)

    def start(self, now: Step) -> None:
        self.check(now, "temperature", "temperature")

    def temperature(self, now: Step, layer: Layer) -> Array:
        def normal() -> Array:
            return hydrography.temperature(
                now.grid, layer, now.day_of_year, float(now[self.anomaly])
            )

        return self.field(now, "temperature", layer, normal)
