"""What the filter corrects: numbers, and in a stock that has them, size, condition, mortality."""

import math

import attrs
import numpy as np

from mallotus.components import AdultsWithReserves, Survey, variables as v
from mallotus.components.equations import log_sd
from mallotus.coupler import Model, Simulation
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments import Groups, Measured, Scalar
from mallotus.couplings._studies.hindcast import surveying
from mallotus.couplings._studies.hindcast.errors import HindcastErrors

_CENSUS = (v.MATURITIES, v.AGES, v.LENGTHS)
_ENERGY = "capelin_energy"
_SMALL_STRETCH = 0.02  # of a length, so that no fish skips a class


@attrs.frozen
class Numbers(Groups):
    """Classes whose own errors add no fish on average, or their sum would be forecast too high."""

    def drift(self, value: Array, years: float) -> Array:
        """What gives a log-normal factor a mean of one."""
        return np.asarray(-np.square(self.noise) * years / 2)


@attrs.frozen
class MeanLength(Scalar):
    """The mean length of the group that its series names."""

    def read(self, simulation: Simulation) -> float:
        group = surveying.classes(surveying.SIZED[self.series[0]])
        return surveying.mean_length(simulation.totals(v.CAPELIN.name, _CENSUS)[group])

    def shift(self, simulation: Simulation, by: float, flow: str) -> None:
        """Stretch or shrink all its fish alike, and keep their number and condition."""
        if not (length := self.read(simulation)):
            return
        adults = reserves_of(simulation.model)
        chosen = np.zeros((len(v.MATURITIES), len(v.AGES), 1))
        assert adults is not None
        chosen[surveying.classes(surveying.SIZED[self.series[0]])] = 1
        stages = math.ceil(abs(by / length) / _SMALL_STRETCH)
        for _ in range(stages):
            heavier = math.expm1(adults.mass_exponent * by / length / stages)
            change = heavier * chosen * (adults.mass_edges[:-1] > 0)  # none shrinks to nothing
            simulation.scale(_ENERGY, 1 + change, _CENSUS, flow, alone=True)
            gain = (change * adults.class_mass)[:, None, :, :, None, None]
            simulation.stock(v.CAPELIN.name).grow(gain, adults.mass_edges, flow)


@attrs.frozen
class Condition(Scalar):
    """The stock's condition, which its energy alone changes."""

    def shift(self, simulation: Simulation, by: float, flow: str) -> None:
        """In logs, so that some energy is always left."""
        factor = np.exp(by / self.read(simulation))
        simulation.scale(_ENERGY, factor, flow=flow, alone=True)


@attrs.frozen
class Filter:
    """The series and targets of `update`, and a note if the stock cannot take them all."""

    observations: list[Measured]
    targets: list[Groups | Scalar]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, model: Model, survey: Survey, years: range, errors: HindcastErrors) -> "Filter":
        """For a model, and the surveys of some years."""
        observations = surveying.numbers(model, survey, years, errors)
        if (adults := reserves_of(model)) is None:
            note = (
                f"The capelin of {model.name} are no AdultsWithReserves, so the filter corrects "
                "their numbers alone, and carries no mortality from year to year."
            )
            grouped = [series for series in observations if series.name != surveying.SURVIVORS]
            return cls(grouped, [_numbers(errors, errors.shared)], (note,))
        observations += surveying.lengths(model, survey, years, errors)
        observations.append(surveying.condition(adults, survey, years, errors))
        mortality = Scalar(
            v.EXCESS_MORTALITY.name,
            (surveying.SURVIVORS, surveying.GROWN),
            spread=errors.shared,
            memory=errors.persistence,
            shared_noise=errors.shared,
        )
        sizes = (
            MeanLength(
                name.replace(" ", "_"), name, noise=errors.length, shared_noise=-errors.stunting
            )
            for name in surveying.SIZED
        )
        condition = Condition(surveying.MEAN_CONDITION, surveying.CONDITION, noise=errors.condition)
        return cls(observations, [_numbers(errors, 0), mortality, *sizes, condition], ())


def reserves_of(model: Model) -> AdultsWithReserves | None:
    """The model's stock, if it is of the kind whose size and condition can be corrected."""
    return next((p for p in model.components.values() if isinstance(p, AdultsWithReserves)), None)


def _numbers(errors: HindcastErrors, shared: float) -> Groups:
    """The stock by maturity and age. It starts with the survey's error; the 0-group gets none."""
    age = v.AGES.centres
    return Numbers(
        v.CAPELIN.name,
        by=(v.MATURITIES, v.AGES),
        spread=log_sd(errors.survey) * (age >= 1),
        noise=np.select([age == 1, age > 1], [errors.age_one, errors.older]),
        shared_noise=shared * (age >= 1),
        surprise=errors.surprise,
    )
