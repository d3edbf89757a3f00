"""Files in and out."""

from importlib import import_module
from typing import TYPE_CHECKING

from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import check_format
from mallotus.coupler._readers.settings import read_parameters
from mallotus.coupler._runs.checkpoints import read_snapshot, write_snapshot

if TYPE_CHECKING:
    from mallotus.coupler._model.stored import stored_model
    from mallotus.coupler._readers.ocean.bathymetry import grid_from_file
    from mallotus.coupler._readers.ocean.files import OceanFiles
    from mallotus.coupler._readers.ocean.probe import Probe
    from mallotus.coupler._readers.ocean.sampling import sample_ocean
    from mallotus.coupler._runs.folder import open_results
    from mallotus.coupler._runs.results import annual_table, budget_table
    from mallotus.coupler._runs.spreadsheets import write_sheet
else:

    def __getattr__(name: str) -> object:
        """These bring pandas, xarray and the map libraries, so they are imported at first use."""
        ocean = (f"_readers.ocean.{file}" for file in ("files", "bathymetry", "sampling"))
        homes = "_runs.folder", "_runs.results", "_model.stored", *ocean
        for home in homes if name in __all__ else ():
            if found := getattr(import_module(f"mallotus.coupler.{home}"), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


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
    "stored_model",
    "write_sheet",
    "write_snapshot",
]
