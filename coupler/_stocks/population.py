"""A stock kept as super-individuals: arrays with an entry for each group of identical siblings."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis, Trait
from mallotus.coupler._stocks import regrouping
from mallotus.coupler._stocks.amounts import LEFT, Amounts, Velocity
from mallotus.coupler._stocks.genomes import place
from mallotus.coupler._stocks.members import Members, Traits
from mallotus.coupler.arrays import Array, Indices, Mask, filled, ratio, read_only
from mallotus.cython_kernels import particles

_ID, _POSITION, _FIRST_LAYER = 0, slice(1, 3), 3


class Population(Amounts):
    """Super-individuals. Every method books what it changes in the ledger.

    `fish[port]` is each one's whole amount: its number of siblings, or their summed mass. Those
    with no siblings left are dropped at the end of the step, so arrays keep their order until then.
    """

    def __init__(self, grid: Grid, layers: Sequence[ports.Port], threads: int = 1) -> None:
        super().__init__(grid, layers, threads)
        assert isinstance(layers[0], ports.Individuals)
        self._units = dict(layers[0].traits)
        first_trait = _FIRST_LAYER + len(layers)
        self._amounts = slice(_FIRST_LAYER, first_trait)
        self._rows = {trait: first_trait + n for n, trait in enumerate(self._units)}
        self._table = np.zeros((first_trait + len(self._rows), 0))  # (attribute, individual)
        self._cells: Indices | None = None
        self._centres = self.centres(np.arange(grid.wet.size))
        self._next_id = 0
        self._has_genomes = layers[0].genomes
        self._pool = np.zeros((0, 0))
        self._slots: Indices = np.zeros(0, np.intp)  # stays empty without genomes

    # Looking

    def __len__(self) -> int:
        return int(self._table.shape[1])

    def __getitem__(self, port: ports.Port) -> Array:
        return self._values(_FIRST_LAYER + self._layers.index(port))

    def each(self, port: ports.Carried) -> Array:
        """What one sibling carries, such as its mass."""
        number = self[self._layers[0]]
        return self[port] / number if number.min(initial=1) > 0 else ratio(self[port], number)

    def trait(self, trait: Trait) -> Array:
        """A trait's values, in the units declared for it."""
        return self._values(self._row(trait))

    @property
    def ids(self) -> Array:
        """Whole numbers that last for life, to key random draws by."""
        return self._values(_ID)

    @property
    def position(self) -> Array:
        """(x or y, individual), counted in cells: cell (j, i) spans i to i + 1 and j to j + 1."""
        return read_only(self._table[_POSITION])

    @property
    def cells(self) -> Indices:
        """The cell that each is in, numbered row by row."""
        if self._cells is None:
            self._cells = read_only(self._cell_of(self.position))
        return self._cells

    @property
    def pool(self) -> Array:
        """The genomes, by (slot, gene), and free slots. It may move when individuals are added."""
        self._need_genomes()
        return read_only(self._pool)

    @property
    def slots(self) -> Indices:
        """Each one's row of the pool."""
        self._need_genomes()
        return read_only(self._slots)

    def gene(self, number: int | Indices) -> Array:
        """Each one's value of a gene, or of one gene each."""
        return np.asarray(self.pool[self._slots, number]) if len(self) else np.zeros(0)

    def genomes(self, which: slice | Indices | Mask = slice(None)) -> Array:
        """A copy of the genomes of some, by (individual, gene)."""
        return self.pool[self._slots[which]]

    def centres(self, cells: ArrayLike) -> Array:
        """The positions of the centres of some cells."""
        row, column = np.divmod(cells, self._grid.shape[1])
        return np.array([column + 0.5, row + 0.5])

    def at(self, field: ArrayLike) -> Array:
        """A (y, x) field where each is."""
        return filled(field, self._space).take(self.cells)

    def binned(self, amounts: ArrayLike, by: tuple[Axis, ...] = ()) -> Array:
        """An amount for each super-individual, as maps per area by some axes."""
        shape, cells = tuple(map(len, by)), len(self._area)
        bins = self.class_of(by) * cells + self.cells if by else self.cells
        maps = np.bincount(bins, self._per_member(amounts), math.prod(shape) * cells)
        return np.asarray(maps.reshape(-1, cells) / self._area).reshape(*shape, *self._space)

    def counted(self, amounts: ArrayLike, by: tuple[Axis, ...] = ()) -> Array:
        """The same, summed over the sea."""
        shape = tuple(map(len, by))
        summed = np.bincount(self.class_of(by), self._per_member(amounts), math.prod(shape))
        return summed.astype(float).reshape(shape)

    def class_of(self, by: tuple[Axis, ...]) -> Indices:
        """Each one's class along some axes, numbered row by row; the end classes are open."""
        index = np.zeros(len(self), np.intp)
        for axis in by:
            row = self._row(axis.trait)
            values = units.conversion(self._units[axis.trait], axis.trait.units)(self._table[row])
            index = index * len(axis) + axis.class_of(values)
        return index

    def members(self, adding: Traits | None = None) -> Members:
        traits = {t.name: (self.trait(t), held_in) for t, held_in in self._units.items()}
        return Members({**traits, **(adding or {})}, self.at, self._ahead, self)

    def summed(
        self, port: ports.Port, by: tuple[Axis, ...] = (), weight: ArrayLike | None = None
    ) -> Array:
        return self.binned(self[port] if weight is None else self[port] * np.asarray(weight), by)

    def totals(self, port: ports.Port, by: tuple[Axis, ...] = ()) -> Array:
        return self.counted(self[port], by)

    # Changing

    def add(
        self,
        number: ArrayLike,
        flow: str,
        *,
        position: ArrayLike,
        carrying: Mapping[ports.Carried, ArrayLike] | None = None,
        traits: Mapping[Trait, ArrayLike] | None = None,
        genomes: ArrayLike | None = None,
    ) -> None:
        """Add super-individuals at places in the sea, with whole amounts and every trait.

        A stock that has genomes needs them too, by (individual, gene).
        """
        places = np.asarray(position, dtype=float)
        amounts: dict[ports.Port, ArrayLike] = {self._layers[0]: number}
        amounts.update((carrying or {}).items())
        missing = [port.name for port in self._layers if port not in amounts]
        if missing := missing + [trait.name for trait in self._rows if trait not in (traits or {})]:
            raise ContractError(f"Individuals added to {self._name} lack {', '.join(missing)}.")
        inside = (places >= 0).all() and (places < np.reshape(self._space[::-1], (2, 1))).all()
        if not (inside and self._grid.wet[tuple(places[::-1].astype(np.intp))].all()):
            raise ContractError(f"Individuals are added to {self._name} on land or off the grid.")

        new = np.zeros((len(self._table), places.shape[1]))
        new[_POSITION] = places
        for layer, port in enumerate(self._layers):
            new[_FIRST_LAYER + layer] = amounts[port]
        for trait, values in (traits or {}).items():
            new[self._row(trait)] = values
        self._append(new, self._checked_genomes(genomes, places.shape[1]))
        self._book_layers(flow, new[self._amounts].sum(axis=1))

    def remove(self, fraction: ArrayLike, flow: str) -> dict[ports.Port, Array]:
        """Remove a fraction of each one's siblings; return the amounts removed, by port."""
        loss = self._table[self._amounts] * self._per_member(fraction)
        self._table[self._amounts] -= loss
        self._book_layers(flow, -loss.sum(axis=1))
        return dict(zip(self._layers, loss, strict=True))

    def grow(self, port: ports.Carried, gain: ArrayLike, flow: str) -> None:
        """Add to what each sibling carries."""
        added = self[self._layers[0]] * self._per_member(gain)
        self._table[_FIRST_LAYER + self._layers.index(port)] += added
        self.book(port, flow, float(added.sum()))

    def set(self, trait: Trait, values: ArrayLike) -> None:
        """Change a trait."""
        self._table[self._row(trait)] = values
        self._touched = True

    def move_to(self, cells: ArrayLike) -> None:
        """Put each at the centre of a cell of the sea, numbered row by row."""
        to = np.array(cells)
        if to.shape != (len(self),) or (len(self) and to.dtype.kind not in "iu"):
            raise ContractError(
                f"{self._name} is moved to cells of type {to.dtype}, shaped {to.shape}. "
                f"Give a whole number for each of its {len(self)} individuals."
            )
        to, wet = to.astype(np.intp, copy=False), self._grid.wet.ravel()
        if len(to) and not (to.min() >= 0 and to.max() < len(wet) and wet.take(to).all()):
            raise ContractError(
                f"Individuals of {self._name} are moved onto land or off the grid. "
                "Bar such moves, or leave them in their own cells."
            )
        self._centres.take(to, axis=1, out=self._table[_POSITION], mode="clip")  # checked above
        self._cells, self._touched = read_only(to), True

    def drift(
        self,
        current: Array,
        duration: float,
        swimming: Velocity | None = None,
        outside: ArrayLike | None = None,
        diffusivity: float = 0,
        *,
        walled: bool = False,
    ) -> None:
        """Move with a current and their own swimming; if `walled`, as on a closed grid."""
        if outside is not None or diffusivity:
            raise ContractError(
                f"{self._name} holds individuals, which neither drift in from outside nor diffuse. "
                "Add them, or give their swimming a random part."
            )
        grid, own = self._grid, np.zeros((2, len(self)))
        if swimming is not None:
            own[0], own[1] = swimming
        faces = self._walled_faces if walled else grid.face_length
        left = particles.move(
            self._table[_POSITION], own, filled(current, grid.face_shape), faces,
            grid.dx, grid.dy, duration, self._threads,
        )  # fmt: skip
        self._cells = None
        self.remove(left, LEFT)

    def split(self, count: int) -> None:
        """Halve the most abundant, again and again, until there are `count`; none under 2 fish."""
        self._drop_empty()
        while len(self) < count and self[self._layers[0]].max(initial=0) >= 2:
            donors = regrouping.to_split(self[self._layers[0]], count - len(self))
            self._table[self._amounts, donors] /= 2
            self._append(
                self._table[:, donors], self.genomes(donors) if self._has_genomes else None
            )

    def merge(self, count: int, *, alike: Sequence[Trait], size: Trait, like_a_cell: float) -> None:
        """Join near neighbours that share the `alike` traits, until there are at most `count`.

        Amounts are summed, other traits averaged over the siblings, and the larger keeps its id,
        place and genome. A difference of `like_a_cell` in `size` counts as being a cell apart.
        """
        self._drop_empty()
        averaged = [row for trait, row in self._rows.items() if trait not in alike]
        while len(self) > count:
            group = np.zeros(len(self), np.intp)
            for trait in alike:
                kinds, kind = np.unique(self.trait(trait), return_inverse=True)
                group = group * len(kinds) + kind
            number, table = self[self._layers[0]], self._table
            kept, joined = regrouping.to_merge(
                group, number, self.position, self.trait(size) / like_a_cell, len(self) - count
            )
            if not len(kept):  # each is the last of its kind
                return
            share = number[joined] / (number[kept] + number[joined])
            for row in averaged:
                table[row, kept] += share * (table[row, joined] - table[row, kept])
            table[self._amounts, kept] += table[self._amounts, joined]
            table[self._amounts, joined] = 0
            self._drop_empty()

    def _per_member(self, values: ArrayLike) -> Array:
        return filled(values, (len(self),))

    def _drop_empty(self) -> None:
        alive = self[self._layers[0]] != 0
        if alive.all():
            return
        kept = np.flatnonzero(alive)
        self._table, self._touched = self._table.take(kept, axis=1, mode="clip"), True
        if self._cells is not None:
            self._cells = read_only(self._cells.take(kept))
        if self._has_genomes:
            self._slots = self._slots.take(kept)

    @cached_property
    def _walled_faces(self) -> Array:
        return attrs.evolve(self._grid, closed=True).face_length

    def _need_genomes(self) -> None:
        if not self._has_genomes:
            raise ContractError(
                f"{self._name} has no genomes. Declare it with individuals(..., genomes=True)."
            )

    def _checked_genomes(self, genomes: ArrayLike | None, count: int) -> Array | None:
        if genomes is None and not self._has_genomes:
            return None
        if genomes is None:
            raise ContractError(f"Individuals added to {self._name} lack genomes.")
        given, genes = np.asarray(genomes, dtype=float), self.pool.shape[1]
        if given.ndim != 2 or given.shape != (count, genes or given.shape[1]):
            raise ContractError(
                f"Genomes added to {self._name} are shaped {given.shape}. "
                f"Give them shaped ({count}, {genes or 'genes'})."
            )
        if not np.isfinite(given).all():
            raise ContractError(f"Genomes added to {self._name} hold a NaN or an infinity.")
        return given

    def _append(self, new: Array, genomes: Array | None) -> None:
        if genomes is not None and len(genomes):
            self._pool, slots = place(self._pool, self._slots, genomes)
            self._slots = np.concatenate([self._slots, slots])
        new[_ID] = self._next_id + np.arange(new.shape[1])
        self._next_id += new.shape[1]
        if self._cells is not None:
            self._cells = read_only(np.concatenate([self._cells, self._cell_of(new[_POSITION])]))
        self._table = np.ascontiguousarray(np.concatenate([self._table, new], axis=1))
        self._touched = True

    def _cell_of(self, position: Array) -> Indices:
        column, row = position.astype(np.intp)
        return np.asarray(row * self._grid.shape[1] + column)

    def _ahead(self, field: Array, x: Array, y: Array) -> Array:
        grid, (column, row) = self._grid, self.position
        column = np.clip(column + x / self.at(grid.dx), 0, grid.shape[1] - 1).astype(np.intp)
        row = np.clip(row + y / self.at(grid.dy), 0, grid.shape[0] - 1).astype(np.intp)
        return np.asarray(field[row, column])

    def _values(self, row: int) -> Array:
        return read_only(self._table[row, ...])

    def _row(self, trait: Trait) -> int:
        if trait not in self._rows:
            held = ", ".join(known.name for known in self._rows) or "none"
            raise ContractError(f"{self._name} has no trait {trait.name!r}. Its traits: {held}.")
        return self._rows[trait]

    @property
    def _name(self) -> str:
        return self._layers[0].name
