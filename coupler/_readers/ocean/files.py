"""A set of ocean model files, as a value that a component can hold."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import attrs
from numpy.typing import ArrayLike

from mallotus.coupler._basics.clock import DateLike, format_time, to_time
from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError, suggest
from mallotus.coupler._readers.ocean.probe import Probe, timeline_of
from mallotus.coupler._readers.ocean.quantities import KINDS
from mallotus.coupler._readers.ocean.scan import scan
from mallotus.coupler._readers.ocean.source import PathLike, local_path
from mallotus.coupler._readers.ocean.timeline import Timeline

Files = PathLike | Iterable[PathLike]


@attrs.frozen(init=False, repr=False)
class OceanFiles:
    """Ocean model output. The headers are checked at once; values are read when asked for.

    `doubts` lists what a sample of them gave cause to warn of.

    Args:
        files: NetCDF files or Zarr stores, in any order.
        names: The files' own variable for `temperature`, `ice`, `eastward_velocity` and
            `northward_velocity`, or `x_velocity` and `y_velocity` along the grid's axes.
    """

    paths: tuple[str, ...]
    _sizes: tuple[int, ...]
    _names: tuple[tuple[str, str], ...]
    _timelines: dict[str, Timeline] = attrs.field(eq=False)
    doubts: tuple[str, ...] = attrs.field(eq=False)

    def __init__(self, files: Files, names: Mapping[str, str] | None = None) -> None:
        given = [files] if isinstance(files, str | os.PathLike) else files
        paths, names = sorted(set(map(local_path, given))), dict(names or {})
        if not paths:
            raise DataError("No ocean files were given. Name at least one.")
        for key in names:
            if key not in KINDS:
                raise ParameterError(f"Ocean files give no {key!r}. {suggest(key, KINDS)}")
        self.__attrs_init__(
            tuple(map(str, paths)),
            tuple(map(_size, paths)),
            tuple(sorted(names.items())),
            *scan(paths, names),
        )
        for doubt in self.doubts:
            warnings.warn(doubt, MallotusWarning, stacklevel=2)

    @property
    def quantities(self) -> tuple[str, ...]:
        """Which of `temperature`, `eastward_velocity`, `northward_velocity` and `ice` there are."""
        return tuple(self._timelines)

    def deepest(self, quantity: str) -> float:
        """The depth (m) down to which all the files give a quantity; `inf` for the sea floor."""
        levels = {field.layout.levels for field in timeline_of(self._timelines, quantity).fields}
        return min(each.reach for each in levels)

    def check_period(self, start: DateLike, end: DateLike, quantity: str | None = None) -> None:
        """Refuse a period that is outside the dates, of one quantity or of all, or meets a hole."""
        for timeline in (
            [timeline_of(self._timelines, quantity)] if quantity else self._timelines.values()
        ):
            timeline.check(to_time(start), to_time(end))

    def probe(self, lon: ArrayLike, lat: ArrayLike) -> Probe:
        """A reader for these places, which are arrays of any shape."""
        return Probe(self._timelines, lon, lat)

    def __repr__(self) -> str:
        first = max(timeline.period[0] for timeline in self._timelines.values())
        last = min(timeline.period[1] for timeline in self._timelines.values())
        which = Path(self.paths[0]).name if len(self.paths) == 1 else f"{len(self.paths)} files"
        return f"{which}: {', '.join(self.quantities)}; {format_time(first)} to {format_time(last)}"


def _size(path: Path) -> int:
    parts = path.rglob("*") if path.is_dir() else [path]
    return sum(part.stat().st_size for part in parts if part.is_file())
