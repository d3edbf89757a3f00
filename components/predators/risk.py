"""The risk of being eaten, from temperature, light and depth (Huse 1998, Eq. 8)."""

import numpy as np

from mallotus.components import variables as v
from mallotus.components.equations import relative_light
from mallotus.coupler import ParameterError, Step, component, parameter, reads, shows
from mallotus.coupler.arrays import Array

_PAPER = "Huse 1998"


@component
class PredationRisk:
    """Predators that are never counted: worst in light, shallow water far from 0 degC."""

    divisor: float = parameter(50, "delta_degC", "C3", positive=True, source=f"{_PAPER}, Table 1")
    background: float = parameter(0.02, "1", "C4", bounds=(0, 1), source=f"{_PAPER}, Table 1")
    period: float = parameter(
        3,
        "d",
        "time in which the share given by Eq. 8 dies",
        positive=True,
        assumed="a time step; Eq. 9 says a day, which is 7.4 a year from C4 alone",
    )
    depth_scale: float = parameter(
        300, "m", "depth is relative to it", positive=True, source=_PAPER
    )
    latitude: float = parameter(76, "degree", "of the light", bounds=(0, 90), source=_PAPER)

    temperature = reads(v.TEMPERATURE_0_100M, "degC", otherwise=v.TEMPERATURE)
    depth = reads(v.BOTTOM_DEPTH, "m")
    cod = reads(v.COD_FACTOR, "1", default=1)
    harshness = reads(v.HARSHNESS, "1", default=1)

    @shows(v.PREDATION_RISK, "d-1")
    def risk(self, now: Step) -> Array:
        light = relative_light(self.latitude, now.day_of_year)
        exposure = np.abs(now[self.temperature]) * np.exp(now[self.depth] / -self.depth_scale)
        eaten = exposure * (light / self.divisor) + self.background
        eaten *= now.grid.wet * (now[self.cod] * now[self.harshness])
        if eaten.max() >= 1:
            raise ParameterError(
                f"PredationRisk takes {eaten.max():.3g} times the fish there are in a period. "
                "Raise its divisor, or lower its background or the spread of cod."
            )
        return np.asarray(np.log1p(-eaten) / -self.period)
