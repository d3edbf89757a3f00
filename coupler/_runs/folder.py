"""A run's folder: held by one run at a time, written as it goes, resumed, and read back."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Self

import filelock
import pandas as pd
import xarray as xr

from mallotus.coupler._assembly.manifest import differences
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._basics.formats import check_format
from mallotus.coupler._declarations.budget import Budget
from mallotus.coupler._readers.classic import check_whole
from mallotus.coupler._runs.checkpoints import CHECKPOINT, read_snapshot, write_snapshot
from mallotus.coupler._runs.conventions import decoded
from mallotus.coupler._runs.results import (
    BUDGET_COLUMNS,
    ENDED,
    annual_table,
    budget_rows,
    with_budget,
    years_reached,
)
from mallotus.coupler._runs.results_file import ResultsFile
from mallotus.coupler._runs.spreadsheets import unmarked, write_sheet
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler.arrays import Array

RESULTS, ANNUAL, BUDGET = "results.nc", "annual.csv", "budget.csv"
REPORT = "report.html"
EXPERIMENT = "experiment.json"  # marks a folder as an experiment's
# In the order they are removed: no checkpoint may outlive its results, and the results go last,
# because they say whose the rest is.
_OURS = (CHECKPOINT, REPORT, ANNUAL, BUDGET, RESULTS)


class Folder:
    """A folder while a run writes to it; use it in a `with` block.

    `resumed` is the checkpoint to go on from, or None if the run begins at its start.
    """

    def __init__(
        self, path: Path, layout: xr.Dataset, floor: Array | None, overwrite: bool, resume: bool
    ) -> None:
        self._path = path
        self._annual = annual_table(decoded(layout.drop_dims("time")))
        with ExitStack() as stack, self._writing():
            path.mkdir(parents=True, exist_ok=True)
            stack.callback(lock_folder(path).release)
            self.resumed = self._checkpoint(layout.attrs, overwrite, resume)
            if self.resumed is None:
                for name in _OURS:
                    (path / name).unlink(missing_ok=True)
                self._file = ResultsFile.create(path / RESULTS, layout, floor)
            else:
                self._file = ResultsFile(path / RESULTS, *self.resumed.facts["results"])
            stack.callback(self._file.close)
            self._annual = self._annual[[name for name in self._annual if name in self._file]]
            self._held = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._held.close()

    def append(self, elapsed: float, sample: Mapping[str, Array]) -> None:
        """Record one moment, some seconds into the run."""
        with self._writing():
            self._file.append(elapsed, sample)

    def enter(self, row: int, values: Mapping[str, float]) -> None:
        """Fill a row of the annual table."""
        with self._writing():
            self._file.enter(row, values)

    def checkpoint(self, snapshot: Snapshot, rows: int, budgets: Iterable[Budget]) -> None:
        """Bring the tables up to date, and note a point to resume from."""
        facts = {**snapshot.facts, "results": [self._file.records, self._file.size]}
        columns = {name: self._file.column(name) for name in self._annual.columns.drop("date")}
        with self._writing():
            write_sheet(
                self._annual.assign(**columns).head(rows).reset_index(), self._path / ANNUAL
            )
            write_sheet(budget_rows(budgets), self._path / BUDGET)
            self._file.flush()
            write_snapshot(Snapshot(facts, snapshot.arrays), self._path / CHECKPOINT)

    def finish(self, ended: str | None = None) -> xr.Dataset:
        """The complete results, read lazily from disk; `ended` says when and why, if early."""
        if ended:
            with self._writing():
                self._file.close_with(ENDED, ended)
        self._file.close()
        return open_results(self._path)

    def _checkpoint(self, run: Mapping[str, Any], overwrite: bool, resume: bool) -> Snapshot | None:
        """Decide what may be done with what the folder holds."""
        path = self._path
        if (path / EXPERIMENT).exists():
            raise DataError(f"{path} holds an experiment of many runs. Choose another folder.")
        if not any((path / name).exists() for name in _OURS):
            return None
        if not resume:
            if overwrite:
                return None
            raise DataError(
                f"{path} holds results already. Choose another folder, pass --resume to finish "
                "that run, or --overwrite to replace it."
            )
        try:
            with open_file(path) as stored:
                found = _differences(stored.attrs, run)
            if found:
                raise DataError(
                    f"Cannot resume {path}, which holds another run: {'; '.join(found)}. Repeat "
                    "its command, choose another folder, or pass --overwrite."
                )
            if not (path / CHECKPOINT).exists():
                return None
            snapshot = read_snapshot(path / CHECKPOINT)
            if "results" not in snapshot.facts:
                raise DataError(f"{path / CHECKPOINT} is a snapshot, but no run's checkpoint.")
            if (path / RESULTS).stat().st_size < snapshot.facts["results"][1]:
                raise DataError(
                    f"{path / RESULTS} is cut short. Remove {CHECKPOINT}, and --resume will "
                    "repeat the run from its start."
                )
        except DataError:
            if overwrite:
                return None
            raise
        return snapshot

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, RuntimeError) as error:  # the NetCDF library raises either
            cause = getattr(error, "strerror", None) or error
            remedy = "Mend that, and repeat the command with --resume."
            if isinstance(error, FileExistsError | NotADirectoryError):
                cause, remedy = "a file is in the way", "Name a folder."
            raise DataError(f"Cannot write to {self._path}: {cause}. {remedy}") from None


def lock_folder(folder: Path) -> filelock.BaseFileLock:
    """Hold a folder against other runs and experiments, or refuse if one holds it."""
    lock = filelock.FileLock(folder / ".lock")  # the system frees it if we are killed
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise DataError(
            f"Another run is writing to {folder}. Wait for it, or choose another folder."
        ) from None
    return lock


def open_results(folder: str | os.PathLike[str]) -> xr.Dataset:
    """The results in a run's folder, as `Model.run` returned them."""
    path = Path(folder)
    results = open_file(path)
    try:
        budget = pd.read_csv(
            path / BUDGET,
            usecols=BUDGET_COLUMNS,
            dtype={"year": int},
            keep_default_na=False,
            converters={"amount": float, **dict.fromkeys(("stock", "flow", "units"), unmarked)},
        )
    except (OSError, ValueError) as error:
        results.close()
        if isinstance(error, FileNotFoundError):
            raise DataError(f"{path} holds no {BUDGET}. Finish the run with --resume.") from None
        raise DataError(
            f"The results in {path} are damaged: {BUDGET}: {error}. Write it again by repeating "
            "the run's command with --resume."
        ) from None
    return with_budget(years_reached(results), budget)


