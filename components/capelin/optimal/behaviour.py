"""The behaviour that plans a capelin's life on the model it is in, and swims by the plan."""

from typing import Any

import numpy as np

from mallotus.components import variables as v
from mallotus.components.capelin.optimal import outlook as forward
from mallotus.components.capelin.optimal.problem import Planner, Problem
from mallotus.components.capelin.optimal.solver import Policy
from mallotus.components.capelin.optimal.steering import Steering
from mallotus.components.capelin.optimal.surroundings import Surroundings
from mallotus.coupler import (
    Members,
    Step,
    Variable,
    answers,
    component,
    parameter,
    prepared,
    shows,
    trait,
)
from mallotus.coupler.arrays import Array


def _planned(variable: Variable) -> Any:
    show = shows(variable, variable.units, constant=True)
    return show(lambda self, now: now[self.outlook][variable])


@component
class OptimalBehaviour(Planner, Surroundings):
    """Fish go where their expected offspring are most, by dynamic optimisation.

    The plan is made once, on a rehearsal of the run's first year, which is taken to repeat.
    """

    arrival: tuple[float, float] = parameter(
        (30, 45),
        "d",
        "mature fish aim to be this early for the stock's spawning day, and give up this late",
        bounds=(0, 120),
        positive=True,
        assumed="a continuum straggles, and the stocks spawn for up to 45 days",
    )

    length = trait(v.LENGTH, "m")
    maturity = trait(v.MATURITY, "1")
    condition = trait(v.CONDITION, "1", default=1)

    @prepared()
    def problem(self, now: Step) -> Problem:
        year = self.rehearsed(now)
        if not (year.prey.any() and year.larval_food.any()):
            now.note(
                "OptimalBehaviour finds no plankton for capelin or for their larvae, so it plans "
                "for fish that starve. Add Copepods to the model."
            )
        return Problem(self, year, now.threads)

    @prepared()
    def life(self, now: Step) -> list[Policy]:
        return now[self.problem].life()

    @prepared()
    def outlook(self, now: Step) -> dict[Variable, Array]:
        return forward.outlook(now[self.problem], now[self.life])

    @prepared()
    def steering(self, now: Step) -> Steering:
        problem, (early, late) = now[self.problem], self.arrival
        due = problem.year.spawning_day - early
        return Steering.of(problem, now[self.life], due, early + late)

    @answers(v.SWIMMING, "m d-1")
    def swimming(self, now: Step, fish: Members) -> tuple[Array, Array]:
        grid, steering = now.grid, now[self.steering]
        number = np.zeros(grid.shape)
        number[grid.wet] = np.arange(grid.wet.sum())
        size = fish[self.length] * fish[self.condition] ** (1 / self.mass_exponent)
        moves = steering.displacement(
            now.day_of_year, now.days, fish[self.maturity], size, fish.at(number)
        )
        current = self.drifting_share * grid.to_centres(now[self.current])
        x, y = (
            fish.at(grid.wet * cell / steering.problem.days) * move - fish.at(flow)
            for cell, move, flow in zip((grid.dx, grid.dy), moves, current, strict=True)
        )
        return x, y

    distribution = _planned(forward.DISTRIBUTION)
    spawning_places = _planned(forward.SPAWNING_PLACES)
    spawning_times = _planned(forward.SPAWNING_TIMES)
    spawning_length = _planned(forward.SPAWNING_LENGTH)
    natural_mortality = _planned(forward.NATURAL_MORTALITY)
    fishing_mortality = _planned(forward.FISHING_MORTALITY)
    growth = _planned(forward.GROWTH)
    ambient_temperature = _planned(forward.TEMPERATURE)
    speed = _planned(forward.SPEED)
    optimal_group = _planned(forward.OPTIMAL_GROUP)
    equilibrium_group = _planned(forward.EQUILIBRIUM_GROUP)
    choices = _planned(forward.CHOICES)
    promised = _planned(forward.PROMISED)
    earned = _planned(forward.EARNED)
