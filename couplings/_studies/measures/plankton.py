"""The zooplankton as the autumn survey weighs it."""

from mallotus.components import variables as v
from mallotus.coupler import Simulation

DRY_SHARE = 0.2  # of the wet mass; assumed
_LONGITUDES, _LATITUDES = (17, 40), (71, 78)  # the west and centre of the Barents Sea


def dry_zooplankton(simulation: Simulation) -> float:
    """Copepods past the nauplius stage and krill, as a mean over that area (g m-2)."""
    grid = simulation.model.grid
    by_stage = (
        simulation.get(v.COPEPODS.name) * simulation.get(v.COPEPOD_MASS.name, "g")[:, None, None]
    )
    krill = simulation.get(v.KRILL.name) * simulation.get(v.KRILL_MASS.name, "g")
    (west, east), (south, north) = _LONGITUDES, _LATITUDES
    inside = (
        grid.wet
        * (west <= grid.lon)
        * (grid.lon <= east)
        * (south <= grid.lat)
        * (grid.lat <= north)
    )
    wet = by_stage[v.COPEPODITE :].sum(axis=0) + krill
    return float(DRY_SHARE * grid.total(wet * inside) / grid.total(1.0 * inside))
