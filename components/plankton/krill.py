"""Krill (Reed & Balchen 1982, 4.5)."""

import numpy as np

from mallotus.components._shared.eddies import SpreadByEddies
from mallotus.components.variables import CURRENT, KRILL, KRILL_MASS, SURFACE_CURRENT
from mallotus.coupler import Step, component, parameter, reads, shows, stock

_PAPER = "Reed & Balchen 1982, 4.5"


@component
class Krill(SpreadByEddies):
    """One size class of krill that drifts, and recruits at a steady rate up to a ceiling."""

    recruitment: float = parameter(0.3, "m-2 d-1", "new krill", source=_PAPER)
    mass: float = parameter(0.1, "g", "mass of one", positive=True, source=_PAPER)
    ceiling: float = parameter(2500, "g m-2", "biomass at which recruitment stops", source=_PAPER)
    initial_density: float = parameter(100, "m-2", "at the start", assumed="a year's recruits")

    current = reads(SURFACE_CURRENT, "m d-1", otherwise=CURRENT)
    density = stock(KRILL, "m-2")

    @shows(KRILL_MASS, "g", constant=True)
    def body_mass(self, now: Step) -> float:
        return self.mass

    def start(self, now: Step) -> None:
        now[self.density] = self.initial_density

    def step(self, now: Step) -> None:
        now.drift(self.density, now[self.current], diffusivity=self.mixing(now))
        room = np.maximum(self.ceiling / self.mass - now[self.density], 0)
        now.add(self.density, np.minimum(self.recruitment * now.days, room), flow="recruitment")
