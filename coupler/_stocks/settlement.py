"""Claims on shared prey: posted from one snapshot, settled together, and handed out as receipts."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._assembly.wiring import End
from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations import ports
from mallotus.coupler._stocks.members import Members
from mallotus.coupler._stocks.store import Store
from mallotus.coupler.arrays import Array, filled, ratio


class IdleClaimant:
    """A claiming port with no prey in the model: it finds nothing and receives nothing."""

    def __init__(self, end: End, grid: Grid, traits: Sequence[ports.Needs]) -> None:
        self.end = end
        self.shape = end.port.variable.shape(grid)
        self.space = grid.shape if end.port.variable.position else ()
        self.received: Array = np.zeros(self.shape)
        self._traits = traits

    def members(self) -> Members:
        """The prey's members."""
        nobody = {need.trait.name: (np.zeros(()), need.units) for need in self._traits}
        return Members(nobody, np.asarray, lambda field, x, y: field)

    def available(self, selectivity: ArrayLike | None) -> Array:
        """The map of what there is to claim, in the port's units."""
        return np.zeros(self.space)

    def post(self, wanted: ArrayLike, selectivity: ArrayLike | None) -> None:
        """Ask for a map of the selected prey, or for one map of each of the variable's classes."""

    def clear(self) -> None:
        """Forget the last receipt."""
        self.received = np.zeros(self.shape)


class Claimant(IdleClaimant):
    """A claiming port and its prey."""

    def __init__(self, end: End, grid: Grid, prey: Store, layer: ports.Port) -> None:
        super().__init__(end, grid, ())
        assert isinstance(end.port, ports.Claims)
        self.flow = end.port.flow or f"eaten by {end.role}"
        self.account = prey.accounts[prey.layers.index(layer)]
        self.tally = np.zeros(2)  # asked and taken so far this year, in the account's units
        self.selectivity: list[Array] = []  # of this step's terms, by (term, member)
        self.fraction: list[Array] = []  # by (term, cell)
        self._prey, self._layer = prey, layer
        self._wet = grid.wet if self.space else True
        self._scale = units.conversion(layer.units, end.port.units).scale
        # A claim is one term for each class of the variable, so that receipts come by class.
        self._by = end.port.variable.axes

    def members(self) -> Members:
        return self._prey.members()

    def available(self, selectivity: ArrayLike | None) -> Array:
        return self._prey.summed(self._layer, weight=selectivity) * self._scale

    def post(self, wanted: ArrayLike, selectivity: ArrayLike | None) -> None:
        by_class = np.ndim(wanted) > len(self.space)
        try:
            amount = filled(wanted, self.shape if by_class else self.space) / self._scale
            weights = self._prey.per_member(1.0 if selectivity is None else selectivity)
        except ValueError:
            raise ContractError(
                f"{self.end} claims an amount shaped {np.shape(wanted)} with a selectivity shaped "
                f"{np.shape(selectivity)}. Give an amount shaped {self.shape}, and work the "  # type: ignore[arg-type]
                "selectivity out from the traits of now.prey(...) alone."
            ) from None
        if not (amount.min() >= 0 and math.isfinite(amount.max())):
            raise ContractError(f"{self.end} claims a negative, infinite or NaN amount.")
        if selectivity is not None and not ((weights >= 0) & (weights <= 1)).all():
            raise ContractError(f"{self.end} claims with a selectivity outside 0 to 1.")

        there = self._prey.summed(self._layer, self._by if by_class else (), selectivity)
        fraction = filled(ratio(np.minimum(amount, there), there), self.shape)
        self.selectivity.append(self._prey.membership(self._by) * weights)
        self.fraction.append(fraction.reshape(math.prod(map(len, self._by)), -1))
        self.tally[0] += self._prey.integrate(amount * self._wet) * self.account.scale

    def clear(self) -> None:
        super().clear()
        self.selectivity, self.fraction = [], []

    def collect(self, taken: Array) -> None:
        """Book what this claimant's terms took, by (term, layer, cell), and make its receipt."""
        for layer, account in enumerate(self._prey.accounts):
            total = self._prey.integrate(taken[:, layer])
            account.book(self.flow, -total)
            if account is self.account:
                self.tally[1] += total * account.scale
                self.received = taken[:, layer].reshape(-1, *self.shape).sum(axis=0) * self._scale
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
    first = 0
    for claimant in posted:
        count = sum(map(len, claimant.fraction))
        claimant.collect(taken[first : first + count])
        first += count
