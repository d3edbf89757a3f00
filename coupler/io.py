"""Files in and out."""

from importlib import import_module
from typing import TYPE_CHECKING

from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import check_format
from mallotus.coupler._readers.settings import read_parameters
from mallotus.coupler._runs.checkpoints import read_snapshot, write_snapshot

# These bring pandas, xarray and the map libraries, so each is imported when it is first used.
_LATE = {
    "OceanFiles": "_readers.ocean.files",
    "Probe": "_readers.ocean.probe",
    "annual_table": "_runs.results",
    "budget_table": "_runs.results",
    "grid_from_file": "_readers.ocean.bathymetry",
    "open_results": "_runs.folder",
    "sample_ocean": "_readers.ocean.sampling",
    "write_sheet": "_runs.spreadsheets",
}

if TYPE_CHECKING:
    from mallotus.coupler._readers.ocean.bathymetry import grid_from_file
    from mallotus.coupler._readers.ocean.files import OceanFiles
    from mallotus.coupler._readers.ocean.probe import Probe
    from mallotus.coupler._readers.ocean.sampling import sample_ocean
    from mallotus.coupler._runs.folder import open_results
    from mallotus.coupler._runs.results import annual_table, budget_table
    from mallotus.coupler._runs.spreadsheets import write_sheet
else:

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"mallotus.coupler.{_LATE[name]}"), name)


__all__ = [
    "OceanFiles",
    "Probe",
    "annual_table",
    "budget_table",
    "check_format",
    "grid_from_file",
    "open_results",
    "read_parameters",
    "read_snapshot",
    "replacing",
    "sample_ocean",
    "write_sheet",
    "write_snapshot",
]
