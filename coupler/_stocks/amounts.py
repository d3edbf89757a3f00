"""What a component can do with a stock of either kind."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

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


class Amounts(ABC):
    """A stock and all that it carries, one layer each. Its members are classes or individuals."""

    def __init__(self, grid: Grid, layers: Sequence[ports.Port], threads: int) -> None:
        gridded = layers[0].variable.position is not None
        self._layers = tuple(layers)
        self._space: tuple[int, ...] = grid.shape if gridded else ()
        self._accounts = {
            port: Account(port.variable.name, f"{port.units} m2" if gridded else port.units)
            for port in layers
        }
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

    def book(self, port: ports.Port, flow: str, total: float) -> None:
        """Declare a gain (positive) or a loss that was made by hand, integrated over the sea."""
        self._accounts[port].book(flow, total)
        self._touched = True

    def integrate(self, maps: Array) -> float:
        """The sum of some maps, integrated over the sea."""
        return sum(self._integrals(maps).tolist(), 0.0)

    def _integrals(self, maps: Array) -> Array:
        """The same for each of the maps, in one row."""
        flat = np.ascontiguousarray(maps, dtype=np.float64).reshape(-1, len(self._area))
        return sums.integrate(flat, self._area, self._threads)

    def _book_layers(self, flow: str, totals: Array) -> None:
        for account, total in zip(self._accounts.values(), totals.tolist(), strict=True):
            account.book(flow, total)
        self._touched = True
