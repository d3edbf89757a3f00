"""Snapshots on disk: a zip of NumPy arrays and one JSON text, with no pickle."""

import json
import os
import zipfile
from pathlib import Path

import numpy as np

from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._basics.formats import FORMAT_VERSION, check_format
from mallotus.coupler._stepping.snapshot import Snapshot

CHECKPOINT = "checkpoint.zip"  # in a run's folder
_FACTS = "facts.json"


def write_snapshot(snapshot: Snapshot, path: str | os.PathLike[str]) -> None:
    """Store what `Simulation.save` gave. An older file is replaced only once the new is whole."""
    with replacing(Path(path)) as partial, zipfile.ZipFile(partial, "w") as archive:
        archive.writestr(_FACTS, json.dumps({"format": FORMAT_VERSION, **snapshot.facts}))
        for name, array in snapshot.arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)


def read_snapshot(path: str | os.PathLike[str]) -> Snapshot:
    """A stored snapshot, or the checkpoint in a run's folder, for `Simulation.restore`."""
    if Path(path).is_dir():
        path = Path(path, CHECKPOINT)
    arrays = {}
    try:
        with zipfile.ZipFile(path) as archive:
            facts = dict(json.loads(archive.read(_FACTS)))
            check_format(facts.pop("format", None), Path(path))
            for name in archive.namelist():
                if name != _FACTS:
                    with archive.open(name) as file:
                        arrays[name.removesuffix(".npy")] = np.load(file, allow_pickle=False)
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror or error}.") from None
    except (zipfile.BadZipFile, KeyError, ValueError, TypeError, EOFError) as error:
        raise DataError(
            f"{path} is damaged, or is no checkpoint ({error}). If it is in a run's folder, remove "
            "it, and --resume will repeat the run from its start."
        ) from None
    return Snapshot(facts, arrays)
