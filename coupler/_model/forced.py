"""A component that gives one variable from dated values, in place of a model of it."""

import functools
import hashlib
import os
import tempfile
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mallotus.coupler._basics import clock, units as unit_rules
from mallotus.coupler._basics.errors import DataError, ParameterError
from mallotus.coupler._declarations.contract import component
from mallotus.coupler._declarations.ports import prepared, shows
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._stepping.step import Step
from mallotus.coupler.arrays import Array, nearest

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def forced(
    variable: Variable, source: object, *, name: str | None = None, units: str | None = None
) -> Any:
    """A component that shows a variable from dated values, linear in time between them.

    Args:
        variable: What it gives.
        source: The path of a table or a NetCDF file, a dated pandas Series, or a DataArray.
        name: The column or the variable in a file, if that is not the variable's own name.
        units: Those of a table, Series or DataArray that names none; by default the variable's.
    """
    import pandas as pd  # all of these are slow to import
    import xarray as xr

    from mallotus.coupler._readers import series
    from mallotus.coupler._readers.ocean.maps import key_of
    from mallotus.coupler._readers.ocean.quantities import KINDS
    from mallotus.coupler._readers.ocean.source import local_path

    if not isinstance(variable, Variable):
        raise ParameterError(f"forced takes a Variable first; got {variable!r}.")
    data: object
    if isinstance(source, pd.Series):
        data = series.from_pandas(source, variable.units, units)
    elif isinstance(source, xr.DataArray):
        array = source.assign_attrs(units=source.attrs.get("units") or units or variable.units)
        with tempfile.TemporaryDirectory() as folder:  # so that one set of rules reads both
            array.to_dataset(name=variable.name).to_netcdf(path := Path(folder, "DataArray"))
            data = _from_netcdf(variable, path, None, path.read_bytes())
    elif not isinstance(source, str | os.PathLike):
        raise ParameterError(
            f"{variable.name!r} cannot be forced by a {type(source).__name__}. Give a path, a "
            "Series or a DataArray; for one value, use held."
        )
    elif _is_netcdf(path := local_path(source)):
        data = _from_netcdf(variable, path, name, str(path))
    else:
        column = name or variable.name
        data = series.from_table(path, column, variable.units, units, _classes(variable))
    if isinstance(data, series.Series) and (kind := KINDS.get(key_of(variable.standard_name))):
        low, high = unit_rules.conversion(kind.units, variable.units)(np.array(kind.bounds))
        data.check_values(low, high, variable.units)
    return _made(variable, data)


def _is_netcdf(path: Path) -> bool:
    if path.is_dir() or path.suffix.lower() in (".nc", ".nc4", ".cdf"):
        return True
    with path.open("rb") as file:
        return file.read(4) in _NETCDF


def _classes(variable: Variable) -> list[tuple[str, str, tuple[float, ...]]]:
    return [(axis.name, axis.trait.units, axis.values) for axis in variable.axes]


def _from_netcdf(variable: Variable, path: Path, name: str | None, file: str | bytes) -> object:
    from mallotus.coupler._readers import series
    from mallotus.coupler._readers.ocean import maps
    from mallotus.coupler._readers.ocean.source import opened

    with opened(path) as source:
        standard = variable.standard_name
        found = maps.find(source, name or variable.name, standard, exactly=name is not None)
        if not maps.is_map(source, found):
            return series.from_netcdf(source, found, variable.units, _classes(variable))
        if variable.position != "centre" or (variable.axes and _depths(variable) is None):
            raise found.fault(
                f"is a map, which can be regridded only for a variable at cell centres, by depth "
                f"or without classes. Give {variable.name!r} in its own shape, without positions; "
                "give currents as ocean files."
            )
    if isinstance(file, bytes):
        told = hashlib.sha256(file).hexdigest()
    else:
        told = f"{path}, {path.stat().st_size} bytes"
    return maps.Maps(file, told, found.name, maps.key_of(standard), variable.units)