def open_file(folder: Path) -> xr.Dataset:
    """A folder's `results.nc` as it stands, without the budgets."""
    if not (folder / RESULTS).is_file():
        raise DataError(f"{folder} holds no {RESULTS}. Name a folder that a run has written.")
    return open_stored(folder / RESULTS, "Copy it again, or repeat the run.")


def open_stored(path: Path, remedy: str) -> xr.Dataset:
    """A results file of ours, whose sizes are checked before any value is read."""
    try:
        check_whole(path)
    except DataError:
        raise DataError(f"{path} is cut short or damaged. {remedy}") from None
    with ExitStack() as stack:
        try:
            stored = stack.enter_context(xr.open_dataset(path, engine="netcdf4", decode_cf=False))
            check_format(stored.attrs.get("mallotus_format"), path)
            results = decoded(stored)
        except DataError:
            raise
        except (OSError, ValueError, OverflowError, KeyError, TypeError, AttributeError) as error:
            raise DataError(f"{path} is damaged: {error}. {remedy}") from None
        stack.pop_all()
    return results


def _differences(stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> list[str]:
    old, new = (json.loads(run["mallotus_run"]) for run in (stored, wanted))
    was, now = (json.loads(run["mallotus_model"]) for run in (stored, wanted))
    return [
        *differences(was, now, parameters=True),
        *(f"{key} was {old[key]} and is now {new[key]}" for key in old if old[key] != new[key]),
    ]
