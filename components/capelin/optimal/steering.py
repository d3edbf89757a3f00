"""From the best life to the swimming of a stock that sets its own time to mature and spawn."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from mallotus.components.capelin._shared.moves import MOVES, SPAWN, STAY
from mallotus.components.capelin.optimal.problem import Problem
from mallotus.components.capelin.optimal.solver import Policy
from mallotus.components.equations import YEAR
from mallotus.components.variables import IMMATURE, MATURE
from mallotus.coupler.arrays import Array


@attrs.frozen(eq=False)
class Steering:
    """The moves of immature and of mature fish, by (maturity, stage, state, cell)."""

    problem: Problem
    moves: NDArray[np.uint8]

    @classmethod
    def of(cls, problem: Problem, life: list[Policy], due: float, grace: float) -> "Steering":
        """Immature fish wait out the year. Mature ones spawn on their ground from the day `due`.

        Their eggs lose worth evenly over the `grace` (d) that follows, so that laggards still come.
        """
        waiting = problem.solve(lambda n: problem.stage(n, 0), problem.count, life[1].fitness)

        first = problem.stage_on(due)
        late = np.arange(math.ceil(min(grace, YEAR) / problem.days))
        spells = [problem.spell_of(n % problem.count) for n in range(first, first + len(late))]
        worth = (
            problem.egg_values[spells].mean(axis=0) * problem.year.spawning_ground[problem.grid.wet]
        )
        # Their year ends with the grace, so that no later season can draw them.
        order = (first + len(late) + np.arange(problem.count)) % problem.count
        share = np.zeros(problem.count)
        share[-len(late) :] = 1 - late / len(late)
        running = problem.solve(
            lambda n: problem.stage(order[n], share[n] * worth), problem.count, problem.nothing
        )
        choices = np.empty((2, *waiting.choices.shape), np.uint8)
        choices[IMMATURE], choices[MATURE, order] = waiting.choices, running.choices
        for stage in choices[MATURE]:  # the stock does the spawning
            stage[stage == SPAWN] = STAY
        return cls(problem, choices)

    def displacement(
        self, day: float, days: float, maturity: Array, size: Array, cell: Array
    ) -> Array:
        """The mean move, in cells along (x, y), of the decisions that a step of some days spans.

        Following the path keeps a fish from overshooting in a long step.
        """
        problem = self.problem
        count = max(math.ceil(days / problem.days), 1)
        state = np.rint((size - problem.lengths[0]) / problem.width)
        state = np.clip(state, 0, len(problem.lengths) - 1)  # the end classes are open
        kind, states, cells = (np.asarray(a, np.intp) for a in (maturity, state, cell))
        total = np.zeros((2, *np.broadcast_shapes(kind.shape, states.shape, cells.shape)))
        for n in range(count):
            stage = problem.stage_on(day + (n + 0.5) * days / count)
            move = self.moves[kind, stage, states, cells]
            total += MOVES.T[::-1][:, move]
            cells = problem.neighbours[move, cells]
        return total / count
