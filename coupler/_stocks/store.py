"""What the coupler does with a stock, beyond what its component can: audit, settle and save."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler._stocks.amounts import Amounts
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler._stocks.ledger import Account
from mallotus.coupler._stocks.population import Population
from mallotus.coupler.arrays import Array, Indices
from mallotus.cython_kernels import settlement


class Store(Amounts):
    """All that the coupler asks of any kind of stock, and so what makes them interchangeable."""

    @property
    def accounts(self) -> dict[ports.Port, Account]:
        """The stock's port, then those of all that it carries, each with its running budget."""
        return self._accounts

    @property
    def touched(self) -> bool:
        """Whether it has changed since the last audit."""
        return self._touched

    def weights(self, selectivity: ArrayLike) -> Array:
        """A selectivity as one number for each member."""
        return self._per_member(selectivity)

    def integrals(self, taken: Array) -> Array:
        """What `settle` returned, integrated over the sea: by (term, layer)."""
        return self._integrals(taken).reshape(len(taken), -1)

    @property
    @abstractmethod
    def count(self) -> int:
        """How many members it has."""

    @abstractmethod
    def as_members(self, weights: Array) -> Array:
        """One number for each member, shaped as the members' traits are."""

    @abstractmethod
    def selected(self, port: ports.Port, selectivity: Array) -> Array:
        """An amount per area by (term, cell), for selectivities by (term, member)."""

    @abstractmethod
    def lasting(self, selectivity: ArrayLike) -> Callable[[], Array]:
        """A function that gives the same selectivity for the members as they are later on."""

    @abstractmethod
    def membership(self, by: tuple[Axis, ...]) -> Array:
        """By (class of these axes, member): 1 where the member is in the class, else 0."""

    @abstractmethod
    def settle(self, selectivity: Array, fraction: Array) -> Array:
        """Honour claims by (term, member) and (term, cell); return takes by (term, layer, cell)."""

    @abstractmethod
    def scale(self, factor: Array, by: tuple[Axis, ...], flow: str) -> None:
        """Multiply the stock, and all that it carries, by maps for the classes of some axes."""

    @abstractmethod
    def save(self) -> dict[str, Array]:
        """A copy of its content."""

    @property
    @abstractmethod
    def parts(self) -> tuple[str, ...]:
        """The names of what `save` gives."""

    @abstractmethod
    def restore(self, saved: Mapping[str, Array]) -> None:
        """Take back what `save` gave."""

    @abstractmethod
    def _take_stock(self) -> tuple[Array, Sequence[float]]:
        """Measure each layer's total, and its lowest value if that is negative, else 0."""

    def audit(self) -> str | None:
        """Measure the stock anew, and say what is wrong with it, if anything."""
        totals, lowest = self._take_stock()
        self._touched = False
        problems = []
        for (port, account), total, least in zip(
            self._accounts.items(), totals.tolist(), lowest, strict=True
        ):
            unexplained = account.audit(total)
            if not math.isfinite(total):
                problems.append(f"put a NaN or an infinity into {account.stock!r}")
            elif least < 0:
                problems.append(f"made {account.stock!r} negative ({least:.3g} {port.units})")
            elif unexplained:
                problems.append(
                    f"changed {account.stock!r} by {unexplained * account.scale:+.6g} "
                    f"{account.units} that no flow explains. Use now.add and now.remove, or book "
                    "the change"
                )
        return problems[0] if problems else None


