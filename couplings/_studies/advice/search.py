"""From a survey to the advice."""

import math
import os
import warnings
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mallotus.components import Escapement, Observations, read_observations
from mallotus.coupler import MallotusError, MallotusWarning, Model, ParameterError, Snapshot
from mallotus.coupler.arrays import Array
from mallotus.coupler.experiments import Engine, Experiment, Failure
from mallotus.couplings._barents_sea import barents_sea
from mallotus.couplings._real_data import with_data
from mallotus.couplings._studies.advice.record import ADVICE, Advice, write_advice
from mallotus.couplings._studies.advice.surface import FEWEST_MEMBERS, Surface, spread_members
from mallotus.couplings._studies.advice.winter import (
    COD_CV,
    MONTHS,
    SURVEY_CV,
    Member,
    Winter,
    maturing,
)

_Path = str | os.PathLike[str]
_PERCENTILES = (5, 25, 50, 75, 95)
_LEAST_SHOWN = 100  # kt; the curve goes this far even if the fishery is closed
_CHANCES = (0.001, 0.999)  # the members reach no further into the tails
_RULE = Escapement()
_MODEL_ERROR = 0.25


def advise(
    data: Observations | _Path,
    year: int,
    *,
    model: Model | Callable[[Observations], Model] | None = None,
    limit: float = _RULE.limit,
    chance: float = _RULE.chance,
    model_error: float = _MODEL_ERROR,
    survey_cv: float = SURVEY_CV,
    cod_cv: float = COD_CV,
    coverage_factor: float = 1.0,
    members: int = 20,
    seed: int = 0,
    engine: Engine | None = None,
    out: _Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Advice:
    """Find the largest catch in the winter after a survey that leaves enough capelin to spawn.

    This is a research tool, and its result is not official advice. `out` gets `advice.json`
    and the finished members. The keywords not listed are as in `Experiment`.

    Args:
        data: A data folder, or its tables. No later survey and no landings are used.
        year: That of the survey, on 1 October.
        model: What `with_data` is to drive; by default `barents_sea()`. Or a function that makes
            a driven model of the tables, to alter what `with_data` puts in.
        limit: The biomass that should spawn, kt.
        chance: The least chance of that.
        model_error: The standard deviation of the log spawning stock that is the model's own
            fault. By default, a little over how far its survival is from the assessment's.
        survey_cv: The coefficient of variation of the surveyed number of capelin.
        cod_cv: That of the number of cod.
        coverage_factor: Multiplies the surveyed numbers: 1.25 if a fifth of the stock was missed.
        members: How many winters to run, each under several catches.
        seed: Keys the members' places and random numbers.
    """
    errors = {"survey_cv": survey_cv, "cod_cv": cod_cv, "coverage_factor": coverage_factor}
    request = _Request(year, limit, chance, model_error, members, seed, **errors)
    tables = tables_for(data, year)
    model = model or barents_sea()
    driven = with_data(model, tables) if isinstance(model, Model) else model(tables)
    winter = Winter.after(year, driven, **errors)
    start = winter.begin()  # bad input fails here, once, rather than in every member
    surveyed = maturing(start)
    for change in winter.changes:
        warnings.warn(change, MallotusWarning, stacklevel=2)
    asked = {"kind": "advice", **attrs.asdict(request)}
    with Experiment(winter.model, asked, engine, out, overwrite, resume, progress) as experiment:
        if out is not None:
            (Path(out) / ADVICE).unlink(missing_ok=True)
        spread = spread_members(members, seed)
        surface = Surface(spread, _samples(winter, spread, experiment), model_error)
        advice = Advice(
            **request.findings(surface, winter),
            maturing_biomass_kt=round(surveyed, 1),
            notes=[*tables.notes, *winter.changes, *start.notes],
            model=_summary(winter.model),
        )
        if out is not None:
            write_advice(advice, Path(out))
    return advice


def tables_for(data: Observations | _Path, year: int) -> Observations:
    """What the advice may use: the surveys so far, and the drivers of the winter that follows."""
    tables = data if isinstance(data, Observations) else read_observations(data)
    tables.require("survey")
    assert tables.survey is not None
    tables.survey.numbers(year)  # refuses a year that was not surveyed
    return attrs.evolve(tables, survey=tables.survey.until(year), catches=None).carried_to(year + 1)


@attrs.frozen
class _Request:
    """The question, as in `advise`."""

    year: int
    limit: float
    chance: float
    model_error: float
    members: int
    seed: int
    survey_cv: float
    cod_cv: float
    coverage_factor: float

    def __attrs_post_init__(self) -> None:
        def need(name: str, kind: type, low: float, high: float, remedy: str) -> None:
            if not (isinstance(value := getattr(self, name), kind) and low <= value <= high):  # type: ignore[operator]
                raise ParameterError(f"{name} is {value!r}. Give {remedy}.")

        need("year", Integral, 1, 9998, "the year of a survey, as in 1990")
        need("limit", Real, 0, 1e9, "a spawning biomass in kt, 0 or more")
        need("chance", Real, *_CHANCES, "a probability from {} to {}, as in 0.95".format(*_CHANCES))
        need("model_error", Real, 0, 3, "a standard deviation of logarithms from 0 to 3")
        for name in ("survey_cv", "cod_cv"):
            need(name, Real, 0, 1, "a coefficient of variation from 0 to 1, as in 0.2")
        need("coverage_factor", Real, 0.1, 10, "a factor from 0.1 to 10, as in 1.25")
        need("members", Integral, FEWEST_MEMBERS, np.inf, f"{FEWEST_MEMBERS} or more")
        need("seed", Integral, 0, np.inf, "a whole number, 0 or more")

    def findings(self, surface: Surface, winter: Winter) -> dict[str, Any]:
        """The fields of the advice that answer it."""
        limit = self.limit
        catch = surface.largest_catch(limit, 1 - self.chance)
        far = max(surface.largest_catch(limit, 0.9), 1.1 * catch, _LEAST_SHOWN)
        catches = sorted({catch, *_round_catches(far)})
        spreads = [_quantiles(surface.spawning(tried)) for tried in catches]
        (stock, eaten), unfished = surface.winters(catch), surface.winters(0)[0]
        return {
            "year": int(self.year),
            "catch_kt": catch,
            "risk": surface.risk(catch, limit),
            "limit_kt": float(limit),
            "chance": float(self.chance),
            "model_error": float(self.model_error),
            "survey_cv": float(self.survey_cv),
            "cod_cv": float(self.cod_cv),
            "coverage_factor": float(self.coverage_factor),
            "spawning_biomass_kt": spreads[catches.index(catch)],
            "unfished_risk": surface.risk(0, limit),
            "unfished_spawning_biomass_kt": spreads[0],
            "curve": {
                "catch_kt": catches,
                "risk": [surface.risk(tried, limit) for tried in catches],
                "spawning_biomass_kt": _columns(spreads),
            },
            "monthly": {
                "date": [str(winter.first(month)) for month in range(MONTHS)],
                "maturing_biomass_kt": _columns(map(_quantiles, stock)),
                "unfished_maturing_biomass_kt": _columns(map(_quantiles, unfished)),
                "eaten_by_cod_kt": _columns(map(_quantiles, eaten)),
            },
            "members": int(self.members),
            "seed": int(self.seed),
            "surface_error": round(surface.error, 4),
        }


def _samples(winter: Winter, members: list[Member], experiment: Experiment) -> Array:
    """`Winter.sample` for each member."""
    tasks = {str(number): member for number, member in enumerate(members)}
    for name, outcome in experiment.run(Winter.sample, winter, tasks):
        if isinstance(outcome, Failure):
            raise MallotusError(f"Member {name} failed, so there is no advice. {outcome.message}")
        experiment[name] = Snapshot({}, {"winter": outcome})
    return np.array([experiment[name].arrays["winter"] for name in tasks])


def _summary(model: Model) -> dict[str, Any]:
    """What the advice records of its model."""
    manifest = model.manifest
    values = {
        f"{role}.{name}": parameter["value"]
        for role in model.components
        for name, parameter in manifest["roles"][role]["parameters"].items()
    }
    return {
        "name": model.name,
        "grid": manifest["grid"]["summary"],
        "step": manifest["step"],
        "components": {name: role["component"] for name, role in manifest["roles"].items()},
        "parameters": values,
    }


def _round_catches(far: float) -> range:
    """Between 20 and 50 of them, from 0 to `far` or just beyond."""
    power = 10 ** math.floor(math.log10(far / 50))
    step = next(n * power for n in (1, 2, 5, 10) if far <= 50 * n * power)
    return range(0, math.ceil(far) + step, step)


def _quantiles(spawning: Array) -> dict[str, float]:
    """A catch that there are too few fish for leaves none, not fewer than none."""
    values = np.percentile(np.maximum(spawning, 0), _PERCENTILES)
    return {f"{p}%": round(float(value), 1) for p, value in zip(_PERCENTILES, values, strict=True)}


def _columns(quantiles: Iterable[dict[str, float]]) -> dict[str, list[float]]:
    rows = list(quantiles)
    return {key: [row[key] for row in rows] for key in rows[0]}
