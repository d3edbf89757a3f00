"""One member's winter, from the survey on 1 October to the spawning stock on 1 April."""

from collections.abc import Iterator
from datetime import date

import attrs
import numpy as np

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.components.equations import lognormal_factor
from mallotus.coupler import DataError, Model, Simulation
from mallotus.coupler.arrays import Array
from mallotus.couplings._studies.hindcast.surveying import HindcastErrors

CAPELIN_CV, COD_CV = HindcastErrors().survey, 0.3  # as in the ICES assessment
TRIED = (0.1, 0.5, 0.85, 1.2)  # the catches that a member tries, over its unfished spawning stock
_COD = "cod.abundance"


@attrs.frozen
class Member:
    """How far its capelin and its cod are from the estimates, as standard normal deviates."""

    capelin: float
    cod: float
    seed: int


@attrs.frozen
class Winter:
    """A model that starts from a survey and has no fishery but the catch that is tried."""

    model: Model
    year: int
    changes: tuple[str, ...] = ()

    @classmethod
    def after(cls, year: int, model: Model) -> "Winter":
        """Take the fishery out of a model's hands."""
        if not any(isinstance(part, c.SurveyedStock) for part in model.components.values()):
            raise DataError(
                f"{model.name} does not start from the survey, so it cannot advise on it. Use a "
                "model with a SurveyedStock in the role 'initial_stock'."
            )
        fleet, changes = model.components.get("fleet"), []
        if not isinstance(fleet, c.SeasonalFleet):
            fleet = c.SeasonalFleet()
            changes.append(f"The catch is taken by a SeasonalFleet, which {model.name} lacks.")
        if _COD not in model.parameters:
            changes.append(f"{model.name} has no {_COD}, so the risk leaves out the cod's error.")
        return cls(model.replace(fleet=fleet, quota=c.FixedQuota(amount=0)), year, tuple(changes))

    def begin(self, member: Member | None = None) -> Simulation:
        """A member on 1 October, or with None the estimates themselves."""
        model = self.model
        if member and _COD in model.parameters:
            cod = model.parameters[_COD] * float(lognormal_factor(member.cod, COD_CV))
            model = model.set({_COD: cod}, assumed="a draw of the assessment's error")
        simulation = model.start(
            date(self.year, 10, 1), until=self._first(4), seed=member.seed if member else 0
        )
        if member:
            simulation.scale(v.CAPELIN.name, lognormal_factor(member.capelin, CAPELIN_CV))
        return simulation

    def sample(self, member: Member) -> Array:
        """A member's spawning stock (kt) without fishing, then under each catch in `TRIED`."""
        simulation = self.begin(member)
        branches = self.branches(simulation)
        unfished = self.spawning(next(branches), 0)
        fished = [self.spawning(next(branches), share * unfished) for share in TRIED]
        return np.array([unfished, *fished])

    def branches(self, simulation: Simulation) -> Iterator[Simulation]:
        """The simulation on the first day of fishing, as often as it is asked for."""
        shares = self.model.components["fleet"].monthly_shares
        simulation.advance(self._first(1 + int(np.flatnonzero(shares)[0])))
        saved = simulation.save()
        while True:
            yield simulation
            simulation.restore(saved)

    def spawning(self, branch: Simulation, catch: float) -> float:
        """Fish a branch; return the biomass (kt) that is mature on 1 April or has spawned.

        Quota that the fleet could not find counts as taken from it, or a catch of any size
        would be safe once enough fish were out of reach.
        """
        branch.set(v.QUOTA_LEFT.name, catch, "kt")
        branch.advance(self._first(4))
        name = v.CAPELIN_BIOMASS.name
        spawned = sum(budget.lost(v.SPAWNED) for budget in branch.budgets if budget.stock == name)
        return maturing(branch) + spawned - float(branch.get(v.QUOTA_LEFT.name, "kt"))

    def _first(self, month: int) -> date:
        return date(self.year + 1, month, 1)


def maturing(simulation: Simulation) -> float:
    """The biomass of maturing fish, kt."""
    return float(simulation.get(v.CAPELIN_BIOMASS_AT_AGE.name, "kt")[v.MATURE].sum())
