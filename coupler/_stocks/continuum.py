"""A stock kept as amounts by class and cell, and the operations that change it."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler._stocks.amounts import ENTERED, LEFT, Amounts, Velocity
from mallotus.coupler._stocks.classes import At, Classes, Pick, field_of
from mallotus.coupler._stocks.column import WaterColumn, move
from mallotus.coupler._stocks.members import Members, Traits
from mallotus.coupler.arrays import Array, Indices, Mask, filled, read_only
from mallotus.cython_kernels import growth, scaling, stages, sums, transport


class Continuum(Amounts):
    """A stock and all that it carries. Every method books what it changes in the ledger.

    `at` picks classes, as in `{AGE: 0}`. Methods about size act along the last class axis, on the
    first carried amount, which is numbers times size; `edges` are that axis's edges as sizes.
    """

    def __init__(
        self, grid: Grid, layers: Sequence[ports.Port], threads: int = 1, second_order: bool = True
    ) -> None:
        super().__init__(grid, layers, threads)
        self._second_order = second_order
        assert isinstance(layers[0], ports.Stock)
        self._classes = Classes(layers[0].name, layers[0].classes, self._space)
        self.axes, self.classes = self._classes.axes, self._classes.shape
        self._wet = grid.wet.astype(float).ravel() if self._space else np.ones(1)
        self._block = np.zeros((len(layers), *self.classes, *self._space))
        self._flat = self._block.reshape(len(layers), -1, len(self._area))
        self._occupied = np.zeros(self._flat.shape[1], dtype=np.bool_)
        self._views = {port: read_only(self._block[n, ...]) for n, port in enumerate(layers)}
        self._class_totals = np.zeros(self._flat.shape[:2])
        self._all = np.ones(self._flat.shape[1])
        self._still = np.zeros((1, 2, len(self._area))), field_of((), self.classes)
        self._traits = {
            axis.trait.name: (self._classes.along(axis), axis.trait.units) for axis in self.axes
        }

    # Looking

    def __getitem__(self, port: ports.Port) -> Array:
        return self._views[port]

    @property
    def is_empty(self) -> bool:
        """Whether it is known to hold nothing, so that work on it can be skipped."""
        return not np.count_nonzero(self._occupied)

    def members(self, adding: Traits | None = None) -> Members:
        return Members({**self._traits, **(adding or {})}, np.asarray, self._ahead)

    def summed(
        self, port: ports.Port, by: tuple[Axis, ...] = (), weight: ArrayLike | None = None
    ) -> Array:
        groups = self._classes.grouping(by)
        maps = sums.gather(
            self._flat[self._layers.index(port)],
            self._active(),
            self._all if weight is None else self._per_member(weight),
            groups.group_of,
            groups.size,
            self._threads,
        )
        return maps.reshape(groups.shape + self._space)

    def totals(self, port: ports.Port, by: tuple[Axis, ...] = ()) -> Array:
        by_class = self._measure()[0] if self._touched else self._class_totals
        groups = self._classes.grouping(by)
        summed = np.bincount(groups.group_of, by_class[self._layers.index(port)], groups.size)
        return np.asarray(summed, float).reshape(groups.shape)[()]

    def _per_member(self, values: ArrayLike) -> Array:
        return filled(values, (*self.classes, *(1,) * len(self._space))).ravel()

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
        pick = self._classes.pick(at)
        given: dict[ports.Port, ArrayLike] = {self._layers[0]: amount}
        given.update((carrying or {}).items())
        if missing := [port.name for port in self._layers if port not in given]:
            raise ContractError(
                f"Members added to {self._layers[0].name} need their {' and '.join(missing)} too. "
                f"Pass carrying={{self.{missing[0]}: ...}}."
            )
        for layer, port in enumerate(self._layers if len(pick.numbers) else ()):
            total = scaling.deposit(
                self._flat[layer], pick.numbers, *self._maps(given[port], pick),
                self._wet, self._area, self._threads,
            )  # fmt: skip
            self._accounts[port].book(flow, total)
        self._occupied[pick.numbers] = self._touched = True

    def remove(
        self, fraction: ArrayLike, flow: str, *, at: At | None = None
    ) -> dict[ports.Port, Array]:
        """Remove a fraction, with all that it carries; return the amounts removed, by port."""
        pick = self._classes.pick(at)
        if not len(pick.numbers):
            return {port: np.zeros(pick.shape + self._space) for port in self._layers}
        totals, maps = scaling.withdraw(
            self._flat, (self._occupied & pick.chosen).nonzero()[0],
            *self._maps(fraction, pick), pick.place_of, len(pick.numbers), self._area,
            self._threads,
        )  # fmt: skip
        self._book_layers(flow, -totals)
        maps = maps.reshape(len(maps), *pick.shape, *self._space)
        return {port: maps[layer, ...] for layer, port in enumerate(self._layers)}

    def multiply(self, change: ArrayLike, flow: str, *, only: ports.Carried | None = None) -> None:
        """Multiply the stock and all it carries, or `only` one such amount, by 1 + `change`.

        For a loss whose amounts are not needed, it is faster than `remove`.
        """
        self.multiply_in_turn({flow: change}, only=only)

    def multiply_in_turn(
        self, changes: Mapping[str, ArrayLike], *, only: ports.Carried | None = None
    ) -> None:
        """`multiply` by the change of each flow in turn, in one pass over the stock."""
        if not changes:
            return
        first = 0 if only is None else self._layers.index(only)
        layers = slice(first, None if only is None else first + 1)
        turns = [self._maps(change, self._classes.every) for change in changes.values()]
        added = scaling.scale(
            self._flat[layers], self._active(), *_joined(turns), self._area, self._threads
        )
        for flow, totals in zip(changes, added.tolist(), strict=True):
            for port, total in zip(self._layers[layers], totals, strict=True):
                self._accounts[port].book(flow, total)
        self._touched = True

    def edit(self, port: ports.Port) -> Array:
        """A writable array, for changes that no method offers; `book` must then explain them."""
        self._occupied[...] = self._touched = True
        return self._block[self._layers.index(port), ...]

    # Moving in space

    def drift(
        self,
        current: Array,
        duration: float,
        swimming: Velocity | None = None,
        outside: ArrayLike | None = None,
        diffusivity: float = 0,
    ) -> None:
        """Carry the stock with a current; `Step.drift` is the way to call this."""
        if not self._space:
            raise ContractError(f"{self._layers[0].name} is not on the grid, so it cannot drift.")
        classes = self._active()
        fields, swims_by = self._still
        if swimming is not None:
            leading = np.broadcast(*swimming).shape[:-2]
            fields = np.empty((*leading, 2, *self._space))
            fields[..., 0, :, :], fields[..., 1, :, :] = swimming
            fields, swims_by = (
                fields.reshape(-1, 2, len(self._area)),
                field_of(leading, self.classes),
            )
            classes = classes[swims_by[classes].argsort(kind="stable")]
        if outside is not None:
            outside = filled(outside, self._block.shape).reshape(self._flat.shape)
            classes = self._classes.every.numbers
            self._occupied[...] = True
        left, entered = transport.drift(
            self._flat, classes, filled(current, self._grid.face_shape), fields, swims_by, outside,
            self._grid.exchange * diffusivity if diffusivity else None, self._grid.face_length,
            self._area, duration, self._threads, self._second_order,
        )  # fmt: skip
        self._book_layers(LEFT, -left)
        if outside is not None:
            self._book_layers(ENTERED, entered)

    def relocate(self, origins: Indices, destinations: Indices) -> None:
        """Empty cells into others, in the order given; cells are numbered row by row."""
        transport.relocate(
            self._flat, self._active(), origins, destinations, self._area, self._threads
        )
        self._touched = True

    # Moving between classes

    def sink(
        self, axis: Axis, speed: ArrayLike, diffusivity: ArrayLike, days: float, flow: str | None
    ) -> dict[ports.Port, Array]:
        """Sink and mix along a depth axis; `Step.sink` is the way to call this."""
        self._classes.pick({axis: 0})  # refuses an axis that it lacks
        shares = WaterColumn(axis, self._space).shares(speed, diffusivity, days, flow is not None)
        left = move(np.moveaxis(self._block, 1 + self.axes.index(axis), 0), *shares)
        self._occupied[...] = self._touched = True
        if flow is not None:
            totals = self._integrals(left).reshape(len(self._layers), -1).sum(axis=1)
            self._book_layers(flow, -totals)
        return dict(zip(self._layers, left, strict=True))

    def age(self, axis: Axis, flow: str) -> dict[ports.Port, Array]:
        """Move everything one class up an axis; what leaves the last is lost, and returned."""
        oldest = self.remove(1.0, flow, at={axis: -1})
        for older in range(len(axis) - 1, 0, -1):
            new, old = (self._classes.pick({axis: k}).numbers for k in (older, older - 1))
            if (held := self._occupied[old]).any():
                self._flat[:, new[held]] = self._flat[:, old[held]]
                self._flat[:, old[held]] = 0
            self._occupied[new] |= held
        return oldest

    def develop(self, rate: ArrayLike, duration: float, flow: str) -> None:
        """Pass members along the last axis at a rate by (stage, cell), and out at its end."""
        if not self.axes:
            raise ContractError(
                f"{self._layers[0].name} has no stages to develop through. Give it classes."
            )
        count, cells = self.classes[-1], len(self._area)
        finished = stages.develop(
            self._flat.reshape(-1, count, cells),
            filled(rate, (count, *self._space)).reshape(count, cells),
            duration,
            self._threads,
        )
        self._occupied[...] = True
        self._book_layers(
            flow, -self._integrals(finished).reshape(len(self._layers), -1).sum(axis=1)
        )

    def grow(self, gain: ArrayLike, edges: Array, flow: str) -> None:
        """Add `gain`, which may vary by class and cell, to every member's size."""
        content, occupied = self._rows()
        tail = (self.classes[-1], *self._space)
        leading = np.shape(gain)[: -len(tail)]
        added = growth.grow(
            content,
            occupied,
            filled(gain, leading + tail).reshape(-1, tail[0], len(self._area)),
            field_of(leading, self.classes[:-1]),
            edges,
            self._area,
            self._threads,
        )
        self.book(self._layers[1], flow, float(added.sum()))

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
        shape = (self.classes[-1], *self._space)
        numbers, sizes = (
            np.bincount(place * groups[1] + cell, amount, math.prod(shape)).reshape(shape)
            for amount in amounts
        )
        size_port: Any = self._layers[1]
        shares = {size_port: 1.0, **(per_size or {})}
        self.add(numbers, flow, carrying={port: sizes * k for port, k in shares.items()}, at=at)

    def _maps(self, values: ArrayLike, pick: Pick) -> tuple[Array, Indices]:
        maps, map_of = self._classes.maps(values, pick)
        is_own = np.may_share_memory(maps, self._block)  # a kernel would change them as it reads
        return maps.copy() if is_own else maps, map_of

    def _active(self) -> Indices:
        return self._occupied.nonzero()[0]

    def _measure(self) -> tuple[Array, Array, Array, Mask]:
        return sums.totals(self._flat, self._active(), self._area, self._threads)

    def _ahead(self, field: Array, x: Array, y: Array) -> Array:
        """A class flows into the neighbouring cells however slowly it swims, so it looks there."""
        row, column = np.indices(self._space)
        diagonal = math.tan(math.pi / 8)  # of eight directions, the nearest
        column = column + np.where(abs(x) > diagonal * abs(y), np.sign(x), 0).astype(np.intp)
        row = row + np.where(abs(y) > diagonal * abs(x), np.sign(y), 0).astype(np.intp)
        return np.asarray(np.pad(field, 1, mode="edge")[row + 1, column + 1])

    def _require_size(self, at: At) -> None:
        if len(self._layers) < 2 or not self.axes:
            raise ContractError(
                f"{self._layers[0].name} has no size to grow or cut by. Give it classes, and "
                "declare its summed size with carried(...)."
            )
        if self.axes[-1] in at:
            raise ContractError(
                f"Size decides the {self.axes[-1].name} class of {self._layers[0].name}. "
                "Pick classes along its other axes only."
            )

    def _rows(self) -> tuple[Array, Any]:
        self._require_size({})
        count = self.classes[-1]
        content = self._flat.reshape(len(self._layers), -1, count, len(self._area))
        return content, self._occupied.reshape(-1, count).view(np.uint8)

    def _row_numbers(self, at: At) -> Indices:
        self._require_size(at)
        pick = self._classes.pick(at)
        return np.asarray(pick.numbers.reshape(pick.shape)[..., 0] // self.classes[-1])

    def _cut(
        self, limit: ArrayLike, edges: Array, at: At, destinations: Indices | None, *, above: bool
    ) -> Array:
        origins = self._row_numbers(at)
        self._touched = True
        return growth.cut(
            *self._rows(), origins.ravel(), destinations, filled(limit, origins.shape).ravel(),
            above, edges, self._area, self._threads,
        )  # fmt: skip


def _joined(turns: list[tuple[Array, Indices]]) -> tuple[Array, Indices]:
    """The maps of all the turns in one array, and each class's map by (turn, class)."""
    if len(turns) == 1:
        return turns[0][0], turns[0][1][None]
    maps, map_of = zip(*turns, strict=True)
    firsts = accumulate(map(len, maps), initial=0)
    return np.concatenate(maps), np.array([own + next(firsts) for own in map_of])
