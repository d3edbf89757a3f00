"""A stock's year, as the ledger hands it out."""

import math
from collections.abc import Mapping

import attrs


@attrs.frozen
class Budget:
    """One stock over one year: the opening amount plus the signed flows is the closing amount."""

    stock: str
    year: int  # the calendar year in which the ledger year ends
    units: str
    opening: float
    flows: Mapping[str, float]
    closing: float
    exposure: float  # the stock integrated over time, in its units times years

    def gained(self, *flows: str) -> float:
        """The sum of these flows; one that never ran counts as 0."""
        return sum(self.flows.get(flow, 0.0) for flow in flows)

    def lost(self, *flows: str) -> float:
        """The same, with losses counted as positive."""
        return 0.0 - self.gained(*flows)

    def lost_besides(self, *flows: str) -> float:
        """The sum of all net losses other than these."""
        return self.lost(
            *(name for name, net in self.flows.items() if net < 0 and name not in flows)
        )

    def rate(self, amount: float) -> float:
        """An amount as an instantaneous rate per year, such as M, F or g; NaN with no stock."""
        return amount / self.exposure if self.exposure else math.nan
