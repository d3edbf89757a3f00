"""One variable of an open file, read a piece at a time."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import NDArray

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import DataError, UnitError
from mallotus.coupler._readers.ocean import packing
from mallotus.coupler.arrays import Array

Where = Mapping[str, int | slice]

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
    _stored_dims: tuple[str, ...] = attrs.field()
    _measured: bool = False
    _ranged: bool = False

    @_stored_dims.default
    def _all_dims(self) -> tuple[str, ...]:
        return tuple(self.sizes)

    def without(self, dims: Collection[str]) -> Self:
        """The same at the first place along some dimensions, which it then lacks."""
        return attrs.evolve(self, sizes={d: n for d, n in self.sizes.items() if d not in dims})

    def measured(self, ranged: bool = True) -> Self:
        """The same, with flags, default fills and if so values out of range taken as missing.

        Coordinates are not read so, since their ranges go stale when files are joined.
        """
        return attrs.evolve(self, measured=True, ranged=ranged)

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
        asked = {dim: where.get(dim, slice(None) if dim in order else 0) for dim in self.dims}
        index = tuple(asked.get(dim, 0) for dim in self._stored_dims)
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
        return packing.unpack(packed, self.attributes, measured=self._measured, ranged=self._ranged)

    def read(self, order: Sequence[str] | None = None, where: Where | None = None) -> Array:
        """Unpacked values: by default, all of them."""
        return self.unpack(self.packed(where or {}, self.dims if order is None else order))
