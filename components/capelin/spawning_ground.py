"""Where capelin spawn, for a model that has no eggs."""

import scipy

from mallotus.components.capelin._shared.spawning_sites import SpawningSites
from mallotus.components.variables import SPAWNING_GROUND
from mallotus.coupler import Step, component, parameter, shows
from mallotus.coupler.arrays import Mask


@component
class SpawningGround(SpawningSites):
    """A band of sea off the coast from Troms to Kola."""

    width: float = parameter(
        30e3, "m", "how far it reaches beyond the coastal cells", assumed="the coastal banks"
    )

    @shows(SPAWNING_GROUND, "1", constant=True)
    def band(self, now: Step) -> Mask:
        grid = now.grid
        coast = self.coast(grid, "the spawning ground's")
        cell = grid.dy[coast].mean(), grid.dx[coast].mean()
        near: Mask = scipy.ndimage.distance_transform_edt(~coast, sampling=cell) <= self.width
        return near & grid.wet
