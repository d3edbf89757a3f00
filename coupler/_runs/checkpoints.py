"""Snapshots on disk: a zip of NumPy arrays and one JSON text, with no pickle."""

import json
import math
import os
import zipfile
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from mallotus.coupler._basics.durable import replacing
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._basics.formats import FORMAT_VERSION, check_format
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler.arrays import Array

CHECKPOINT = "checkpoint.zip"  # in a run's folder
_FACTS = "facts.json"
_TIGHTEST = 1100  # no deflated data unpack to more times their size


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
            size = Path(path).stat().st_size
            for part in archive.infolist():
                packing = 1 if part.compress_type == zipfile.ZIP_STORED else _TIGHTEST
                if part.file_size > packing * min(part.compress_size, size):
                    raise ValueError(f"{part.filename} is larger than the file can hold")
            facts = dict(json.loads(archive.read(_FACTS)))
            check_format(facts.pop("format", None), Path(path))
            for part in archive.infolist():
                if part.filename != _FACTS:
                    arrays[part.filename.removesuffix(".npy")] = _array(archive, part)
    except DataError:
        raise
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror or error}.") from None
    except Exception as error:  # zip, zlib, JSON and NumPy each raise several kinds
        raise DataError(
            f"{path} is damaged, or is no checkpoint ({error}). If it is in a run's folder, remove "
            "it, and --resume will repeat the run from its start."
        ) from None
    return Snapshot(facts, arrays)


def _array(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Array:
    """NumPy takes the memory that a header asks for before it reads, so that is checked first."""
    with archive.open(part) as file:
        is_old = npy.read_magic(file) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0)(file)
        if math.prod(shape) * kind.itemsize != part.file_size - file.tell():
            raise ValueError(f"{part.filename} does not hold the {shape} values that it says")
    with archive.open(part) as file:
        return np.asarray(np.load(file, allow_pickle=False))
