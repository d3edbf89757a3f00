"""The ledger: every change in a stock is a named flow, and the flows must add up."""

from collections.abc import Mapping
from typing import Any

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ContractError
from mallotus.coupler._declarations.budget import Budget

TOLERANCE = 1e-11  # of the largest term, between one audit and the next


class Account:
    """The running budget of one stock, in the units its owner keeps it in."""

    def __init__(self, stock: str, total_units: str) -> None:
        self.stock = stock
        self.units, self.scale = reporting_units(total_units)
        self.total = 0.0  # as last audited
        self.opening = 0.0
        self.exposure = 0.0
        self.flows: dict[str, float] = {}
        self._unaudited = 0.0
        self._largest = 0.0

    def book(self, flow: str, amount: float) -> None:
        """Note a gain (positive) or a loss (negative)."""
        if flow not in self.flows and (flow in ("opening", "closing") or not flow.strip()):
            raise ContractError(
                f"A flow of {self.stock} is named {flow!r}. Give it a name, other than 'opening' "
                "and 'closing'."
            )
        self.flows[flow] = self.flows.get(flow, 0.0) + amount
        self._unaudited += amount
        self._largest = max(self._largest, abs(amount))

    def audit(self, total: float) -> float:
        """Take a newly measured total; return the change that no flow explains, or 0."""
        unexplained = total - self.total - self._unaudited
        # The last term keeps a stock that has dwindled to denormal numbers from failing.
        allowed = TOLERANCE * max(total, self.total, self._largest, 1e-200)
        self.total, self._unaudited, self._largest = total, 0.0, 0.0
        return 0.0 if abs(unexplained) <= allowed else unexplained

    def budget(self, year: int) -> Budget:
        """The year so far."""
        return Budget(
            self.stock,
            year,
            self.units,
            self.opening * self.scale,
            {flow: amount * self.scale for flow, amount in sorted(self.flows.items())},
            self.total * self.scale,
            self.exposure * self.scale,
        )

    def open(self) -> None:
        """Begin a year."""
        self.opening, self.exposure, self.flows = self.total, 0.0, {}

    def save(self) -> dict[str, Any]:
        """All that is needed to go on, as plain values."""
        return {"opening": self.opening, "exposure": self.exposure, "flows": dict(self.flows)}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from what `save` gave."""
        self.opening, self.exposure = saved["opening"], saved["exposure"]
        self.flows = dict(saved["flows"])


def reporting_units(total_units: str) -> tuple[str, float]:
    """The units that a total is shown in, and the factor that takes it there."""
    for target, label in (("1", "individuals"), ("kt", "kt"), ("mol", "mol"), ("J", "J")):
        if units.convertible(total_units, target):
            return label, units.conversion(total_units, target).scale
    return total_units, 1.0
