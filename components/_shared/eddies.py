"""How eddies spread plankton."""

import attrs

from mallotus.components.variables import EDDY_DIFFUSIVITY
from mallotus.coupler import Step, parameter, reads


@attrs.frozen(kw_only=True, slots=False)
class SpreadByEddies:
    """Without this, how fast grazed water is refilled would depend on the cell."""

    eddy_share: float = parameter(
        1, "1", "of the sea's eddy diffusivity that spreads them", assumed="as larvae", formerly=0
    )

    diffusivity = reads(EDDY_DIFFUSIVITY, "m2 d-1", default=0)

    def mixing(self, now: Step) -> float:
        """Their diffusivity, m2 d-1."""
        return self.eddy_share * float(now[self.diffusivity])
