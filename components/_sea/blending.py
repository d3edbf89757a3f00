"""Values from users' ocean files where they have any, and from the climatology elsewhere."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import attrs
import numpy as np

from mallotus.coupler import DataError, Grid, Step, io, parameter
from mallotus.coupler.arrays import Array, nearest

Layer = tuple[float, float]  # top and bottom, m
SURFACE, UPPER, BOTTOM = (0.0, 0.0), (0.0, 200.0), (np.inf, np.inf)


def _are_ocean_files(owner: object, field: Any, files: Any) -> None:
    if files is not None:  # the first use of the name imports the readers, which is slow
        attrs.validators.instance_of(io.OceanFiles)(owner, field, files)


@attrs.frozen(kw_only=True, slots=False)
class Blended:
    """What the real sea's components share."""

    files: "io.OceanFiles | None" = attrs.field(default=None, validator=_are_ocean_files)
    climatology: bool = parameter(
        True,
        "1",
        "whether it fills what the files lack; if not, their nearest value does",
        assumed="it covers the Barents Sea only",
    )

    def check(self, now: Step, quantity: str, label: str) -> None:
        """Before step one: refuse a run outside the files' dates, and say what they lack."""
        if not self.holds(quantity):
            if not self.climatology:
                raise DataError(
                    f"No ocean file holds {label}, and the climatology is turned off. Add a file "
                    "that does, or name its variable with --ocean-name."
                )
            if self.files is not None:
                now.note(f"The ocean files hold no {label}: 100% comes from the climatology.")
            return
        assert self.files is not None
        for doubt in self.files.doubts:
            now.note(doubt)
        self.files.check_period(now.date, now.end or now.date, quantity)
        grid = now.grid
        share = grid.total(np.isfinite(self.read(now, quantity, SURFACE))) / grid.total(1)
        if not share:
            raise DataError(
                f"The ocean files hold no {label} anywhere on the grid {grid.name!r}. "
                "Give files of this sea, or make a grid from them with grid_from_file."
            )
        if share < 1:
            filler = "the climatology" if self.climatology else "the nearest cells they cover"
            now.note(
                f"The ocean files give {label} for {_percent(share)} of the sea; "
                f"the other {_percent(1 - share)} comes from {filler}."
            )
        if quantity != "ice" and (deepest := self.files.deepest(quantity)) < UPPER[1] / 2:
            now.note(
                f"The ocean files hold {label} down to {deepest:g} m only; those values stand for "
                "all deeper water too."
            )

    def holds(self, quantity: str) -> bool:
        """Whether the files have a quantity at all."""
        return self.files is not None and quantity in self.files.quantities

    def read(self, now: Step, quantity: str, layer: Layer) -> Array:
        """The files' values on the grid: NaN where they have none."""
        return np.asarray(_probe(self.files, now.grid).read(quantity, now.date, layer))

    def field(self, now: Step, quantity: str, layer: Layer, normal: Callable[[], Array]) -> Array:
        """A quantity everywhere; `normal` gives the climatology's."""
        if not self.holds(quantity):
            return normal()
        given = self.read(now, quantity, layer)
        return np.where(np.isnan(given), normal(), given) if self.climatology else nearest(given)


@lru_cache(maxsize=2)
def _probe(files: "io.OceanFiles", grid: Grid) -> Any:
    return files.probe(grid.lon, grid.lat)


def _percent(share: float) -> str:
    return f"{share:.0%}" if 0.01 <= share <= 0.99 else f"{share:.2%}"
