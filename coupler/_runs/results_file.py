"""`results.nc` while a run writes it.

It is classic NetCDF, not HDF5: records lie at fixed places after a header that only counts them, so
a run killed in mid-write cannot harm what is already there.
"""

import shutil
from collections.abc import Mapping
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr
from xarray.backends import NetCDF4DataStore

from mallotus.coupler._basics.durable import flush, replacing, reserve
from mallotus.coupler._runs.conventions import TIME_BOUNDS, for_file, summed_since
from mallotus.coupler.arrays import Array

_HEADER_ROOM = 1024  # bytes for each variable's name and attributes, generously


class ResultsFile:
    """Appends records and fills in the annual table.

    A resumed file keeps the variables that it was begun with, whatever a later release adds.
    """

    def __init__(self, path: Path, records: int, size: int) -> None:
        """Go on after some records, which end at `size` bytes."""
        self.path, self.records, self.size = path, records, size
        self._file = netCDF4.Dataset(path, "a")
        self._record_size = sum(
            variable.dtype.itemsize * int(np.prod(variable.shape[1:]))
            for variable in self._file.variables.values()
            if "time" in variable.dimensions
        )

    @classmethod
    def create(cls, path: Path, layout: xr.Dataset, floor: Array | None) -> "ResultsFile":
        """Begin a file with no records; `floor` is the depth of the sea, if known."""
        layout, listed = for_file(layout, layout.data_vars.variables, floor)
        for name, coordinates in listed.items():
            layout[name].attrs["coordinates"] = coordinates
        room = (
            layout.nbytes + _HEADER_ROOM * len(layout.variables) + len(str(layout.attrs).encode())
        )
        with replacing(path) as partial:
            reserve(partial, room)
            # As `to_netcdf`, which would import Dask's cluster code to look for a lock.
            store = NetCDF4DataStore.open(partial, "w", "NETCDF3_64BIT", lock=False)  # type: ignore[no-untyped-call]
            with store:
                layout.dump_to_store(store, unlimited_dims=["time"], encoding=_encoding(layout))
        return cls(path, 0, path.stat().st_size)

    def __contains__(self, name: object) -> bool:
        return name in self._file.variables

    def append(self, elapsed: float, sample: Mapping[str, Array]) -> None:
        """Record one moment, some seconds into the run."""
        reserve(self.path, self.size + self._record_size)
        self._file["time"][self.records] = elapsed
        bounds = {TIME_BOUNDS: summed_since(elapsed, self.column("date"))}
        for name, value in {**sample, **bounds}.items():
            if name in self:
                self._file[name][self.records] = value
        self._file.sync()
        self.records += 1
        self.size += self._record_size

    def enter(self, row: int, values: Mapping[str, float]) -> None:
        """Fill a row of the annual table."""
        for name, value in values.items():
            if name in self:
                self._file[name][row] = value
        self._file.sync()

    def column(self, name: str) -> Array:
        """A column of the annual table."""
        return np.asarray(np.ma.filled(self._file[name][:], np.nan))

    def flush(self) -> None:
        """Wait until all is on the disk."""
        flush(self.path)

    def close(self) -> None:
        """Close the file, if it is open."""
        if self._file.isopen():
            self._file.close()

    def close_with(self, attribute: str, text: str) -> None:
        """Close the file and add an attribute: in a copy, since that moves every record."""
        present = attribute in self._file.ncattrs()
        self.close()
        if present:
            return
        with replacing(self.path) as partial:
            shutil.copyfile(self.path, partial)
            with netCDF4.Dataset(partial, "a") as copy:
                copy.setncattr(attribute, text)


def _encoding(layout: xr.Dataset) -> dict[str, dict[str, object]]:
    """Maps through time in single precision, which halves the file; coordinates with no fill."""
    maps: dict[str, dict[str, object]] = {
        str(name): {"dtype": np.float32}
        for name, array in layout.data_vars.items()
        if {"time", "y", "x"} <= set(array.dims)
    }
    return {**maps, **{str(name): {"_FillValue": None} for name in layout.coords}}
