"""A stock's year, as the ledger hands it out."""

import math
from collections.abc import Collection, Mapping

import attrs

from mallotus.coupler._pages.views import view


def is_flow(row: str, flows: Collection[str]) -> bool:
    """Whether a budget's row is one of some flows, or a role's part of one: `landed (trawl)`."""
    return row in flows or (row.endswith(")") and row.rpartition(" (")[0] in flows)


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
        """The sum of these flows, with every role's part; one that never ran counts as 0."""
        rows = self.flows.items()
        return sum((net for flow in flows for row, net in rows if is_flow(row, (flow,))), 0.0)

    def lost(self, *flows: str) -> float:
        """The same, with losses counted as positive."""
        return 0.0 - self.gained(*flows)

    def lost_besides(self, *flows: str) -> float:
        """The sum of all net losses other than these."""
        return self.lost(
            *(name for name, net in self.flows.items() if net < 0 and not is_flow(name, flows))
        )

    def rate(self, amount: float) -> float:
        """An amount as an instantaneous rate per year, such as M, F or g; NaN with no stock."""
        return amount / self.exposure if self.exposure else math.nan

    def _repr_html_(self) -> str:
        flows = sorted(self.flows.items(), key=lambda flow: -flow[1])
        rows = [
            ["opening", f"{self.opening:.5g}", ""],
            *([flow, f"{net:+.5g}", f"{self.rate(net):+.3g}"] for flow, net in flows),
            ["closing", f"{self.closing:.5g}", ""],
        ]
        head = ["Flow", f"Amount ({self.units})", "Rate (per year)"]
        return view(self.stock, f"The ledger year that ends in {self.year}", [(head, rows)])


class Budgets(list[Budget]):
    """A list of budgets, which a notebook shows one below another."""

    def _repr_html_(self) -> str:
        return "".join(budget._repr_html_() for budget in self)
