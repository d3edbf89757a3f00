"""What every kind of stock offers the coupler, and so what makes them interchangeable."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Axis
from mallotus.coupler._stocks.ledger import Account
from mallotus.coupler._stocks.members import Members, Traits
from mallotus.coupler.arrays import Array
from mallotus.cython_kernels import sums

Velocity = tuple[ArrayLike, ArrayLike]

LEFT, ENTERED = "left the domain", "entered the domain"


class Store(ABC):
    """A stock and all that it carries, one layer each. Its members are classes or individuals."""

    def __init__(self, grid: Grid, layers: Sequence[ports.Port], threads: int) -> None:
        gridded = layers[0].variable.position is not None
        self._layers = tuple(layers)
        self._space: tuple[int, ...] = grid.shape if gridded else ()
        self._accounts = [
            Account(port.variable.name, f"{port.units} m2" if gridded else port.units)
            for port in layers
        ]
        self._touched = True  # since the last audit
        self._grid, self._threads = grid, threads
        self._area = grid.area.ravel() if gridded else np.ones(1)

    @abstractmethod
    def __getitem__(self, port: ports.Port) -> Array:
        """The stock, or something it carries, member by member; read-only."""

    @abstractmethod
    def members(self, adding: Traits | None = None) -> Members:
        """Its members, as a rule or a predator sees them."""

    @abstractmethod
    def summed(
        self, port: ports.Port, by: tuple[Axis, ...] = (), weight: ArrayLike | None = None
    ) -> Array:
        """Maps of an amount per area by some axes, each member counted times a weight."""

    @abstractmethod
    def totals(self, port: ports.Port, by: tuple[Axis, ...] = ()) -> Array:
        """An amount integrated over the sea, by some axes."""

    @abstractmethod
    def _per_member(self, values: ArrayLike) -> Array:
        """Values worked out from the members' traits, as one number for each member."""

    @abstractmethod
    def _membership(self, by: tuple[Axis, ...]) -> Array:
        """By (class of these axes, member): 1 where the member is in the class, else 0."""

    @abstractmethod
    def _settle(self, selectivity: Array, fraction: Array) -> Array:
        """Honour claims by (term, member) and (term, cell); return takes by (term, layer, cell)."""

    @abstractmethod
    def drift(
        self,
        current: Array,
        duration: float,
        swimming: Velocity | None = None,
        outside: ArrayLike | None = None,
        diffusivity: float = 0,
    ) -> None:
        """Carry the stock with a current; `Step.drift` is the way to call this."""

    @abstractmethod
    def _scale(self, factor: Array, by: tuple[Axis, ...], flow: str) -> None:
        """Multiply the stock, and all that it carries, by maps for the classes of some axes."""

    @abstractmethod
    def _save(self) -> dict[str, Array]:
        """A copy of its content."""

    @abstractmethod
    def _restore(self, saved: Mapping[str, Array]) -> None:
        """Take back what `_save` gave."""

    @abstractmethod
    def _take_stock(self) -> tuple[Array, Sequence[float]]:
        """Measure each layer's total, and its lowest value if that is negative, else 0."""

    def book(self, port: ports.Port, flow: str, total: float) -> None:
        """Declare a gain (positive) or a loss that was made by hand, integrated over the sea."""
        self._accounts[self._layers.index(port)].book(flow, total)
        self._touched = True

    def integrate(self, maps: Array) -> float:
        """The sum of some maps, integrated over the sea."""
        return sum(self._integrals(maps).tolist(), 0.0)

    def _integrals(self, maps: Array) -> Array:
        """The same for each of the maps, in one row."""
        flat = np.ascontiguousarray(maps, dtype=np.float64).reshape(-1, len(self._area))
        return sums.integrate(flat, self._area, self._threads)

    def _audit(self) -> str | None:
        """Measure the stock anew, and say what is wrong with it, if anything."""
        totals, lowest = self._take_stock()
        self._touched = False
        problems = []
        for layer, total in enumerate(totals.tolist()):
            account, port = self._accounts[layer], self._layers[layer]
            unexplained = account.audit(total)
            if not math.isfinite(total):
                problems.append(f"put a NaN or an infinity into {account.stock!r}")
            elif lowest[layer] < 0:
                problems.append(
                    f"made {account.stock!r} negative ({lowest[layer]:.3g} {port.units})"
                )
            elif unexplained:
                problems.append(
                    f"changed {account.stock!r} by {unexplained * account.scale:+.6g} "
                    f"{account.units} that no flow explains. Use now.add and now.remove, or book "
                    "the change"
                )
        return problems[0] if problems else None

    def _book_layers(self, flow: str, totals: Array) -> None:
        for account, total in zip(self._accounts, totals.tolist(), strict=True):
            account.book(flow, total)
        self._touched = True