def _depths(variable: Variable) -> Array | None:
    """The depths (m) of its classes, if it has one axis and that is of depth."""
    if len(variable.axes) != 1 or "depth" not in (axis := variable.axes[0]).trait.name:
        return None
    return np.asarray(unit_rules.conversion(axis.trait.units, "m")(axis.centres))


def _made(variable: Variable, data: object) -> Any:
    return _class_for(variable, variable.columns, variable.depths)(data=data)


@functools.cache
def _class_for(variable: Variable, *_: object) -> Any:
    @component
    class Forced:
        """Dated values that are given, not modelled."""

        data: Any = attrs.field()

        def start(self, now: Step) -> None:
            period = clock.to_time(now.date), clock.to_time(now.end or now.date)
            if (maps := now[self.maps]) is None:
                self.data.check(*period)
                _from_series(variable, self.data, now)
            else:
                maps.timeline.check(*period)
                _review(variable, self.data, maps, now)

        @prepared()
        def maps(self, now: Step) -> Any:
            return (
                self.data.open(now.grid.lon, now.grid.lat) if hasattr(self.data, "open") else None
            )

        @shows(variable, variable.units)
        def value(self, now: Step) -> Array:
            if (maps := now[self.maps]) is None:
                return _from_series(variable, self.data, now)
            layers = [nearest(layer) for layer in _regridded(variable, self.data, maps, now)]
            return np.array(layers if variable.axes else layers[0])

        def __reduce__(self) -> tuple[Any, ...]:
            return _made, (variable, self.data)

    return Forced


def _from_series(variable: Variable, series: Any, now: Step) -> Array:
    """One number, one for each class, or an array in the variable's own shape."""
    value, shape = series.at(clock.to_time(now.date)), variable.shape(now.grid)
    classes = shape[: len(variable.axes)]
    by_class = value.ndim == len(classes) and all(
        n in (1, count) for n, count in zip(value.shape, classes, strict=True)
    )
    if by_class or not value.ndim:
        value = value.reshape(value.shape + (1,) * (len(shape) - value.ndim))
    elif value.shape in (tuple(n for n in part if n > 1) for part in (shape, classes)):
        whole = value.size == np.prod(shape)
        value = value.reshape(shape if whole else classes + (1,) * (len(shape) - len(classes)))
    else:
        raise DataError(
            f"{series} is shaped {value.shape} at each date, and {variable.name!r} is shaped "
            f"{shape}. Give it that shape, or longitudes and latitudes to regrid it by."
        )
    if variable.position == "centre":
        value = np.where(now.grid.wet | np.isfinite(value), value, 0)
    if not (variable.gaps or np.isfinite(value).all()):
        raise DataError(f"{series} lacks some values near {now.date:%Y-%m-%d}. Fill them in.")
    return np.asarray(value)


def _regridded(variable: Variable, data: Any, maps: Any, now: Step) -> Array:
    """By (layer, y, x); NaN where the file has none."""
    depths = _depths(variable)
    layers = [variable.depths or (0, 0)] if depths is None else [(z, z) for z in depths]
    values = np.array([maps.probe.read(data.key, now.date, layer) for layer in layers])
    if not np.isfinite(values[:, now.grid.wet]).any():
        raise DataError(
            f"{data} has no values anywhere on the grid {now.grid.name!r}. Give a file of this sea."
        )
    return np.asarray(unit_rules.conversion(maps.units, variable.units)(values))


def _review(variable: Variable, data: Any, maps: Any, now: Step) -> None:
    for doubt in maps.doubts:
        now.note(doubt)
    covered = np.isfinite(_regridded(variable, data, maps, now)[0])
    if (share := now.grid.total(covered) / now.grid.total(1)) < 1:
        now.note(f"{data} covers {share:.1%} of the sea; the rest takes the nearest values.")
    has_levels = any(len(field.layout.levels.values) > 1 for field in maps.timeline.fields)
    if has_levels and not (variable.depths or variable.axes):
        now.note(f"{data} has levels, and {variable.name!r} names no depths: it gets the surface.")
