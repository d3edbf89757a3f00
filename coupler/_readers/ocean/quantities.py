"""The quantities that ocean files can give, and how each is recognised."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler.arrays import Array

TEMPERATURE, EAST, NORTH, ICE = "temperature", "eastward_velocity", "northward_velocity", "ice"
ALONG_X, ALONG_Y = "x_velocity", "y_velocity"


class Kind(NamedTuple):
    """A quantity's units, the values that a sea can have, and its names in order of preference."""

    units: str
    bounds: tuple[float, float]
    standard_names: str
    usual_names: str

    def values(self, variable: Variable, unpacked: Array) -> Array:
        """The variable's values in our units; an error if they cannot be in the units it claims."""
        unless_given = "1" if self.units == "1" else None
        values = np.asarray(variable.conversion(self.units, unless_given)(unpacked))
        low, high = self.bounds
        if (wrong := unpacked[(values < low) | (values > high)]).size:
            raise variable.fault(
                f"holds {wrong[0]:.5g}, which no sea has in the units "
                f"{variable.text('units') or '1'!r}. Correct its 'units' attribute, "
                "or its '_FillValue' if that value marks land."
            )
        return values


def _velocity(standard_names: str, usual_names: str) -> Kind:
    return Kind("m s-1", (-15, 15), standard_names, usual_names)


KINDS = {
    TEMPERATURE: Kind(
        "degC",
        (-10, 50),
        "sea_water_potential_temperature sea_water_temperature sea_water_conservative_temperature "
        "sea_surface_temperature sea_surface_foundation_temperature",
        "temperature temp thetao water_temp votemper toce pot_temp theta sst tos sosstsst "
        "analysed_sst",
    ),
    EAST: _velocity(
        "eastward_sea_water_velocity surface_eastward_sea_water_velocity",
        "u_eastward eastward_velocity water_u u_east",
    ),
    NORTH: _velocity(
        "northward_sea_water_velocity surface_northward_sea_water_velocity",
        "v_northward northward_velocity water_v v_north",
    ),
    ALONG_X: _velocity(
        "sea_water_x_velocity x_sea_water_velocity surface_sea_water_x_velocity",
        "u uo vxo vozocrtx uoce uvel ssu uos",
    ),
    ALONG_Y: _velocity(
        "sea_water_y_velocity y_sea_water_velocity surface_sea_water_y_velocity",
        "v vo vyo vomecrty voce vvel ssv vos",
    ),
    ICE: Kind(
        "1",
        (-0.05, 1.05),  # packing and regridding overshoot a little
        "sea_ice_area_fraction",
        "aice siconc fice ice_concentration ice_conc sic ileadfra soicecov ice icec "
        "sea_ice_fraction",
    ),
}
COMPASS = {ALONG_X: EAST, ALONG_Y: NORTH}
_FOREIGN = ("air_", "wind", "sea_ice_", "land_", "soil_")  # the standard name of another `u`


def recognise(source: Source, names: Mapping[str, str]) -> dict[str, tuple[Variable, bool]]:
    """Each quantity's variable, and whether it follows the grid's axes and so must be turned."""
    found = {key: v for key in KINDS if (v := _best(source, key, names)) is not None}
    named = [key for key in found if key in names]
    pairs = [
        {key: found.pop(key) for key in pair if key in found}
        for pair in (COMPASS.values(), COMPASS)
    ]
    pair = max(
        pairs,
        key=lambda pair: (
            any(key in pair for key in named),
            len(pair),
            sum(len(v.dims) for v in pair.values()),
        ),
    )
    return {key: (v, False) for key, v in found.items()} | {
        COMPASS.get(key, key): (v, _follows_grid(key, v, key in names)) for key, v in pair.items()
    }


def _best(source: Source, key: str, names: Mapping[str, str]) -> Variable | None:
    if key in names:
        return source.variables.get(names[key])
    kind = KINDS[key]
    standard, usual = kind.standard_names.split(), kind.usual_names.split()
    taken = {name for other in KINDS.values() for name in other.standard_names.split()}
    by_name = [
        v
        for v in source.find((), usual)
        if v.text("standard_name") not in taken
        and (key == ICE or not any(word in v.text("standard_name") for word in _FOREIGN))
    ]
    found = [v for v in (*source.find(standard), *by_name) if len(v.dims) >= 2]
    # One with levels goes before one without. Ice by thickness category is not the total.
    sign = -1 if key == ICE else 1

    def merit(v: Variable) -> tuple[int, bool, bool]:
        return sign * len(v.dims), "bottom" not in v.name, v.name.startswith("surface")

    return max(found, key=merit, default=None)


def _follows_grid(key: str, variable: Variable, named: bool) -> bool:
    """The standard name decides; then the user; then the long name; then the name."""
    standard = variable.text("standard_name")
    if "ward_" in standard:
        return False
    if any(standard in KINDS[along].standard_names.split() for along in COMPASS):
        return True
    about = variable.text("long_name").lower()
    return key in COMPASS and (named or not ("eastward" in about or "northward" in about))
