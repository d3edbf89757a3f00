"""A hindcast's files."""

import math
import os
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from mallotus.coupler import DataError
from mallotus.coupler._assembly.manifest import plain
from mallotus.coupler._runs.spreadsheets import write_sheet
from mallotus.couplings._studies.hindcast.skill import Hindcast
from mallotus.couplings._studies.hindcast.surveying import HindcastErrors
from mallotus.couplings._studies.records import read_record, write_record, writing

TABLE, RECORD, _UPDATING = "hindcast.csv", "hindcast.json", "updating.nc"
COLUMNS = ["observed_kt", "forecast_kt", "low_kt", "high_kt", "persistence_kt"]


def write_hindcast(hindcast: Hindcast, folder: Path) -> None:
    """Write `hindcast.csv` and `hindcast.json`. The filter has written its own results."""
    with writing(folder / TABLE):
        write_sheet(hindcast.table[COLUMNS].reset_index(), folder / TABLE)
    table = {
        name: [None if math.isnan(value) else value for value in column]  # JSON has no NaN
        for name, column in hindcast.table.reset_index().items()
    }
    errors = plain(hindcast.errors)
    write_record(folder / RECORD, {"table": table, "errors": errors, "notes": hindcast.notes})


def read_hindcast(folder: str | os.PathLike[str]) -> Hindcast:
    """The hindcast in a folder that `hindcast` has written."""

    def build(content: dict[str, Any]) -> Hindcast:
        table = pd.DataFrame(content["table"]).set_index("year").astype(float)
        return Hindcast(
            table[[*COLUMNS, "regression_kt"]],
            _read_updating(Path(folder) / _UPDATING),
            HindcastErrors(**content["errors"]),
            tuple(content["notes"]),
        )

    return read_record(Path(folder) / RECORD, build, "hindcast")


def _read_updating(path: Path) -> xr.Dataset:
    try:
        return xr.load_dataset(path, engine="netcdf4")
    except (OSError, ValueError):
        raise DataError(
            f"{path} is missing or damaged. Write it anew with `mallotus hindcast`."
        ) from None
