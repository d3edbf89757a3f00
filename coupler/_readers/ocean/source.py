"""A NetCDF file or Zarr store as plain variables, read a piece at a time.

Values are unpacked here: netCDF4 would mask good packed values by an unpacked `valid_min`.
"""

import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import attrs
import netCDF4
import numpy as np
from numpy.typing import NDArray

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import DataError, UnitError
from mallotus.coupler._readers.ocean.classic import check_whole
from mallotus.coupler.arrays import Array

PathLike = str | os.PathLike[str]
Where = Mapping[str, int | slice]

_LOCK = threading.RLock()  # the NetCDF library is not thread-safe
_NO_VALUE = 1e19  # models fill with 1e20 and more, and do not always declare it
_ZARR_MARKS = ("zarr.json", ".zgroup", ".zmetadata")
_SPELLINGS = {
    **dict.fromkeys(("c", "oc", "deg. c", "degrees centigrade"), "degC"),
    **dict.fromkeys(("degrees kelvin", "degree_kelvin", "degrees_kelvin", "deg_k", "deg k"), "K"),
    **dict.fromkeys(("fraction", "(0 - 1)", "0-1", "none", "nondimensional", "-"), "1"),
    **dict.fromkeys(("meters", "metres"), "m"),
    "ms-1": "m s-1",  # in an ocean file, never per millisecond
}


@attrs.frozen(eq=False)
class Variable:
    """One variable of an open file."""

    path: Path
    name: str
    sizes: dict[str, int]
    attributes: Mapping[str, Any]
    _stored: Any

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.sizes)

    def text(self, attribute: str) -> str:
        """An attribute as text; empty if there is none."""
        return str(self.attributes.get(attribute, "")).strip()

    def fault(self, what: str) -> DataError:
        """An error that names the file and the variable."""
        return DataError(f"In {self.path}, the variable {self.name!r} {what}")

    def conversion(self, target: str, unless_given: str | None = None) -> units.Conversion:
        """How to take the values to the target units."""
        given = self.text("units") or unless_given
        if given is None:
            raise self.fault(f"has no units. Give it a 'units' attribute, such as {target!r}.")
        try:
            return units.conversion(_SPELLINGS.get(given.lower(), given), target)
        except UnitError:
            raise self.fault(
                f"has the units {given!r}, which cannot be converted to {target!r}. "
                "Correct its 'units' attribute."
            ) from None

    def packed(self, where: Where, order: Sequence[str]) -> NDArray[Any]:
        """Values as stored, along the dimensions in `order`; of any other, the first."""
        index = tuple(where.get(dim, slice(None) if dim in order else 0) for dim in self.dims)
        try:
            values = np.asarray(self._stored[index or ...])
        except Exception as error:  # each codec has errors of its own
            raise self.fault(
                f"cannot be read ({error}). The file is truncated or damaged: "
                "copy or download it again."
            ) from None
        kept = [dim for dim in self.dims if dim in order]
        return values.transpose([kept.index(dim) for dim in order])

    def unpack(self, packed: NDArray[Any]) -> Array:
        """Stored values as numbers, with NaN for the missing."""
        if packed.dtype.kind not in "biuf":
            raise self.fault("does not hold numbers. Give a file in which it does.")
        values = packed.astype(np.float64)
        missing = ~(np.abs(values) < _NO_VALUE)
        for mark in ("_FillValue", "missing_value"):
            marks = np.ravel(self.attributes.get(mark, []))
            if marks.dtype.kind in "iuf":
                marks = marks[np.abs(marks.astype(np.float64)) < _NO_VALUE]
                marks = marks.astype(packed.dtype) if packed.dtype.kind == "f" else marks
                missing |= np.isin(packed, marks)
        if packed.dtype.kind == "i" and self.text("_Unsigned").lower() == "true":
            values = values % 256.0**packed.itemsize
        scale = float(np.ravel(self.attributes.get("scale_factor", 1))[0])
        offset = float(np.ravel(self.attributes.get("add_offset", 0))[0])
        return np.where(missing, np.nan, values) * scale + offset

    def read(self, order: Sequence[str] | None = None, where: Where | None = None) -> Array:
        """Unpacked values: by default, all of them."""
        return self.unpack(self.packed(where or {}, self.dims if order is None else order))


