"""What the best life tells an assessment (Giske et al. 1992, Fig. 3): the forward pass."""

from collections import defaultdict

import numpy as np

from mallotus.components.capelin._shared.moves import MOVES, SPAWN
from mallotus.components.capelin.optimal.problem import Problem
from mallotus.components.capelin.optimal.solver import Policy, follow
from mallotus.components.equations import YEAR, days_in_season
from mallotus.coupler import Axis, Trait, Variable
from mallotus.coupler.arrays import Array, ratio

_MONTH_LENGTHS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MONTHS = Axis(Trait("month", "1", "month of the year"), range(1, 13))
_CHOICES = Axis.named(
    Trait("choice", "1", "choice; moves are along the axes of the grid"),
    "stay",
    *(
        " ".join(filter(None, (("", "up", "down")[dy], ("", "right", "left")[dx])))
        for dy, dx in MOVES[1:]
    ),
    "spawn",
)


def _monthly(name: str, units: str, about: str) -> Variable:
    return Variable(f"planned_{name}", units, about, axes=(_MONTHS,), position=None)


def _single(name: str, units: str, about: str) -> Variable:
    return Variable(f"planned_{name}", units, about, position=None)


DISTRIBUTION = Variable("planned_distribution", "1", "share of the biomass", axes=(_MONTHS,))
SPAWNING_PLACES = Variable("planned_spawning_places", "1", "share of the spawners")
SPAWNING_TIMES = _monthly("spawning_times", "1", "share of the spawners")
SPAWNING_LENGTH = _single("spawning_length", "m", "mean length of spawners, in normal condition")
NATURAL_MORTALITY = _monthly("M", "yr-1", "natural mortality by mass, spawning apart")
FISHING_MORTALITY = _monthly("F", "yr-1", "fishing mortality by mass")
GROWTH = _monthly("g", "yr-1", "growth rate by mass")
TEMPERATURE = _monthly("temperature", "degC", "temperature where the fish are")
SPEED = _monthly("speed", "s-1", "searching speed in body lengths")
OPTIMAL_GROUP = _monthly("optimal_group", "1", "optimal group size")
EQUILIBRIUM_GROUP = _monthly("equilibrium_group", "1", "equilibrium group size")
CHOICES = Variable(
    "planned_choices", "1", "share taking each choice", axes=(_MONTHS, _CHOICES), position=None
)
PROMISED = _single("fitness", "1", "offspring of a recruit, by the backward pass")
EARNED = _single("offspring", "1", "offspring of a recruit, by the forward pass")


def outlook(problem: Problem, life: list[Policy]) -> dict[Variable, Array]:
    """Follow a year class through its life, which sums to a population with steady recruitment.

    Spawning counts at any age. All else leaves out the first year, as the survey's biomass does.
    """
    wet, mass = problem.grid.wet, problem.planner.mass(problem.lengths)
    monthly = _months_by_stage(problem)
    sums: defaultdict[Variable, Array] = defaultdict(lambda: np.zeros(()))

    def add(variable: Variable, stage: int, amount: Array | float) -> None:
        sums[variable] = sums[variable] + np.multiply.outer(monthly[:, stage], amount)

    fish, earned, spawner_lengths = problem.recruits, 0.0, 0.0
    for age, policy in enumerate(life):
        for n in range(problem.count):
            choices, stage = policy.choices[n], problem.stage(n)
            fate = follow(fish, choices, stage, problem.neighbours, mass, problem.threads)
            earned += fate.offspring.sum()
            spawner_lengths += problem.lengths @ (fish * (choices == SPAWN)).sum(axis=1)
            add(SPAWNING_PLACES, n, fate.spawners)
            fish = fate.alive
            if not age:
                continue
            biomass, fare = fish * mass[:, None], problem.fare(n)
            add(DISTRIBUTION, n, np.einsum("s,sc->c", mass, fish))  # BLAS would start threads
            add(CHOICES, n, fate.taken)
            add(GROWTH, n, fate.growth.sum() * YEAR / problem.days)
            add(NATURAL_MORTALITY, n, fate.starved.sum() * mass[0] * YEAR / problem.days)
            for variable, value in (
                (NATURAL_MORTALITY, fare.risk * YEAR),
                (FISHING_MORTALITY, fare.fishing * YEAR),
                (TEMPERATURE, problem.year.temperature[problem.spell_of(n)][wet]),
                (SPEED, fare.speed),
                (OPTIMAL_GROUP, fare.optimal_group),
                (EQUILIBRIUM_GROUP, fare.equilibrium_group),
            ):
                add(variable, n, (biomass * value).sum())

    biomass, spawners, taken = (sums.pop(v) for v in (DISTRIBUTION, SPAWNING_PLACES, CHOICES))
    maps = np.zeros((len(_MONTHS) + 1, *wet.shape))
    maps[:-1, wet] = ratio(biomass, biomass.sum(axis=1, keepdims=True))
    maps[-1, wet] = ratio(spawners.sum(axis=0), spawners.sum())
    return {variable: ratio(total, biomass.sum(axis=1)) for variable, total in sums.items()} | {
        DISTRIBUTION: maps[:-1],
        SPAWNING_PLACES: maps[-1],
        SPAWNING_TIMES: ratio(spawners.sum(axis=1), spawners.sum()),
        SPAWNING_LENGTH: ratio(spawner_lengths, spawners.sum()),
        CHOICES: ratio(taken, taken.sum(axis=1, keepdims=True)),
        PROMISED: (problem.recruits * life[0].fitness).sum(),
        EARNED: np.asarray(earned),
    }


def _months_by_stage(problem: Problem) -> Array:
    """The share of each stage that lies in each month."""
    firsts = 1 + _MONTH_LENGTHS.cumsum() - _MONTH_LENGTHS
    days = [days_in_season(day, problem.days, firsts, _MONTH_LENGTHS) for day in problem.first_days]
    return np.asarray(np.transpose(days) / problem.days)
