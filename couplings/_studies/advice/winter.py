"""One member's winter, from the survey on 1 October to the spawning stock on 1 April."""

from datetime import date

import attrs
import numpy as np

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.components.equations import lognormal_factor
from mallotus.coupler import DataError, Model, Simulation
from mallotus.coupler.arrays import Array

SURVEY_CV, COD_CV = 0.2, 0.3  # as in the ICES assessment
MONTHS = 7  # 1 October to 1 April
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
    survey_cv: float = SURVEY_CV
    cod_cv: float = COD_CV
    coverage_factor: float = 1.0

    @classmethod
    def after(cls, year: int, model: Model, **errors: float) -> "Winter":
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
        model = model.replace(fleet=fleet, quota=c.FixedQuota(amount=0))
        model = model.set({"fleet.bycatch": 0}, assumed="the rule counts all the catch as spawners")
        return cls(model, year, tuple(changes), **errors)

    def begin(self, member: Member | None = None) -> Simulation:
        """A member on 1 October, or with None the estimates themselves."""
        model = self.model
        if member and _COD in model.parameters:
            cod = model.parameters[_COD] * float(lognormal_factor(member.cod, self.cod_cv))
            model = model.set({_COD: cod}, assumed="a draw of the assessment's error")
        seed = member.seed if member else 0
        simulation = model.start(self.first(0), until=self.first(MONTHS - 1), seed=seed)
        error = lognormal_factor(member.capelin, self.survey_cv) if member else 1
        simulation.scale(v.CAPELIN.name, self.coverage_factor * error)
        return simulation

    def sample(self, member: Member) -> Array:
        """What `follow` gives for a member without fishing, then under each catch in `TRIED`."""
        simulation = self.begin(member)
        before = self.follow(simulation, range(self.opening + 1))
        saved = simulation.save()

        def fished(catch: float) -> Array:
            simulation.restore(saved)
            after = self.follow(simulation, range(self.opening + 1, MONTHS), catch)
            return np.hstack([before, after])

        unfished = fished(0)
        return np.array([unfished, *(fished(share * unfished[0, -1]) for share in TRIED)])

    def unfished(self) -> tuple[float, float]:
        """The share of the maturing stock left to spawn, and cod's take in January-March (kt)."""
        stock, eaten = self.follow(self.begin(), range(0, MONTHS, 3))
        return stock[-1] / stock[0], eaten[-1] - eaten[1]

    def follow(self, simulation: Simulation, months: range, catch: float = 0) -> Array:
        """By month, the maturing stock with what has spawned, and all that cod have eaten (kt).

        Quota that the fleet has not found by April counts as taken from the stock, or a catch of
        any size would be safe once enough fish were out of reach.
        """
        simulation.set(v.QUOTA_LEFT.name, catch, "kt")
        found = []
        for month in months:
            simulation.advance(self.first(month))
            unmet = float(simulation.get(v.QUOTA_LEFT.name, "kt")) if month == MONTHS - 1 else 0
            stock = maturing(simulation) + _lost(simulation, v.SPAWNED) - unmet
            found.append((stock, _lost(simulation, v.EATEN_BY_COD)))
        return np.array(found).T

    @property
    def opening(self) -> int:
        """The month in which fishing begins."""
        return 3 + int(np.flatnonzero(self.model.components["fleet"].monthly_shares)[0])

    def first(self, month: int) -> date:
        """The first day of a month, counted from October as 0."""
        return date(self.year + (9 + month) // 12, (9 + month) % 12 + 1, 1)


def maturing(simulation: Simulation) -> float:
    """The biomass of maturing fish, kt."""
    return float(simulation.get(v.CAPELIN_BIOMASS_AT_AGE.name, "kt")[v.MATURE].sum())


def _lost(simulation: Simulation, flow: str) -> float:
    name = v.CAPELIN_BIOMASS.name
    return sum(budget.lost(flow) for budget in simulation.budgets if budget.stock == name)