@attrs.frozen(eq=False)
class Source:
    """An open file."""

    path: Path
    variables: dict[str, Variable]
    attributes: Mapping[str, Any]

    def find(self, standard_names: Sequence[str], names: Sequence[str] = ()) -> list[Variable]:
        """The variables with these standard names, then those with these names in any case."""
        every = self.variables.values()
        return [
            *(v for name in standard_names for v in every if v.text("standard_name") == name),
            *(v for name in names for v in every if v.name.lower() == name),
        ]


def local_path(given: PathLike) -> Path:
    """The full path of a file or Zarr store on this machine."""
    if "://" in os.fspath(given):
        raise DataError(f"{given} is an address. Only local files are read: download it first.")
    path = Path(given).expanduser().resolve()
    if not path.exists():
        raise DataError(f"The file {given} does not exist. Check the path.")
    if not path.is_file() and not any((path / mark).exists() for mark in _ZARR_MARKS):
        raise DataError(
            f"{given} is neither a file nor a Zarr store. "
            f"If it is a folder of files, name them, as in {Path(given) / '*.nc'}."
        )
    return path


@contextmanager
def opened(path: Path, grid_files: Sequence[Path] = ()) -> Iterator[Source]:
    """The file, with the variables that it lacks taken from the grid files."""
    with _LOCK, ExitStack() as stack:
        *others, own = (_open(each, stack) for each in (*grid_files, path))
        sizes = {dim: n for v in own.variables.values() for dim, n in v.sizes.items()}
        borrowed = {name: v for other in others for name, v in other.variables.items()}
        for variable in borrowed.values():
            for dim, count in variable.sizes.items():
                if count > 1 and sizes.get(dim, count) != count:
                    raise variable.fault(
                        f"has {count} points along {dim}, but {path} has {sizes[dim]}. "
                        "Cut the grid file to the same area, or leave it out."
                    )
        yield attrs.evolve(own, variables=borrowed | own.variables)


def _open(path: Path, stack: ExitStack) -> Source:
    try:
        return _open_zarr(path, stack) if path.is_dir() else _open_netcdf(path, stack)
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise DataError(
            f"No variable of {path} can be read ({getattr(error, 'strerror', None) or error}). "
            "It is truncated, damaged, or neither NetCDF nor Zarr: copy or download it again."
        ) from None


def _open_netcdf(path: Path, stack: ExitStack) -> Source:
    check_whole(path)
    file = stack.enter_context(netCDF4.Dataset(path))
    file.set_auto_maskandscale(False)
    lengths = {name: len(dim) for name, dim in file.dimensions.items()}
    variables = {
        name: Variable(path, name, {dim: lengths[dim] for dim in v.dimensions}, v.__dict__, v)
        for name, v in file.variables.items()
    }
    return Source(path, variables, file.__dict__)


def _open_zarr(path: Path, stack: ExitStack) -> Source:
    if find_spec("zarr") is None:
        raise DataError(
            f"{path} is a Zarr store, which needs zarr. "
            "Install it with: pip install 'mallotus[zarr]'"
        )
    import xarray as xr

    store = stack.enter_context(
        xr.open_dataset(
            path, engine="zarr", decode_cf=False, cache=False,
            consolidated=(path / ".zmetadata").exists(),
        )
    )  # fmt: skip
    variables = {
        str(name): Variable(path, str(name), {str(d): n for d, n in v.sizes.items()}, v.attrs, v)
        for name, v in store.variables.items()
    }
    return Source(path, variables, store.attrs)
