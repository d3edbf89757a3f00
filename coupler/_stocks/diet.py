"""A claim on several stocks as one, or by the claimant's own classes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations import ports
from mallotus.coupler._stocks.members import Members
from mallotus.coupler._stocks.settlement import Claimant
from mallotus.coupler.arrays import Array, filled, ratio


class Diet:
    """The members of all the prey stand in one row, in the order that the prey are listed.

    What is wanted is taken from each prey in proportion to what is available of it.
    """

    def __init__(self, prey: Sequence[tuple[int, Claimant]], needs: Sequence[ports.Needs]) -> None:
        self._places, self._claimants = zip(*prey, strict=True)
        self._needs, first = needs, prey[0][1]
        self._end, self._shape, self._space = first.end, first.shape, first.space
        self._own = first.own_classes

    @property
    def received(self) -> Array:
        """What all the prey gave."""
        return np.asarray(sum(claimant.received for claimant in self._claimants))

    def members(self) -> Members:
        """Those of all the prey."""
        stocks = [(claimant.prey, claimant.members()) for claimant in self._claimants]
        traits = {
            need.trait.name: (
                np.concatenate([stock.weights(members[need]) for stock, members in stocks]),
                need.units,
            )
            for need in self._needs
        }
        counts = [stock.count for stock, _ in stocks]
        return Members(traits, self._no_map, self._no_map, kinds=np.repeat(self._places, counts))

    def available(self, selectivity: ArrayLike | None) -> Array:
        """The map of all that is selected, for each of the claimant's classes if it has any."""
        parts = zip(self._claimants, self._split(selectivity), strict=True)
        return np.asarray(sum(claimant.available(part) for claimant, part in parts))

    def post(self, wanted: ArrayLike, selectivity: ArrayLike | None) -> None:
        """Share out what is wanted, and claim it."""
        by_class = bool(self._own) or np.ndim(wanted) > len(self._space)
        shape = self._shape if by_class else self._space
        try:
            amount = filled(wanted, shape)
        except ValueError:
            raise ContractError(
                f"{self._end} claims an amount shaped {np.shape(wanted)}. Give one shaped {shape}."
            ) from None
        parts = list(zip(self._claimants, self._split(selectivity), strict=True))
        there = [claimant.available(part, by_class) for claimant, part in parts]
        in_all = sum(there)
        unfound = (in_all == 0) / len(parts)  # it is still counted as asked for
        for (claimant, part), its_own in zip(parts, there, strict=True):
            claimant.post(amount * (ratio(its_own, in_all) + unfound), part)

    def _split(self, selectivity: ArrayLike | None) -> list[Array]:
        """Each prey's part of a selectivity, shaped as its claimant takes it."""
        stocks = [claimant.prey for claimant in self._claimants]
        ends = np.cumsum([stock.count for stock in stocks]).tolist()
        try:
            rows = filled(1 if selectivity is None else selectivity, (*self._own, ends[-1]))
        except ValueError:
            raise ContractError(
                f"{self._end} has a selectivity shaped {np.shape(selectivity)}. Give one shaped "  # type: ignore[arg-type]
                f"{(*self._own, ends[-1])}, with the members of now.prey(...) along its last axis."
            ) from None
        parts = [rows[..., start:end] for start, end in zip([0, *ends], ends, strict=False)]
        if self._own:
            return parts
        return [stock.as_members(part) for stock, part in zip(stocks, parts, strict=True)]

    def _no_map(self, *_: Array) -> Array:
        raise ContractError(f"{self._end} looks at a map through its prey. Use only their traits.")
