"""A NetCDF file or Zarr store as plain variables."""

import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import attrs
import netCDF4

from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.classic import check_whole
from mallotus.coupler._readers.ocean.fixed import timeless
from mallotus.coupler._readers.ocean.variable import Variable

PathLike = str | os.PathLike[str]

_LOCK = threading.RLock()  # the NetCDF library is not thread-safe
_ZARR_MARKS = ("zarr.json", ".zgroup", ".zmetadata")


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
        own = attrs.evolve(own, variables=timeless(own.variables, all_of_them=False))
        sizes = {dim: n for v in own.variables.values() for dim, n in v.sizes.items()}
        borrowed = {
            name: v
            for other in others
            for name, v in timeless(other.variables, all_of_them=True).items()
        }
        for variable in borrowed.values():
            for dim, count in variable.sizes.items():
                if count > 1 and sizes.get(dim, count) != count:
                    raise variable.fault(
                        f"has {count} points along {dim}, but {path} has {sizes[dim]}. "
                        "Cut the grid file to the same area, or leave it out."
                    )
        facts = {name: fact for each in (*others, own) for name, fact in each.attributes.items()}
        yield Source(path, borrowed | own.variables, facts)


def _open(path: Path, stack: ExitStack) -> Source:
    try:
        return _open_zarr(path, stack) if path.is_dir() else _open_netcdf(path, stack)
    except (OSError, ValueError, KeyError, RuntimeError, AttributeError) as error:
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
