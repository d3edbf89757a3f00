"""Files in and out."""

from importlib import import_module
from typing import TYPE_CHECKING

from mallotus.coupler._runs.results import annual_table, budget_table
from mallotus.coupler.io._folder import open_results
from mallotus.coupler.io._snapshots import read_snapshot, write_snapshot

# The ocean readers bring scipy and pyproj, so they are imported when first used.
_OCEAN = {
    "OceanFiles": "files",
    "Probe": "probe",
    "grid_from_file": "bathymetry",
    "sample_ocean": "sampling",
}

if TYPE_CHECKING:
    from mallotus.coupler.io._ocean.bathymetry import grid_from_file
    from mallotus.coupler.io._ocean.files import OceanFiles
    from mallotus.coupler.io._ocean.probe import Probe
    from mallotus.coupler.io._ocean.sampling import sample_ocean
else:

    def __getattr__(name: str) -> object:
        if name not in _OCEAN:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}._ocean.{_OCEAN[name]}"), name)


__all__ = [
    "OceanFiles",
    "Probe",
    "annual_table",
    "budget_table",
    "grid_from_file",
    "open_results",
    "read_snapshot",
    "sample_ocean",
    "write_snapshot",
]
