"""Any one variable of a NetCDF file, read as the ocean's own quantities are."""

import re
import tempfile
from math import inf
from pathlib import Path

import attrs
from numpy.typing import ArrayLike

from mallotus.coupler._basics.errors import DataError, suggest
from mallotus.coupler._readers.ocean.horizontal import horizontal_of
from mallotus.coupler._readers.ocean.probe import Probe
from mallotus.coupler._readers.ocean.quantities import ICE, KINDS, TEMPERATURE, Kind, recognise
from mallotus.coupler._readers.ocean.scan import scan
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.timeline import Timeline
from mallotus.coupler._readers.ocean.variable import Variable

_OTHER = "values"
_ACROSS = re.compile(r"[xy]|l(?:on|at)\w*|(?:xi|eta)_\w+", re.I)


def key_of(standard_name: str | None) -> str:
    """Temperature and ice have checks of their own."""
    known = (
        key for key in (TEMPERATURE, ICE) if standard_name in KINDS[key].standard_names.split()
    )
    return next(known, _OTHER)


def find(source: Source, name: str, standard_name: str | None, *, exactly: bool) -> Variable:
    """A file's variable by its name, or else by what it is."""
    if name in source.variables:
        return source.variables[name]
    found = source.find([standard_name] if standard_name else [], [name.lower()])
    found += [v for key, (v, _) in recognise(source, {}).items() if key == key_of(standard_name)]
    if exactly or len({v.name for v in found}) != 1:
        raise DataError(
            f"{source.path} has no variable {name!r}. {suggest(name, source.variables)} "
            "Name the one to use."
        )
    return found[0]


def is_map(source: Source, variable: Variable) -> bool:
    """Whether a variable is on a grid with positions, and wide enough to interpolate on."""
    lines = (dim for dim, size in variable.sizes.items() if size == 1)
    if len(variable.dims) < 2 or any(_ACROSS.fullmatch(dim) for dim in lines):
        return False
    return horizontal_of(source, variable) is not None


@attrs.frozen(repr=False)
class Maps:
    """A variable in a file, or in the bytes of one."""

    file: str | bytes = attrs.field(eq=False)
    digest: str  # what tells it from other data in a run's record
    name: str
    key: str
    units: str

    def open(self, lon: ArrayLike, lat: ArrayLike) -> "OpenMaps":
        """A reader for some places."""
        folder = None
        if isinstance(self.file, bytes):
            folder = tempfile.TemporaryDirectory()
            (path := Path(folder.name, "DataArray")).write_bytes(self.file)
        else:
            path = Path(self.file)
        kind = KINDS.get(self.key) or Kind(self.units, (-inf, inf), "", "")
        timelines, doubts = scan([path], {self.key: self.name}, only=kind)
        return OpenMaps(Probe(timelines, lon, lat), timelines[self.key], kind.units, doubts, folder)

    def __repr__(self) -> str:
        return f"{self.name!r} in {'a DataArray' if isinstance(self.file, bytes) else self.file}"


@attrs.frozen
class OpenMaps:
    """Such a variable, ready to be read at some places."""

    probe: Probe
    timeline: Timeline
    units: str
    doubts: tuple[str, ...]
    _folder: object  # lasts as long as this does
