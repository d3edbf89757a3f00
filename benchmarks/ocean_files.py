"""Time and peak memory of reading daily ocean files: python benchmarks/ocean_files.py [DAYS]"""

import shutil
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import netCDF4
import numpy as np
from _timing import peak_memory

from mallotus.coupler.io import OceanFiles

AXES = {
    "time": (np.zeros(1), "days since 2000-01-01"),
    "depth": (np.linspace(0, 450, 10), "m"),
    "lat": (np.linspace(66, 82, 40), "degrees_north"),
    "lon": (np.linspace(0, 70, 60), "degrees_east"),
}
READS = [
    ("temperature", (0, 0)),
    ("temperature", (0, 200)),
    ("temperature", (np.inf, np.inf)),
    ("eastward_velocity", (0, 50)),
    ("northward_velocity", (0, 50)),
]


def write(folder: Path, days: int) -> list[Path]:
    paths = [folder / f"{day}.nc" for day in range(days)]
    with netCDF4.Dataset(paths[0], "w", format="NETCDF3_64BIT_OFFSET") as file:
        for name, (values, units) in AXES.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis[:], axis.units = values, units
        for name, units in {"thetao": "degC", "uo": "m s-1", "vo": "m s-1"}.items():
            field = file.createVariable(name, "i2", tuple(AXES))
            field[:], field.units = 1, units
    for day, path in enumerate(paths[1:], start=1):
        with netCDF4.Dataset(shutil.copy(paths[0], path), "a") as file:
            file["time"][0] = day
    return paths


def main(days: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = write(Path(folder), days)
        start = time.process_time()
        ocean = OceanFiles(paths)
        scanned = time.process_time()
        probe = ocean.probe(*np.meshgrid(np.linspace(5, 65, 100), np.linspace(68, 81, 80)))
        for day in range(days - 1):
            for quantity, layer in READS:
                probe.read(quantity, datetime(2000, 1, 1, 12) + timedelta(day), layer)
        each = (time.process_time() - scanned) / (days - 1)
    peak = peak_memory()
    print(f"{days} files: scan {scanned - start:.1f} s, {1000 * each:.0f} ms a day, {peak:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 365)
