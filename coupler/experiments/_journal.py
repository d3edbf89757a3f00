"""Finished work on disk, so that an interrupted experiment resumes."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Self

from mallotus.coupler import DataError, ParameterError, Snapshot
from mallotus.coupler._assembly.manifest import differences, plain, role_differences
from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.formats import FORMAT_VERSION, check_format
from mallotus.coupler._runs.checkpoints import CHECKPOINT, read_snapshot, write_snapshot
from mallotus.coupler._runs.folder import ANNUAL, BUDGET, EXPERIMENT, REPORT, RESULTS, lock_folder

COMPONENTS = "choice of components"  # in a plan: the roles of several manifests
_ENTRIES = "members"
_RESULTS = (CHECKPOINT, REPORT, ANNUAL, BUDGET, RESULTS)


class Journal:
    """Entries by name, each some JSON values and some arrays. See `Experiment` for the arguments.

    Without a folder they stay in memory. `plan` says which experiment this is, and its "model" is
    a model's manifest.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str] | None,
        plan: Mapping[str, Any],
        *,
        overwrite: bool = False,
        resume: bool = False,
    ) -> None:
        if resume and folder is None:
            raise ParameterError("There is nothing to resume without a folder. Give out= too.")
        self.folder = None if folder is None else Path(folder)
        self._memory: dict[str, Snapshot] = {}
        with ExitStack() as stack:
            if self.folder is not None:
                with _writing(self.folder):
                    self.folder.mkdir(parents=True, exist_ok=True)
                    stack.callback(lock_folder(self.folder).release)
                    _open(self.folder, plan, overwrite, resume)
            self._held = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._held.close()

    def __contains__(self, name: str) -> bool:
        return name in self._memory if self.folder is None else self._path(name).exists()

    def __getitem__(self, name: str) -> Snapshot:
        if self.folder is None:
            return self._memory[name]
        try:
            return read_snapshot(self._path(name))
        except DataError:
            raise DataError(
                f"{self._path(name)} is damaged or cannot be read. Remove it, and --resume will "
                "work it out again."
            ) from None

    def __setitem__(self, name: str, entry: Snapshot) -> None:
        if self.folder is None:
            self._memory[name] = entry
        else:
            with _writing(self.folder):
                write_snapshot(entry, self._path(name))

    def __delitem__(self, name: str) -> None:
        if self.folder is None:
            self._memory.pop(name, None)
        else:
            with _writing(self.folder):
                self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        assert self.folder is not None
        return self.folder / _ENTRIES / f"{name}.zip"


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError):
        raise DataError(f"Cannot write to {folder}: a file is in the way. Name a folder.") from None
    except OSError as error:
        raise DataError(
            f"Cannot write to {folder}: {error.strerror or error}. Finished work is kept: mend "
            "that, and repeat the command with --resume."
        ) from None


def _open(folder: Path, plan: Mapping[str, Any], overwrite: bool, resume: bool) -> None:
    plan = json.loads(json.dumps(plan, default=plain))  # as it will be read back
    old = [*(folder / _ENTRIES).glob("*.zip"), *(folder / name for name in _RESULTS)]
    if (folder / EXPERIMENT).exists():
        if resume:
            try:
                _require_same(folder, plan)
            except DataError:
                if not overwrite:
                    raise
            else:
                (folder / _ENTRIES).mkdir(exist_ok=True)
                return
        elif not overwrite:
            raise DataError(
                f"{folder} holds an experiment already. Choose another folder, pass --resume to "
                "finish it, or --overwrite to replace it."
            )
    elif not overwrite and (found := [path for path in old if path.exists()]):
        raise DataError(
            f"{folder} holds other results ({found[-1].relative_to(folder)}), and no experiment "
            "to resume. Choose another folder, or pass --overwrite to replace them."
        )
    (folder / _ENTRIES).mkdir(exist_ok=True)
    for path in old:
        path.unlink(missing_ok=True)
    with replacing(folder / EXPERIMENT) as partial:
        partial.write_text(json.dumps({"format": FORMAT_VERSION, **plan}), encoding="utf-8")


def _require_same(folder: Path, plan: Mapping[str, Any]) -> None:
    try:
        stored = json.loads((folder / EXPERIMENT).read_text(encoding="utf-8"))
        check_format(stored.pop("format", None), folder / EXPERIMENT)
        found = differences(stored["model"], plan["model"], parameters=True)
        keys = sorted({*plan, *stored} - {"model"})
        found += [f"its {key} differs" for key in keys if _differs(key, stored, plan)]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DataError(
            f"{folder / EXPERIMENT} is damaged, so the work there cannot be resumed. Restore it, "
            "choose another folder, or pass --overwrite to start anew."
        ) from None
    if found:
        raise DataError(
            f"Cannot resume {folder}, which holds another experiment: {'; '.join(found)}. Repeat "
            "its command, choose another folder, or pass --overwrite."
        )


def _differs(key: str, stored: Mapping[str, Any], plan: Mapping[str, Any]) -> bool:
    if key != COMPONENTS:
        return plan.get(key) != stored.get(key)
    old, new = stored.get(key, []), plan.get(key, [])
    return len(old) != len(new) or any(
        role_differences(was, now, parameters=True) for was, now in zip(old, new, strict=True)
    )
