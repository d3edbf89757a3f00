"""Claims on shared prey: posted from one snapshot, settled together, and handed out as receipts."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.ports import End
from mallotus.coupler._declarations.substances import units_for
from mallotus.coupler._stocks.members import Members
from mallotus.coupler._stocks.store import Store
from mallotus.coupler.arrays import Array, filled
from mallotus.cython_kernels.settlement import fractions


class IdleClaimant:
    """A claiming port with no prey in the model: it finds nothing and receives nothing."""

    def __init__(self, end: End, grid: Grid, traits: Sequence[ports.Needs]) -> None:
        self.end = end
        self.space = grid.shape if end.port.variable.position else ()
        self.own_classes = own = tuple(map(len, getattr(end.port, "by", ())))
        self.shape = (*own, *self.space) if own else end.port.variable.shape(grid)
        self.received: Array = np.zeros(self.shape)
        self._traits = traits

    def members(self) -> Members:
        """The prey's members."""
        nobody = {need.trait.name: (np.zeros(()), need.units) for need in self._traits}
        return Members(nobody, np.asarray, lambda field, x, y: field)

    def available(self, selectivity: ArrayLike | None) -> Array:
        """The map of what there is to claim, in the port's units."""
        return np.zeros(self.own_classes + self.space)

    def post(self, wanted: ArrayLike, selectivity: ArrayLike | None) -> None:
        """Ask for a map of the selected prey, or for one map of each of the variable's classes."""

    def clear(self) -> None:
        """Forget the last receipt."""
        self.received = np.zeros(self.shape)


class Claimant(IdleClaimant):
    """A claiming port and its prey. With classes of its own, it selects by (class, member)."""

    def __init__(self, end: End, grid: Grid, prey: Store, layer: ports.Port, flow: str) -> None:
        super().__init__(end, grid, ())
        self.flow = flow
        self.account = prey.accounts[layer]
        self.tally = np.zeros(2)  # asked and taken so far this year, in the account's units
        self.selectivity: list[Array] = []  # of this step's terms, by (term, member)
        self.fraction: list[Array] = []  # by (term, cell)
        self.is_spread = False  # over the sub-steps of a group that its role takes no part in
        self._standing: list[tuple[Array, Callable[[], Array] | None]] = []
        self.prey, self._layer = prey, layer
        self._sea = (grid.area * grid.wet).ravel() if self.space else np.ones(1)
        self._scale = units.conversion(units_for(layer, end.port.variable), end.port.units).scale
        # A claim is one term for each class of the variable, so that receipts come by class.
        self._by = end.port.variable.axes

    def members(self) -> Members:
        return self.prey.members()

    def available(self, selectivity: ArrayLike | None, by_class: bool = False) -> Array:
        return self._there(selectivity, by_class) * self._scale

    def post(self, wanted: ArrayLike, selectivity: ArrayLike | None) -> None:
        by_class = np.ndim(wanted) > len(self.space)
        try:
            amount = filled(wanted, self.shape if by_class else self.space)
            weights = None if selectivity is None else self._weights(selectivity)
        except ValueError:
            raise ContractError(
                f"{self.end} claims an amount shaped {np.shape(wanted)} with a selectivity shaped "
                f"{np.shape(selectivity)}. Give an amount shaped {self.shape}, and work the "  # type: ignore[arg-type]
                "selectivity out from the traits of now.prey(...) alone."
            ) from None
        if weights is not None and not (
            weights.min(initial=0) >= 0 and weights.max(initial=0) <= 1
        ):
            raise ContractError(f"{self.end} claims with a selectivity outside 0 to 1.")

        amount = amount if self._scale == 1 else amount / self._scale
        asked = self._ask(amount, selectivity)
        if math.isnan(asked):
            raise ContractError(f"{self.end} claims a negative, infinite or NaN amount.")
        self.tally[0] += asked * self.account.scale
        if self.is_spread:
            lasting = None if selectivity is None else self._lasting(selectivity)
            self._standing.append((amount.copy(), lasting))

    def ask_share(self, parts: int) -> None:
        """Ask for an equal part of all that was posted, of the prey as it is now."""
        self.selectivity, self.fraction = [], []
        for amount, selectivity in self._standing:
            self._ask(amount / parts, None if selectivity is None else selectivity())

    def withdraw(self) -> None:
        """Ask for no more shares."""
        self._standing = []

    def _ask(self, amount: Array, selectivity: ArrayLike | None) -> float:
        """Add terms to the next settlement; return the amount, integrated over the sea."""
        by_class, maps = amount.ndim > len(self.space), (-1, len(self._sea))
        there = self._there(selectivity, by_class)
        fraction, asked = fractions(amount.reshape(maps), there.reshape(maps), self._sea, 1)
        if selectivity is None:
            weighted = self.prey.membership(self._by)
        elif self.own_classes:
            weighted = self._weights(selectivity)
        else:
            weighted = self.prey.membership(self._by) * self._weights(selectivity)
        self.selectivity.append(weighted)
        self.fraction.append(filled(fraction, (len(weighted), len(self._sea))))
        return asked

    def _there(self, selectivity: ArrayLike | None, by_class: bool) -> Array:
        if self.own_classes and selectivity is not None:
            return self.prey.selected(self._layer, self._weights(selectivity)).reshape(self.shape)
        return self.prey.summed(self._layer, self._by if by_class else (), selectivity)

    def _weights(self, selectivity: ArrayLike) -> Array:
        if not self.own_classes:
            return self.prey.weights(selectivity)
        rows = np.asarray(selectivity, dtype=float)
        return rows.reshape(math.prod(self.own_classes), self.prey.count)

    def _lasting(self, selectivity: ArrayLike) -> Callable[[], Array]:
        prey = self.prey
        if not self.own_classes:
            return prey.lasting(selectivity)
        rows = [prey.lasting(prey.as_members(row)) for row in self._weights(selectivity)]
        return lambda: np.array([prey.weights(row()) for row in rows])

    def clear(self) -> None:
        super().clear()
        self.selectivity, self.fraction, self._standing = [], [], []

    def collect(self, taken: Array, totals: list[list[float]]) -> None:
        """Book what its terms took, by (term, layer, cell) and in all, and make its receipt."""
        for layer, account in enumerate(self.prey.accounts.values()):
            total = sum(term[layer] for term in totals)
            account.book(self.flow, -total)
            if account is self.account:
                self.tally[1] += total * account.scale
                posts = taken[:, layer].reshape(-1, *self.shape)
                receipt = (posts[0] if len(posts) == 1 else posts.sum(axis=0)) * self._scale
                self.received = self.received + receipt if self.is_spread else receipt
        self.selectivity, self.fraction = [], []


def settle(prey: Store, claimants: Sequence[Claimant]) -> None:
    """Take all posted claims out of one stock at once; `claimants` are in name order."""
    posted = [claimant for claimant in claimants if claimant.fraction]
    if not posted:
        return
    taken = prey.settle(
        np.concatenate([term for claimant in posted for term in claimant.selectivity]),
        np.concatenate([term for claimant in posted for term in claimant.fraction]),
    )
    first, totals = 0, prey.integrals(taken).tolist()
    for claimant in posted:
        count = sum(map(len, claimant.fraction))
        claimant.collect(taken[first : first + count], totals[first : first + count])
        first += count
