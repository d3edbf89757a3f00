"""Put any assembly in the real sea."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.coupler import Grid, Model, ParameterError, contract_of
from mallotus.coupler.ports import Reads

if TYPE_CHECKING:
    from mallotus.coupler.io import OceanFiles

_Path = str | os.PathLike[str]


def in_real_sea(
    model: Model,
    files: "OceanFiles | _Path | Iterable[_Path] | None" = None,
    *,
    resolution: float | str | None = None,
    grid: Grid | None = None,
) -> Model:
    """The model on the Barents Sea grid, with its physics swapped for the real sea's.

    Args:
        model: Any assembly. Whichever roles gave its current, ice and temperature are refilled.
        files: Ocean model output. The climatology gives what they lack, or with no files, all.
        resolution: The cell size in km; by default 20, or what it is if the model is there already.
        grid: Another sea's grid. It has no climatology, so `files` must give what is read.
    """
    from mallotus.coupler.io import OceanFiles  # slow to import

    if grid is not None and (files is None or resolution is not None):
        raise ParameterError("With a grid of your own, give ocean files and no resolution.")
    if files is not None and not isinstance(files, OceanFiles):
        files = OceanFiles(files)
    source: dict[str, Any] = {"files": files, "climatology": grid is None}
    has_ice = grid is None or (files is not None and "ice" in files.quantities)
    if grid is None:
        stays = resolution is None and model.grid.name == c.barents_grid(80).name
        grid = model.grid if stays else c.barents_grid(20 if resolution is None else resolution)

    writers = model.writers
    roles: dict[str, object] = {}
    refilled = {writers.get(each.name) for each in (v.CURRENT, v.TEMPERATURE, v.ICE)}
    others = [part for role, part in model.components.items() if role not in refilled]
    read = {p.variable.name for part in others for p in contract_of(part).declared(Reads)}

    def if_needed(component: Any, quantity: str) -> object:
        """Without a climatology, what the files lack is asked for only if a role reads it."""
        given = {port.variable.name for port in contract_of(component).outputs}
        return (
            component
            if component.climatology or component.holds(quantity) or read & given
            else None
        )

    for role, variable, component in (
        ("hydrodynamics", v.CURRENT, if_needed(c.SeaCurrents(**source), "eastward_velocity")),
        ("temperature", v.TEMPERATURE, if_needed(c.SeaTemperature(**source), "temperature")),
        ("ice", v.ICE, c.SeaIce(**source) if has_ice else None),
    ):
        roles[writers.get(variable.name, role)] = None
        roles[role] = component
    for role, variable, extra in (
        ("climate", v.TEMPERATURE_ANOMALY, c.ConstantAnomaly()),
        ("light", v.LIGHT, c.Sunlight()),
        ("bottom", v.BOTTOM_DEPTH, c.Bottom()),
    ):
        if variable.name not in writers:
            roles[role] = extra
    return model.replace(grid, **roles)
