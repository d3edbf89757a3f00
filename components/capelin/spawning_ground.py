"""Where capelin spawn, for a model that has no eggs."""

from mallotus.components.capelin._shared.spawning_sites import SpawningSites
from mallotus.components.variables import SPAWNING_GROUND
from mallotus.coupler import Step, component, parameter, shows
from mallotus.coupler.arrays import Array

_INSHORE = 10e3  # m


@component
class SpawningGround(SpawningSites):
    """A band of sea off the coast from Troms to Kola."""

    width: float = parameter(
        30e3, "m", "how far it reaches beyond the inshore 10 km", assumed="the coastal banks"
    )

    @shows(SPAWNING_GROUND, "1", constant=True)
    def band(self, now: Step) -> Array:
        return self.ground(now.grid, _INSHORE + self.width, "the spawning ground's")
