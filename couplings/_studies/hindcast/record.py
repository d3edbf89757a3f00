"""A hindcast's files."""

import math
import os
from pathlib import Path

import attrs
import pandas as pd
import xarray as xr

from mallotus.coupler.io import write_sheet
from mallotus.couplings._studies.hindcast.errors import HindcastErrors
from mallotus.couplings._studies.hindcast.skill import Hindcast
from mallotus.couplings._studies.records import read_record, reading, write_record, writing

TABLE, RECORD, UPDATING = "hindcast.csv", "hindcast.json", "updating.nc"
COLUMNS = ["observed_kt", "forecast_kt", "low_kt", "high_kt", "persistence_kt"]


def write_hindcast(hindcast: Hindcast, folder: Path) -> None:
    """Write `hindcast.csv` and `hindcast.json`. The filter has written its own results."""
    with writing(folder / TABLE):
        write_sheet(hindcast.table[COLUMNS].reset_index(), folder / TABLE)
    table = {
        name: [None if math.isnan(value) else value for value in column]  # JSON has no NaN
        for name, column in hindcast.table.reset_index().items()
    }
    errors = attrs.asdict(hindcast.errors)
    content = {"table": table, "errors": errors, "notes": hindcast.notes}
    write_record(folder / RECORD, content | {"at_the_time": hindcast.at_the_time})


def read_hindcast(folder: str | os.PathLike[str]) -> Hindcast:
    """The hindcast in a folder that `hindcast` has written."""
    with reading(path := Path(folder) / RECORD, "hindcast"):
        content = read_record(path)
        table = pd.DataFrame(content["table"]).set_index("year").astype(float)
        with reading(path.with_name(UPDATING), "hindcast"):
            updating = xr.load_dataset(path.with_name(UPDATING), engine="netcdf4")
        errors, notes = HindcastErrors(**content["errors"]), tuple(content["notes"])
        table = table[[*COLUMNS, "regression_kt"]]
        return Hindcast(table, updating, errors, notes, content.get("at_the_time", False))