class ContinuumStore(Continuum, Store):
    """A continuum in the coupler's hands. It saves its occupied classes only."""

    @property
    def count(self) -> int:
        return len(self._all)

    def as_members(self, weights: Array) -> Array:
        return weights.reshape((*self.classes, *(1,) * len(self._space)))

    def selected(self, port: ports.Port, selectivity: Array) -> Array:
        amounts = self._flat[self._layers.index(port)]
        rows = np.ascontiguousarray(selectivity)
        return settlement.selected(amounts, self._by_size(), rows, self._threads)

    def _by_size(self) -> Indices:
        """The occupied classes in order of the last axis, so that those selected alike adjoin."""
        active = self._active()
        return active[(active % (self.classes or (1,))[-1]).argsort(kind="stable")]

    def lasting(self, selectivity: ArrayLike) -> Callable[[], Array]:
        return np.array(selectivity, dtype=float).view

    def scale(
        self, factor: Array, by: tuple[Axis, ...], flow: str, *, only: ports.Carried | None = None
    ) -> None:
        kept = [len(axis) if axis in by else 1 for axis in self.axes]
        self.multiply(factor.reshape((*kept, *self._space)) - 1, flow, only=only)

    def settle(self, selectivity: Array, fraction: Array) -> Array:
        self._touched = True
        return settlement.settle(self._flat, self._by_size(), selectivity, fraction, self._threads)

    def membership(self, by: tuple[Axis, ...]) -> Array:
        return self._classes.membership(by)

    def _take_stock(self) -> tuple[Array, Sequence[float]]:
        self._class_totals, totals, lowest, self._occupied = self._measure()
        return totals, lowest.tolist()

    def save(self) -> dict[str, Array]:
        active = self._active()
        return {"classes": active.astype(float), "content": self._flat[:, active]}

    @property
    def parts(self) -> tuple[str, ...]:
        return "classes", "content"

    def restore(self, saved: Mapping[str, Array]) -> None:
        active = saved["classes"].astype(np.intp)
        self._flat[:, self._active()] = 0
        self._flat[:, active] = saved["content"]
        self._occupied[active] = True
        self.audit()


class PopulationStore(Population, Store):
    """Super-individuals in the coupler's hands."""

    @property
    def count(self) -> int:
        return len(self)

    def as_members(self, weights: Array) -> Array:
        return weights

    def selected(self, port: ports.Port, selectivity: Array) -> Array:
        return np.array([self.summed(port, weight=row).ravel() for row in selectivity])

    def lasting(self, selectivity: ArrayLike) -> Callable[[], Array]:
        """Each keeps its own, by its id; ids rise along the table. Newcomers are not selected."""
        ids, weights = np.append(self.ids, np.inf), np.append(self.weights(selectivity), 0)

        def present() -> Array:
            return np.asarray(weights[np.searchsorted(ids, self.ids)])

        return present

    def membership(self, by: tuple[Axis, ...]) -> Array:
        return np.asarray(self.class_of(by) == np.arange(math.prod(map(len, by)))[:, None], float)

    def settle(self, selectivity: Array, fraction: Array) -> Array:
        wanted = selectivity * fraction[:, self.cells]
        pressure = wanted.sum(axis=0)
        amounts = self._table[self._amounts]
        taken = [
            [self.binned(amount * share).ravel() for amount in amounts]
            for share in wanted / np.maximum(pressure, 1)
        ]
        amounts *= 1 - np.minimum(pressure, 1)
        self._touched = True
        return np.array(taken)

    def scale(self, factor: Array, by: tuple[Axis, ...], flow: str) -> None:
        self.remove(1 - factor.reshape(-1, len(self._area))[self.class_of(by), self.cells], flow)

    def save(self) -> dict[str, Array]:
        saved = {"table": self._table.copy(), "next_id": np.array(float(self._next_id))}
        return saved | {"genomes": self.genomes()} if self._has_genomes else saved

    @property
    def parts(self) -> tuple[str, ...]:
        return "table", "next_id", *["genomes"] * self._has_genomes

    def restore(self, saved: Mapping[str, Array]) -> None:
        self._table, self._next_id = saved["table"].copy(), int(saved["next_id"])
        self._cells = None
        if self._has_genomes:
            self._pool, self._slots = np.array(saved["genomes"], order="C"), np.arange(len(self))
        self.audit()

    def _take_stock(self) -> tuple[Array, Sequence[float]]:
        self._drop_empty()
        amounts = self._table[self._amounts]
        bad_trait = 0.0 if math.isfinite(self._table[self._amounts.stop :].sum()) else math.nan
        return amounts.sum(axis=1) + bad_trait, amounts.min(axis=1, initial=0).tolist()
