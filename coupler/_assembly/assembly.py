"""A model as a frozen description: all that the floors above read, and nothing that runs."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Self

import attrs

from mallotus.coupler._assembly.conserved import Conserved
from mallotus.coupler._assembly.wiring import Wiring, wire
from mallotus.coupler._basics.clock import Anniversary
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.contract import contract_of

SECOND_ORDER, UPWIND = SCHEMES = "second-order", "upwind"
_UNEXPLAINED = "given to the component, with no reason"


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Assembly:
    """Components in roles, wired on a grid. The step is in seconds."""

    name: str
    grid: Grid
    step: int
    year_starts: Anniversary
    lagged: frozenset[str]
    transport: str = SECOND_ORDER
    _components: Mapping[str, Any]
    wiring: Wiring = attrs.field()
    explained: Mapping[str, str] = attrs.Factory(dict)  # why parameters were set, by full name
    conserved: tuple[Conserved, ...] = ()

    @wiring.default
    def _wire(self) -> Wiring:
        return wire(self._components, self.lagged, self.step)

    @property
    def components(self) -> Mapping[str, Any]:
        """The components by role, in the order they run."""
        return MappingProxyType({role: self._components[role] for role in self.wiring.schedule})

    @property
    def reasons(self) -> dict[str, str]:
        """Where a value comes from, for each parameter that its component's source leaves out."""
        changed = (
            f"{role}.{name}"
            for role, component in self.components.items()
            for name, declared in contract_of(component).parameters.items()
            if getattr(component, name) != declared.default
        )
        return {**dict.fromkeys(changed, _UNEXPLAINED), **self.explained}

    def refilled(self, role: str, component: object) -> Self:
        """The same with another component in one role, and so with nothing to conserve."""
        components = {**self._components, role: component}
        lagged = lags_kept(self.lagged, components)
        wiring = wire(components, lagged, self.step)
        return attrs.evolve(self, components=components, lagged=lagged, wiring=wiring, conserved=())


def lags_kept(lagged: frozenset[str], components: Mapping[str, object]) -> frozenset[str]:
    """The lags, each `role.port`, whose ports are still there after a swap."""
    ends = (name.partition(".") for name in lagged)
    return frozenset(
        f"{role}.{port}" for role, _, port in ends if hasattr(components.get(role), port)
    )
