"""What the managers of a simulated stock get to see of it."""

import numpy as np

from mallotus.components._shared.quota_year import winter_of
from mallotus.components.equations import lognormal_factor
from mallotus.components.variables import CAPELIN_BIOMASS_AT_AGE, ESTIMATED_BIOMASS_AT_AGE
from mallotus.coupler import Step, Variable, component, parameter, reads, shows, state
from mallotus.coupler.arrays import Array

_KEY = Variable("survey_key", "1", "seeds the surveys' errors", position=None, recorded=False)


@component
class SimulatedSurvey:
    """Gives the quota rule the stock's biomass with an error: unbiased, and new each 1 October."""

    cv: float = parameter(
        0.2,
        "1",
        "coefficient of variation of the lognormal error",
        bounds=(0, 10),
        source="the ICES assessment of Barents Sea capelin",
    )

    biomass = reads(CAPELIN_BIOMASS_AT_AGE, "kt")
    key = state(_KEY, "1")

    def start(self, now: Step) -> None:
        now[self.key] = now.random.integers(2**53)

    @shows(ESTIMATED_BIOMASS_AT_AGE, "kt")
    def estimate(self, now: Step) -> Array:
        # A draw in a yearly event would come too late for the quota that is fixed the same day.
        draws = np.random.default_rng([int(now[self.key]), winter_of(now.date)])
        return now[self.biomass] * lognormal_factor(draws.standard_normal(), self.cv)
