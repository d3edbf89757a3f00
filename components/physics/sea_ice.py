"""The real sea's ice."""

from mallotus.components._sea import ice_cover
from mallotus.components._sea.blending import SURFACE, Blended
from mallotus.components.variables import ICE, TEMPERATURE_ANOMALY
from mallotus.coupler import Step, component, reads, shows
from mallotus.coupler.arrays import Array


@component
class SeaIce(Blended):
    """Ice from the idealised climatology, or from ocean model files where they reach."""

    anomaly = reads(TEMPERATURE_ANOMALY, "delta_degC", default=0)

    def start(self, now: Step) -> None:
        self.check(now, "ice", "ice")

    @shows(ICE, "1")
    def cover(self, now: Step) -> Array:
        def normal() -> Array:
            return ice_cover.ice(now.grid, now.day_of_year, float(now[self.anomaly]))

        return self.field(now, "ice", SURFACE, normal)
