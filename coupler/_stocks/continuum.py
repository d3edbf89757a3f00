"""A stock kept as amounts by class and cell, and the operations that change it."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler._stocks.members import Members, Traits
from mallotus.coupler._stocks.store import ENTERED, LEFT, Store, Velocity
from mallotus.coupler.arrays import Array, Indices, filled, read_only
from mallotus.cython_kernels import growth, scaling, settlement, stages, sums, transport

At = Mapping[Axis, int | slice]


class Continuum(Store):
    """A stock and all that it carries. Every method books what it changes in the ledger.

    `at` picks classes, as in `{AGE: 0}`. Methods about size act along the last class axis, on the
    first carried amount, which is numbers times size; `edges` are that axis's edges as sizes.
    """

    def __init__(self, grid: Grid, layers: Sequence[ports.Port], threads: int = 1) -> None:
        super().__init__(grid, layers, threads)
        assert isinstance(layers[0], ports.Stock)
        self.axes = layers[0].classes
        self.classes = tuple(map(len, self.axes))
        self._wet = grid.wet.astype(float) if self.space else np.ones(())
        self._block = np.zeros((len(layers), *self.classes, *self.space))
        self._flat = self._block.reshape(len(layers), -1, len(self._area))
        self._occupied = np.zeros(self.classes, dtype=np.bool_)
        self._views = {port: read_only(self._block[n, ...]) for n, port in enumerate(layers)}
        self._class_totals = np.zeros(self._flat.shape[:2])
        self._all = np.ones(self._flat.shape[1])
        self._still = np.zeros((1, 2, len(self._area)))
        self._traits = {
            axis.trait.name: (self._along(axis), axis.trait.units) for axis in self.axes
        }

    # Looking

    def __getitem__(self, port: ports.Port) -> Array:
        return self._views[port]

    @property
    def is_empty(self) -> bool:
        """Whether it is known to hold nothing, so that work on it can be skipped."""
        return not self._occupied.any()

    def members(self, adding: Traits | None = None) -> Members:
        return Members({**self._traits, **(adding or {})}, np.asarray, self._ahead)

    def summed(
        self, port: ports.Port, by: tuple[Axis, ...] = (), weight: ArrayLike | None = None
    ) -> Array:
        kept = tuple(len(axis) if axis in by else 1 for axis in self.axes)
        maps = sums.gather(
            self._flat[self.layers.index(port)],
            self._active(),
            self._all if weight is None else self.per_member(weight),
            _field_of(kept, self.classes),
            math.prod(kept),
            self._threads,
        )
        shape = (*(len(axis) for axis in self.axes if axis in by), *self.space)
        return self._ordered(maps.reshape(shape), by)

    def totals(self, port: ports.Port, by: tuple[Axis, ...] = ()) -> Array:
        by_class = self._measure()[0] if self.touched else self._class_totals
        rest = tuple(n for n, axis in enumerate(self.axes) if axis not in by)
        return self._ordered(by_class[self.layers.index(port)].reshape(self.classes).sum(rest), by)

    def per_member(self, values: ArrayLike) -> Array:
        return filled(values, (*self.classes, *(1,) * len(self.space))).ravel()

    # Gains and losses

    def add(
        self,
        amount: ArrayLike,
        flow: str,
        *,
        carrying: Mapping[ports.Carried, ArrayLike] | None = None,
        at: At | None = None,
    ) -> None:
        """Add an amount to every wet cell, with the amounts that it carries."""
        index = self._index(at)
        given: dict[ports.Port, ArrayLike] = {self.layers[0]: amount}
        given.update((carrying or {}).items())
        if missing := [port.name for port in self.layers if port not in given]:
            raise ContractError(
                f"Members added to {self.layers[0].name} need their {' and '.join(missing)} too. "
                f"Pass carrying={{self.{missing[0]}: ...}}."
            )
        for layer, port in enumerate(self.layers):
            target = self._block[layer, *index, ...]
            gain = filled(given[port], target.shape) * self._wet
            target += gain
            self.accounts[layer].book(flow, self.integrate(gain))
        self._occupied[index] = self.touched = True

    def remove(
        self, fraction: ArrayLike, flow: str, *, at: At | None = None
    ) -> dict[ports.Port, Array]:
        """Remove a fraction, with all that it carries; return the amounts removed, by port."""
        removed = {}
        for layer, port in enumerate(self.layers):
            target = self._block[layer, *self._index(at), ...]
            removed[port] = loss = filled(target * np.asarray(fraction), target.shape)
            target -= loss
            self.accounts[layer].book(flow, -self.integrate(loss))
        self.touched = True
        return removed

    def multiply(self, change: ArrayLike, flow: str, *, only: ports.Carried | None = None) -> None:
        """Multiply the stock and all it carries, or `only` one such amount, by 1 + `change`.

        For a loss whose amounts are not needed, it is much faster than `remove`.
        """
        first = 0 if only is None else self.layers.index(only)
        layers = slice(first, None if only is None else first + 1)
        shape = np.broadcast_shapes(np.shape(change), self.space)
        added = scaling.scale(
            self._flat[layers],
            self._active(),
            filled(change, shape).reshape(-1, len(self._area)),
            _field_of(shape[: len(shape) - len(self.space)], self.classes),
            self._area,
            self._threads,
        )
        for port, total in zip(self.layers[layers], added.sum(axis=1).tolist(), strict=True):
            self.book(port, flow, total)

    def edit(self, port: ports.Port) -> Array:
        """A writable array, for changes that no method offers; `book` must then explain them."""
        self._occupied[...] = self.touched = True
        return self._block[self.layers.index(port), ...]

    def scale(self, factor: Array, by: tuple[Axis, ...], flow: str) -> None:
        kept = [len(axis) if axis in by else 1 for axis in self.axes]
        self.multiply(factor.reshape((*kept, *self.space)) - 1, flow)

    # Moving in space

    def drift(
        self,
        current: Array,
        duration: float,
        swimming: Velocity | None = None,
        outside: ArrayLike | None = None,
        diffusivity: float = 0,
    ) -> None:
        if not self.space:
            raise ContractError(f"{self.layers[0].name} is not on the grid, so it cannot drift.")
        classes = self._active()
        fields, field_of = self._still, _field_of((), self.classes)
        if swimming is not None:
            shape = np.broadcast_shapes(*map(np.shape, swimming), self.space)
            fields = np.empty((*shape[:-2], 2, *self.space))
            fields[..., 0, :, :], fields[..., 1, :, :] = swimming
            fields, field_of = (
                fields.reshape(-1, 2, len(self._area)),
                _field_of(shape[:-2], self.classes),
            )
            classes = classes[field_of[classes].argsort(kind="stable")]
        if outside is not None:
            outside = filled(outside, self._block.shape).reshape(self._flat.shape)
            classes = np.arange(self._flat.shape[1])
            self._occupied[...] = True
        left, entered = transport.drift(
            self._flat, classes, filled(current, self._grid.face_shape), fields, field_of, outside,
            self._grid.exchange * diffusivity if diffusivity else None, self._grid.face_length,
            self._area, duration, self._threads,
        )  # fmt: skip
        self._book_layers(LEFT, -left.sum(axis=1))
        if outside is not None:
            self._book_layers(ENTERED, entered.sum(axis=1))

    def relocate(self, origins: Indices, destinations: Indices) -> None:
        """Empty cells into others, in the order given; cells are numbered row by row."""
        transport.relocate(
            self._flat, self._active(), origins, destinations, self._area, self._threads
        )
        self.touched = True

    # Moving between classes

    def age(self, axis: Axis, flow: str) -> dict[ports.Port, Array]:
        """Move everything one class up an axis; what leaves the last is lost, and returned."""
        oldest = self.remove(1.0, flow, at={axis: -1})
        for older in range(len(axis) - 1, 0, -1):
            new, old = self._index({axis: older}), self._index({axis: older - 1})
            if self._occupied[old].any():
                self._block[:, *new] = self._block[:, *old]
                self._block[:, *old] = 0
                self._occupied[new] = self._occupied[old]
        return oldest

    def develop(self, rate: ArrayLike, duration: float, flow: str) -> None:
        """Pass members along the last axis at a rate by (stage, cell), and out at its end."""
        if not self.axes:
            raise ContractError(
                f"{self.layers[0].name} has no stages to develop through. Give it classes."
            )
        count, cells = self.classes[-1], len(self._area)
        finished = stages.develop(
            self._flat.reshape(-1, count, cells),
            filled(rate, (count, *self.space)).reshape(count, cells),
            duration,
            self._threads,
        )
        self._occupied[...] = True
        self._book_layers(flow, -(finished * self._area).reshape(len(self.layers), -1).sum(axis=1))

    def grow(self, gain: ArrayLike, edges: Array, flow: str) -> None:
        """Add `gain`, which may vary by class and cell, to every member's size."""
        content, occupied = self._rows()
        tail = (self.classes[-1], *self.space)
        shape = np.broadcast_shapes(np.shape(gain), tail)
        added = growth.grow(
            content,
            occupied,
            filled(gain, shape).reshape(-1, tail[0], len(self._area)),
            _field_of(shape[: -len(tail)], self.classes[:-1]),
            edges,
            self._area,
            self._threads,
        )
        self.book(self.layers[1], flow, float(added.sum()))

    def move_larger(self, limit: ArrayLike, edges: Array, *, at: At, to: At) -> None:
        """Move the members of classes `at` that exceed a size to the classes `to`."""
        self._cut(limit, edges, at, self._row_numbers(to).ravel(), above=True)

    def remove_smaller(self, limit: ArrayLike, edges: Array, flow: str) -> None:
        """Remove the members below a size, which may vary along all axes but the last."""
        self._book_layers(flow, -self._cut(limit, edges, {}, None, above=False).sum(axis=0))

    def insert(
        self,
        number: Array,
        summed_size: Array,
        edges: Array,
        flow: str,
        *,
        at: At,
        per_size: Mapping[ports.Carried, float] | None = None,
    ) -> None:
        """Add groups shaped (group, y, x), each to the class that its mean size falls in.

        `per_size` gives whatever else they carry, for each unit of size.
        """
        self._require_size(at)
        groups = (-1, len(self._area))
        number, summed_size = number.reshape(groups), summed_size.reshape(groups)
        group, cell = np.nonzero(number)
        amounts = number[group, cell], summed_size[group, cell]
        place = np.searchsorted(edges[1:-1], amounts[1] / amounts[0], side="right")
        shape = (self.classes[-1], *self.space)
        numbers, sizes = (
            np.bincount(place * groups[1] + cell, amount, math.prod(shape)).reshape(shape)
            for amount in amounts
        )
        size_port: Any = self.layers[1]
        shares = {size_port: 1.0, **(per_size or {})}
        self.add(numbers, flow, carrying={port: sizes * k for port, k in shares.items()}, at=at)

    # For the coupler

    def settle(self, selectivity: Array, fraction: Array) -> Array:
        self.touched = True
        return settlement.settle(self._flat, self._active(), selectivity, fraction, self._threads)

    def membership(self, by: tuple[Axis, ...]) -> Array:
        kept = tuple(len(axis) if axis in by else 1 for axis in self.axes)
        return np.asarray(
            _field_of(kept, self.classes) == np.arange(math.prod(kept))[:, None], float
        )

    def _take_stock(self) -> tuple[Array, Sequence[float]]:
        self._class_totals, negative = self._measure()
        self._occupied[...] = self._class_totals.any(axis=0).reshape(self.classes)
        lowest = [
            layer.min() if bad.any() else 0.0
            for layer, bad in zip(self._flat, negative, strict=True)
        ]
        return self._class_totals.sum(axis=1), lowest

    def save(self) -> dict[str, Array]:
        """The occupied classes and their content."""
        active = self._active()
        return {"classes": active.astype(float), "content": self._flat[:, active]}

    def restore(self, saved: Mapping[str, Array]) -> None:
        """Take back what `save` gave."""
        active = saved["classes"].astype(np.intp)
        self._flat[:, self._active()] = 0
        self._flat[:, active] = saved["content"]
        self._occupied.reshape(-1)[active] = True
        self.audit()

    def _active(self) -> Indices:
        return self._occupied.reshape(-1).nonzero()[0]

    def _measure(self) -> tuple[Array, Any]:
        return sums.totals(self._flat, self._active(), self._area, self._threads)

    def _ahead(self, field: Array, x: Array, y: Array) -> Array:
        """A class flows into the neighbouring cells however slowly it swims, so it looks there."""
        row, column = np.indices(self.space)
        diagonal = math.tan(math.pi / 8)  # of eight directions, the nearest
        column = column + np.where(abs(x) > diagonal * abs(y), np.sign(x), 0).astype(np.intp)
        row = row + np.where(abs(y) > diagonal * abs(x), np.sign(y), 0).astype(np.intp)
        return np.asarray(np.pad(field, 1, mode="edge")[row + 1, column + 1])

    def _along(self, axis: Axis) -> Array:
        shape = [len(other) if other == axis else 1 for other in self.axes]
        return axis.centres.reshape(*shape, *(1,) * len(self.space))

    def _index(self, at: At | None) -> tuple[int | slice, ...]:
        if not at:
            return ()
        self._require(at)
        return tuple(at.get(axis, slice(None)) for axis in self.axes)

    def _require(self, axes: Any) -> None:
        for axis in axes:
            if axis not in self.axes:
                raise ContractError(
                    f"{self.layers[0].name} has no such axis as {getattr(axis, 'name', axis)!r}. "
                    f"Its axes: {', '.join(a.name for a in self.axes) or 'none'}."
                )

    def _ordered(self, values: Array, by: tuple[Axis, ...]) -> Array:
        """Put leading axes that are in the stock's order into the order asked for."""
        self._require(by)
        held = [axis for axis in self.axes if axis in by]
        return np.transpose(values, [*map(held.index, by), *range(len(by), np.ndim(values))])

    def _require_size(self, at: At) -> None:
        if len(self.layers) < 2 or not self.axes:
            raise ContractError(
                f"{self.layers[0].name} has no size to grow or cut by. Give it classes, and "
                "declare its summed size with carried(...)."
            )
        if self.axes[-1] in at:
            raise ContractError(
                f"Size decides the {self.axes[-1].name} class of {self.layers[0].name}. "
                "Pick classes along its other axes only."
            )

    def _rows(self) -> tuple[Array, Any]:
        self._require_size({})
        count = self.classes[-1]
        content = self._flat.reshape(len(self.layers), -1, count, len(self._area))
        return content, self._occupied.reshape(-1, count).view(np.uint8)

    def _row_numbers(self, at: At) -> Indices:
        self._require_size(at)
        rows = np.arange(math.prod(self.classes[:-1])).reshape(self.classes[:-1])
        return np.asarray(rows[self._index(at)[:-1]])

    def _cut(
        self, limit: ArrayLike, edges: Array, at: At, destinations: Indices | None, *, above: bool
    ) -> Array:
        origins = self._row_numbers(at)
        self.touched = True
        return growth.cut(
            *self._rows(), origins.ravel(), destinations, filled(limit, origins.shape).ravel(),
            above, edges, self._area, self._threads,
        )  # fmt: skip


@lru_cache(maxsize=256)
def _field_of(fields: tuple[int, ...], classes: tuple[int, ...]) -> Indices:
    """For each class, which of the fields it gets when they are broadcast over the classes."""
    numbers = np.arange(math.prod(fields)).reshape(fields)
    return read_only(np.broadcast_to(numbers, classes).flatten())
